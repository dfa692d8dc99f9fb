"""The unit in which a table counts time, and its lengths in periods."""

import math
from collections.abc import Collection
from fractions import Fraction

from crashdesk.formats.tables.cells import WORK_MINUTES, Span, in_periods
from crashdesk.formats.tables.table import Table
from crashdesk.model import PERIODS, Clock, CrashdeskError, Period, Project
from crashdesk.model.refinement import refine_period

_MOST_STEPS_IN_A_UNIT = 10


class Measure:
    """Turns a table's spans, and ``lags``, into the periods of ``project``.

    It refines the project's period as far as they need.
    """

    def __init__(self, project: Project, table: Table, lags: Collection[Span] = ()) -> None:
        self._remarks = table.remarks
        self._bare_unit = table.unit
        # No period is a month, so a new project counts each month as one day.
        is_monthly = table.unit == "month" and not (project.activities or table.options.period)
        self._scale = Fraction(WORK_MINUTES["day"], WORK_MINUTES["month"]) if is_monthly else 1
        if is_monthly:
            table.remarks.warn(
                "The table counts months. Each became one period, called a day, so read the "
                "results, and give deadlines and rates, in months too."
            )
        self.project, self.clock = project, project.clock
        spans = {*table.lengths, *lags}
        lengths = [self.exact(span) / self.clock.periods_per_unit for span in spans]
        try:
            self.project = refine_period(project, lengths)
        except CrashdeskError as error:
            table.remarks.warn(f"{error} Fractions were rounded up.")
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

    def exact(self, span: Span) -> Fraction:
        if not span.is_elapsed:
            named = span._replace(unit=span.unit or self._bare_unit)
            return in_periods(named, self.clock) * self._scale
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
        exact = self.exact(span)
        is_near = abs(exact - round(exact)) * 200 <= self.clock.periods_per_unit
        return round(exact) if is_near or self.clock.period == "minute" else math.ceil(exact)


def own_clock(table: Table, uses_shifts: bool) -> Clock:
    """The clock of the period that was asked for, or else of the unit that the table uses."""
    units = {span.unit for span in table.lengths if span.amount}
    period: Period = next((each for each in PERIODS if each == table.unit), "day")
    if uses_shifts:
        period = "shift"
    elif units == {"hour", "minute"}:
        period = "hour"
    elif units == {None, "week"} and not (table.unit or table.options.period):
        table.remarks.warn("Durations without a unit were read as days (--period).")
    return Clock(period=table.options.period or period)
