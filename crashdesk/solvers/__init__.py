"""Methods that turn a project and a question into better and better schedules, and a bound."""

from crashdesk.solvers.entry import curve, solve
from crashdesk.solvers.result import Curve, CurvePoint, Result, Status
from crashdesk.solvers.settings import METHODS, Settings

__all__ = ["METHODS", "Curve", "CurvePoint", "Result", "Settings", "Status", "curve", "solve"]
