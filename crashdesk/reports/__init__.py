"""Results for people to read and pass on: text, CSV, XLSX and PDF."""

from crashdesk.reports.files import export

__all__ = ["export"]
