"""Projects whose activities need people."""

from crashdesk.solvers.staff.auto import curve, solve

__all__ = ["curve", "solve"]
