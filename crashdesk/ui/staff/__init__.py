"""The people of a project: their skills, and who does what when."""

from crashdesk.ui.staff.roster_view import RosterView
from crashdesk.ui.staff.skill_matrix import SkillMatrix

__all__ = ["RosterView", "SkillMatrix"]
