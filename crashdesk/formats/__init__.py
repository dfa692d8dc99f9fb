"""Reading and writing projects: our own file, tables, P6 XER and MS Project XML."""

from crashdesk.formats.files import load, save

__all__ = ["load", "save"]
