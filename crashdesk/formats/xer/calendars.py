"""P6's calendars, whose working time is a nest of ``(0||name(attributes)(children))``."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

from crashdesk.formats.planning.draft import Draft
from crashdesk.formats.planning.fields import minute_of_day
from crashdesk.formats.planning.work_time import shifts_to_hours
from crashdesk.formats.xer.tables import Row, Tables
from crashdesk.model import Calendar
from crashdesk.model.calendar import Hours
from crashdesk.model.limits import MAX_NESTING

_TOKEN = re.compile(r"\(\s*\d*\|\|([^()]*)\(([^()]*)\)\s*\(|\)\s*\)")
_DAY_ZERO = date(1899, 12, 30)
_DAMAGED = "Unreadable shifts or holidays were left out of calendars"


@dataclass
class _Node:
    name: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["_Node"] = field(default_factory=list)


class Calendars:
    """Adds each calendar to the draft when it is first asked for."""

    def __init__(self, tables: Tables, draft: Draft, default_key: str) -> None:
        self._rows = {row["clndr_id"]: row for row in tables.rows("CALENDAR")}
        self._draft = draft
        self._names: dict[str, str] = {}
        flagged = (key for key, row in self._rows.items() if row["default_flag"] == "Y")
        if default_key not in self._rows:
            default_key = next(flagged, next(iter(self._rows), default_key))
        self._default_key = default_key

    def name(self, key: str = "") -> str:
        """The name in the draft of the calendar with this id; without one, the project's."""
        key = key or self._default_key
        if key not in self._names:
            if key in self._rows:
                self._names[key] = self._draft.add_calendar(self._read(key))
            elif key == self._default_key:
                self._names[key] = self._draft.add_calendar(Calendar())
                self._draft.notes.add(
                    "The file has no calendar, so Monday to Friday, 08:00 to 17:00 is assumed"
                )
            else:
                self._names[key] = self.name()
                self._draft.notes.add(
                    "The project's calendar replaces those that the file lacks, with the ids", key
                )
        return self._names[key]

    def row(self, name: str) -> Row:
        key = next(key for key, each in self._names.items() if each == name)
        return self._rows.get(key, Row())

    def _read(self, key: str) -> Calendar:
        name = self._rows[key]["clndr_name"] or f"Calendar {key}"
        lineage: list[str] = []
        while key in self._rows and key not in lineage and len(lineage) < MAX_NESTING:
            lineage.append(key)
            key = self._rows[key]["base_clndr_id"]
        week: tuple[Hours, ...] = ()
        exceptions: dict[date, Hours] = {}
        for ancestor in reversed(lineage):
            parts = self._parts(self._rows[ancestor]["clndr_data"], name)
            days = {day.name: self._hours(day, name) for day in parts.get("DaysOfWeek", ())}
            if any(days.values()):
                week = tuple(days.get(number, ()) for number in "2345671")
            for node in parts.get("Exceptions", ()):
                try:
                    day = _DAY_ZERO + timedelta(days=int(node.attributes["d"]))
                    exceptions[day] = self._hours(node, name)
                except (KeyError, ValueError, OverflowError):
                    self._draft.notes.add(_DAMAGED, name)
        if not any(week):
            week = Calendar().week
            self._draft.notes.add(
                "Monday to Friday, 08:00 to 17:00 is assumed for calendars with no working week",
                name,
            )
        return Calendar(name, week=week, exceptions=tuple(exceptions.items()))

    def _parts(self, data: str, name: str) -> dict[str, list[_Node]]:
        parts: dict[str, list[_Node]] = {}
        path = [_Node()]
        is_sound = True
        for token in _TOKEN.finditer(data.replace("\x7f", "")):
            if token[1] is not None:
                words = [word.strip() for word in token[2].split("|")]
                node = _Node(token[1].strip(), dict(zip(words[::2], words[1::2], strict=False)))
                parts[node.name] = node.children
                path[-1].children.append(node)
                path.append(node)
            elif len(path) > 1:
                path.pop()
            else:
                is_sound = False
        if len(path) > 1 or not is_sound:
            self._draft.notes.add(_DAMAGED, name)
        return parts

    def _hours(self, day: _Node, name: str) -> Hours:
        shifts = []
        for shift in day.children:
            try:
                start, end = (minute_of_day(shift.attributes[key]) for key in "sf")
                shifts.append((start, end))
            except (KeyError, ValueError):
                self._draft.notes.add(_DAMAGED, name)
        return shifts_to_hours(shifts)
