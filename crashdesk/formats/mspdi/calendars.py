"""MS Project's calendars, read and written."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element

from crashdesk.formats.mspdi.document import Record, append, fill
from crashdesk.formats.mspdi.recurrence import falls_on
from crashdesk.formats.planning.draft import Draft
from crashdesk.formats.planning.fields import minute_of_day
from crashdesk.formats.planning.work_time import shifts_to_hours
from crashdesk.model import Calendar, CrashdeskError
from crashdesk.model.calendar import OFFICE_HOURS, Hours
from crashdesk.model.limits import MAX_NESTING

_MOST_EXCEPTION_DAYS = 1_000_000
_DAY_TYPES = ("2", "3", "4", "5", "6", "7", "1")
_DAMAGED = "Unreadable working times or exceptions were left out of calendars"


class _Stated(NamedTuple):
    """What one calendar says for itself. The rest comes from its base."""

    week: dict[int, Hours]
    exceptions: dict[date, Hours]


class Calendars:
    """Adds each calendar to the draft when it is first asked for."""

    def __init__(self, root: Element, draft: Draft) -> None:
        self._elements = {Record(each)["UID"]: each for each in root.iterfind("Calendars/Calendar")}
        self._draft = draft
        self._names: dict[str, str] = {}
        self._stated: dict[str, _Stated] = {}
        self._days_left = _MOST_EXCEPTION_DAYS
        self._default_key = Record(root)["CalendarUID"]
        if self._default_key not in self._elements:
            self._default_key = next(iter(self._elements), "")

    def name(self, key: str = "") -> str:
        """The name in the draft of the calendar with this UID; without one, the project's."""
        if key not in self._elements:
            if key not in ("", "-1", "0"):
                self._draft.notes.add(
                    "The project's calendar replaces those that the file lacks, with the UIDs", key
                )
            key = self._default_key
        if key not in self._names:
            self._names[key] = self._draft.add_calendar(self._read(key))
        return self._names[key]

    def differs(self, key: str, name: str) -> bool:
        """Whether a resource's calendar has other working time than the one called ``name``."""
        if key not in self._elements:
            return False
        one, other = (self._draft.calendars[each].calendar for each in (self.name(key), name))
        return (one.week, one.exceptions) != (other.week, other.exceptions)

    def _read(self, key: str) -> Calendar:
        if key not in self._elements:
            self._draft.notes.add(
                "The file has no calendar, so Monday to Friday, 08:00 to 17:00 is assumed"
            )
            return Calendar()
        name = Record(self._elements[key])["Name"] or f"Calendar {key}"
        lineage: list[str] = []
        while key in self._elements and key not in lineage and len(lineage) < MAX_NESTING:
            lineage.append(key)
            record = Record(self._elements[key])
            key = "-1" if record.flag("IsBaseCalendar") else record["BaseCalendarUID"]
        week = dict(enumerate(Calendar().week))
        exceptions: dict[date, Hours] = {}
        for ancestor in reversed(lineage):
            if ancestor not in self._stated:
                self._stated[ancestor] = self._read_stated(self._elements[ancestor], name)
            week |= self._stated[ancestor].week
            exceptions |= self._stated[ancestor].exceptions
        self._spend(len(exceptions))
        if not any(week.values()):
            week = dict(enumerate(Calendar().week))
            self._draft.notes.add(
                "Monday to Friday, 08:00 to 17:00 is assumed for calendars with no working week",
                name,
            )
        return Calendar(name, week=tuple(week.values()), exceptions=tuple(exceptions.items()))

    def _read_stated(self, element: Element, name: str) -> _Stated:
        exceptions: dict[date, Hours] = {}
        for work_week in element.iterfind("WorkWeeks/WorkWeek"):
            week = self._week(work_week, name)
            for day in self._days(work_week, name):
                if day.weekday() in week:
                    exceptions[day] = week[day.weekday()]
        new = element.findall("Exceptions/Exception")
        # The old form repeats the new, and some writers give a recurrence's whole span there.
        spans = {_span_text(each) for each in new}
        old = [
            each
            for each in element.iterfind("WeekDays/WeekDay")
            if Record(each)["DayType"] == "0" and _span_text(each) not in spans
        ]
        # A single date takes precedence over a recurrence.
        for each in sorted([*old, *new], key=lambda each: Record(each)["Type"] in ("", "1")):
            exceptions.update(dict.fromkeys(self._days(each, name), self._hours(each, name)))
        return _Stated(self._week(element, name), exceptions)

    def _week(self, element: Element, name: str) -> dict[int, Hours]:
        return {
            _DAY_TYPES.index(kind): self._hours(day, name)
            for day in element.iterfind(".//WeekDay" if element.tag == "WorkWeek" else "WeekDays/*")
            if (kind := Record(day)["DayType"]) in _DAY_TYPES
        }

    def _days(self, element: Element, name: str) -> Iterator[date]:
        try:
            first, last = map(date.fromisoformat, _span_text(element))
            applies = falls_on(Record(element), first)
            if last < first:
                raise ValueError(last)
        except ValueError:
            self._draft.notes.add(_DAMAGED, name)
            return iter(())
        self._spend((last - first).days + 1)
        return filter(
            applies, map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        )

    def _hours(self, day: Element, name: str) -> Hours:
        times = [Record(each) for each in day.iterfind("WorkingTimes/WorkingTime")]
        if not Record(day).flag("DayWorking", bool(times)):
            return ()
        shifts = []
        for time in times:
            try:
                if time["FromTime"] or time["ToTime"]:
                    shifts.append((minute_of_day(time["FromTime"]), minute_of_day(time["ToTime"])))
            except ValueError:
                self._draft.notes.add(_DAMAGED, name)
        return shifts_to_hours(shifts) or OFFICE_HOURS

    def _spend(self, days: int) -> None:
        self._days_left -= days
        if self._days_left < 0:
            raise CrashdeskError(
                f"The calendars' exceptions span over {_MOST_EXCEPTION_DAYS:,} days, our limit. "
                "Look for one with a mistyped year."
            )


def _span_text(element: Element) -> tuple[str, str]:
    period = Record(element.find("TimePeriod"))
    return period["FromDate"][:10], period["ToDate"][:10]


def write_calendar(parent: Element, key: int, calendar: Calendar) -> None:
    element = append(
        parent, "Calendar", UID=key, Name=calendar.name, IsBaseCalendar=1, BaseCalendarUID=-1
    )
    week = append(element, "WeekDays")
    for kind, hours in sorted(zip(_DAY_TYPES, calendar.week, strict=True)):
        _write_hours(append(week, "WeekDay", DayType=kind), hours)
    exceptions = append(element, "Exceptions") if calendar.exceptions else element
    for day, hours in calendar.exceptions:
        exception = append(exceptions, "Exception", EnteredByOccurrences=0)
        append(exception, "TimePeriod", FromDate=f"{day}T00:00:00", ToDate=f"{day}T23:59:00")
        fill(exception, Occurrences=1, Name="Working day" if hours else "Holiday", Type=1)
        _write_hours(exception, hours)


def _write_hours(day: Element, hours: Hours) -> None:
    fill(day, DayWorking=bool(hours))
    times = append(day, "WorkingTimes") if hours else day
    for run in hours:
        start, end = (f"{minute // 60 % 24:02}:{minute % 60:02}:00" for minute in run)
        append(times, "WorkingTime", FromTime=start, ToTime=end)
