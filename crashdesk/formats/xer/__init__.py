"""Primavera P6's XER files."""

from crashdesk.formats.xer.reader import ListedProject, projects, read
from crashdesk.formats.xer.writer import losses, write

__all__ = ["ListedProject", "losses", "projects", "read", "write"]
