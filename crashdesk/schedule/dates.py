"""The dates that are shown for a scheduled activity."""

from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crashdesk.schedule.schedule import Schedule


def activity_dates(schedule: "Schedule", index: int) -> tuple[datetime | None, datetime | None]:
    """The first and last working moment, or the actual ones; None without a start date."""
    timeline = schedule.network.timeline
    if not timeline.has_dates:
        return None, None
    activity = schedule.project.activities[index]
    start, finish = schedule.starts[index], schedule.finishes[index]
    finish_date = timeline.finish_date(finish, activity.calendar)
    start_date = timeline.start_date(start, activity.calendar) if start < finish else finish_date
    return activity.actual_start or start_date, activity.actual_finish or finish_date
