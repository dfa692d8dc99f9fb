"""The Gantt chart."""

from crashdesk.ui.gantt.view import GanttView

__all__ = ["GanttView"]
