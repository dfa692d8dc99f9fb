"""The unit in which a table counts time, and its lengths in periods."""

import math
from collections.abc import Collection
from fractions import Fraction

from crashdesk.formats.tables.cells import Span, in_periods
from crashdesk.formats.tables.remarks import Remarks
from crashdesk.formats.tables.table import Table
from crashdesk.formats.tables.vocabulary import TIME_ROLES
from crashdesk.model import PERIODS, Clock, CrashdeskError, Period, Project
from crashdesk.model.refinement import refine_period

_MOST_STEPS_IN_A_UNIT = 10


class Measure:
    """Turns spans into the periods of ``project``, which it has refined as far as they need."""

    def __init__(self, project: Project, spans: Collection[Span], remarks: Remarks) -> None:
        self._remarks = remarks
        self.project = project
        self.clock = project.clock
        lengths = [self._exact(span) / self.clock.periods_per_unit for span in spans]
        try:
            self.project = refine_period(project, lengths)
        except CrashdeskError as error:
            remarks.warn(f"{error} Fractions were rounded up.")
        self.clock = self.project.clock
        self._periods = {span: self._rounded(span) for span in spans}

    def periods(self, span: Span) -> int:
        return self._periods[span]

    @property
    def step(self) -> int:
        """The periods between two modes on a line: a unit, or a part of it that the table uses."""
        per_unit = self.clock.periods_per_unit
        shared = math.gcd(per_unit, *self._periods.values())
        return shared if shared * _MOST_STEPS_IN_A_UNIT >= per_unit else per_unit

    def _exact(self, span: Span) -> Fraction:
        if not span.is_elapsed:
            return in_periods(span, self.clock)
        self._remarks.warn(
            "Elapsed times, such as 7 edays, were turned into working time at 5 days in 7."
        )
        clock_minutes = {"minute": 1, "hour": 60, "shift": 720, "week": 10080, "month": 43200}
        days = span.amount * clock_minutes.get(span.unit or "day", 1440) / 1440
        working = Span(Fraction(round(days * 5 / 7)), "day")
        if abs(days) < 1:
            working = Span(Fraction(round(days * 8)), "hour")
        return in_periods(working, self.clock)

    def _rounded(self, span: Span) -> int:
        exact = self._exact(span)
        is_near = abs(exact - round(exact)) * 200 <= self.clock.periods_per_unit
        return round(exact) if is_near or self.clock.period == "minute" else math.ceil(exact)


def spans_in(table: Table) -> set[Span]:
    columns = (table.spans(place) for place in table.places(*TIME_ROLES))
    return {span for column in columns for span in column if span}


def own_clock(table: Table, spans: Collection[Span], uses_shifts: bool) -> Clock:
    """The clock of the period that was asked for, or else of the unit that the table uses."""
    if any(table.columns[place].unit == "month" for place in table.places(*TIME_ROLES)):
        table.remarks.warn(
            "The table counts months. Each was taken as one period, so read the results, and "
            "give deadlines and rates, in months too."
        )
    period: Period = "shift" if uses_shifts else "day"
    units = {span.unit for span in spans if span.amount}
    if len(units) == 1 and not uses_shifts:
        period = next((each for each in PERIODS if each in units), period)
    elif units == {"hour", "minute"}:
        period = "hour"
    elif None in units and len(units) > 1 and not table.options.period:
        headers = {table.columns[place].unit for place in table.places(*TIME_ROLES)}
        period = next((each for each in PERIODS if headers - {None} == {each}), period)
        if units - {None} == {"week"} != {period}:
            table.remarks.warn(f"Durations without a unit were read as {period}s (--period).")
    return Clock(period=table.options.period or period)
