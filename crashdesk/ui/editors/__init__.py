"""Dialogs for the parts of a project. Each makes one undoable edit when it is accepted."""

from crashdesk.ui.editors.activity import ActivityDialog
from crashdesk.ui.editors.calendars import CalendarsDialog
from crashdesk.ui.editors.groups import GroupsDialog
from crashdesk.ui.editors.mode_rule import ModeRuleDialog
from crashdesk.ui.editors.payments import PaymentsDialog

__all__ = ["ActivityDialog", "CalendarsDialog", "GroupsDialog", "ModeRuleDialog", "PaymentsDialog"]
