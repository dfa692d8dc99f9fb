"""Microsoft Project's XML files (MSPDI)."""

from crashdesk.formats.mspdi.reader import read
from crashdesk.formats.mspdi.writer import losses, write

__all__ = ["losses", "read", "write"]
