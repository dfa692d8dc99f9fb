"""The activity table, the modes of the selected activity, and the table of dates."""

from crashdesk.ui.tables.activity_table import ActivityTable
from crashdesk.ui.tables.dates_table import DatesTable
from crashdesk.ui.tables.mode_panel import ModePanel

__all__ = ["ActivityTable", "DatesTable", "ModePanel"]
