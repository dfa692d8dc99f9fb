"""The command line."""

from crashdesk.cli.process import main

__all__ = ["main"]
