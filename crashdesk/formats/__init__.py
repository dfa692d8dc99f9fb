"""Reading and writing projects: our own file, tables, P6 XER and MS Project XML."""

from crashdesk.formats.files import load, read, read_staff, save
from crashdesk.formats.options import Doubt, Reading, ReadOptions

__all__ = ["Doubt", "ReadOptions", "Reading", "load", "read", "read_staff", "save"]
