"""The network diagram and its editor."""

from crashdesk.ui.canvas.view import NetworkView

__all__ = ["NetworkView"]
