"""From modes, starts and crews to dates, float, money and cash flow."""

from crashdesk.schedule.network import Arc, Network
from crashdesk.schedule.plan import Plan, Share
from crashdesk.schedule.schedule import Costs, Schedule, ScheduledActivity
from crashdesk.schedule.timeline import Timeline
from crashdesk.schedule.verify import InvalidScheduleError, verify

__all__ = [
    "Arc",
    "Costs",
    "InvalidScheduleError",
    "Network",
    "Plan",
    "Schedule",
    "ScheduledActivity",
    "Share",
    "Timeline",
    "verify",
]
