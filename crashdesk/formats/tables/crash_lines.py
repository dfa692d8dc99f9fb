"""Modes on the straight line from an activity's normal point to its crash point."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from crashdesk.formats.options import CRASH_COSTS, CrashCost, Doubt
from crashdesk.formats.tables.cells import Span, format_duration, is_blank
from crashdesk.formats.tables.measure import Measure
from crashdesk.formats.tables.remarks import listed
from crashdesk.formats.tables.table import Table
from crashdesk.formats.tables.vocabulary import CRASH_COST_ROLES
from crashdesk.model import CrashdeskError, Mode
from crashdesk.model.limits import MAX_ALL_MODES, MAX_MODES
from crashdesk.model.values import from_cents


class CrashLines:
    """The crash columns of a table, for the rows in ``normal`` with their normal modes."""

    def __init__(self, table: Table, measure: Measure, normal: dict[int, Mode]) -> None:
        self._table = table
        self._measure = measure
        self._normal = normal
        self._step = measure.step
        self._costs = {
            role: table.amounts(table.place(role))
            for role in CRASH_COST_ROLES
            if table.places(role)
        }
        self._check_columns()
        self.shortest = self._shortest_durations()
        table.remarks.raise_faults()
        self._meaning = self._crash_cost_meaning()
        self._slopes = {row: self._slope(row) for row in self.shortest}
        table.remarks.raise_faults()
        steps = (normal[row].duration - end for row, end in self.shortest.items())
        if sum(min(each // self._step, MAX_MODES) for each in steps) > MAX_ALL_MODES:
            raise CrashdeskError(
                f"The crash columns give more than {MAX_ALL_MODES:,} modes, which is the limit."
            )

    def faster_modes(self, row: int, start: Mode, shortest: int) -> list[Mode]:
        """A mode for each step from ``start`` down to ``shortest``, at the row's cost a period."""
        if start.duration <= shortest:
            return []
        coarseness = -((shortest - start.duration) // (self._step * (MAX_MODES - 1)))
        if coarseness > 1:
            self._table.remarks.warn(
                f"{self._table.where(row)}: only every {coarseness} steps get a mode, to stay "
                f"within {MAX_MODES:,} modes."
            )
        step = self._step * coarseness
        half = Fraction(1, 2)
        return [
            replace(
                start,
                duration=duration,
                cost=start.cost
                + from_cents((self._slopes[row] * 100 * (start.duration - duration) + half) // 1),
            )
            for duration in (*range(start.duration - step, shortest, -step), shortest)
        ]

    def _check_columns(self) -> None:
        table = self._table
        if len(table.places("duration")) > 1:
            raise CrashdeskError(
                "The table has both numbered modes and crash columns. Use one kind (--columns)."
            )
        if not self._costs and table.places("cost"):
            raise CrashdeskError(
                "The table has crash durations and normal costs, but no crash cost. Add a column "
                '"crash cost" or "cost per day", or say which it is (--columns).'
            )
        if not self._costs:
            table.remarks.warn("The table has no costs, so crashing is free.")

    def _shortest_durations(self) -> dict[int, int]:
        """By row, for the activities that can be crashed."""
        table, shortest, zeros = self._table, {}, []
        crash_place, cut_place = table.place("crash-duration"), table.place("max-reduction")
        crashes, cuts = table.spans(crash_place), table.spans(cut_place)
        for row, normal in self._normal.items():
            crash, cut = self._periods(crashes[row]), self._periods(cuts[row])
            has_cost = any(costs[row] for costs in self._costs.values())
            end = normal.duration - (cut or 0) if crash is None else crash
            if end > normal.duration:
                cause = f"The crash duration, {self._shown(end)}, is longer than the normal one, "
                table.fault(row, crash_place, f"{cause}{self._shown(normal.duration)}.")
            elif end < 0:
                cause = f"The reduction is more than the duration, {self._shown(normal.duration)}."
                table.fault(row, cut_place, cause)
            elif crash == 0 < normal.duration and not has_cost and not cut:
                zeros.append(str(table.numbers[row]))
            elif cut is not None and end != normal.duration - cut:
                cause = "The reduction is not the normal duration less the crash duration."
                table.fault(row, cut_place, cause)
            elif end < normal.duration:
                shortest[row] = end
        if zeros and crash_place is not None:
            self._check_is_no_reduction(crash_place, zeros[0])
            table.remarks.warn(
                f'A crash duration of 0 at no cost was read as "cannot be crashed" in row '
                f"{listed(zeros)}."
            )
        return shortest

    def _check_is_no_reduction(self, place: int, row_number: str) -> None:
        """Under "Crash days", beside a cost per day, a 0 more likely means no days to gain."""
        table = self._table
        is_vague = "duration" not in table.columns[place].notions and not table.options.columns
        if is_vague and list(self._costs) == ["cost-per-period"]:
            keys = [column.key for column in table.columns]
            keys[place] = "max-reduction"
            raise Doubt(
                f"Column {table.layout.title(place)} may be the crash duration, but its 0 in row "
                f"{row_number} suggests the time that can be saved.",
                "columns",
                (),
                ",".join(keys),
            )

    def _periods(self, span: Span | None) -> int | None:
        return None if span is None else self._measure.periods(span)

    def _shown(self, periods: int) -> str:
        return format_duration(periods, self._measure.clock)

    def _crash_cost_meaning(self) -> CrashCost:
        table, costs = self._table, self._costs.get("crash-cost")
        if table.options.crash_cost or costs is None:
            return table.options.crash_cost or "total"
        given = {row: cost for row in self.shortest if (cost := costs[row]) is not None}
        below = [row for row, cost in given.items() if cost < self._normal[row].cost]
        if not any(self._normal[row].cost for row in given) and any(given.values()):
            table.remarks.warn(
                "There is no normal cost, so each crash cost was read as the whole cost of "
                "reaching the crash duration, not as a cost per period (--crash-cost)."
            )
        if not below:
            return "total"
        per_unit = self._measure.clock.periods_per_unit
        cuts = {self._normal[row].duration - self.shortest[row] for row in given}
        if len(below) == len(given) > 1 and cuts == {per_unit}:
            return "extra"  # With one period to gain, the two other meanings agree.
        row = below[0]
        others = (
            f" The same holds in row {listed([str(table.numbers[each]) for each in below[1:]])}."
        )
        raise Doubt(
            f"{table.where(row, table.place('crash-cost'))}: the crash cost, {given[row]:,}, is "
            f"below the normal cost, {self._normal[row].cost:,}.{others if below[1:] else ''} "
            "It may be the total, the extra cost of crashing in full, or the cost per period.",
            "crash_cost",
            CRASH_COSTS,
            "extra" if len(below) * 2 >= len(given) else "total",
        )

    def _slope(self, row: int) -> Fraction:
        """The cost of a period, by the first of the cost columns that is filled."""
        table, normal = self._table, self._normal[row]
        cut = normal.duration - self.shortest[row]
        slopes = []
        for role, costs in self._costs.items():
            if (cost := costs[row]) is None:
                continue
            meaning = {"crash-cost": self._meaning, "extra-cost": "extra"}.get(role, "per-period")
            if meaning == "per-period":
                unit = table.columns[table.places(role)[0]].unit
                slopes.append(Fraction(cost) / self._measure.exact(Span(Fraction(1), unit)))
            else:
                extra = cost - (normal.cost if meaning == "total" else Decimal(0))
                slopes.append(Fraction(extra) / cut)
        if slopes and (max(slopes) - min(slopes)) * self._measure.clock.periods_per_unit > 1:
            table.remarks.warn(f"{table.where(row)}: the crash costs disagree; the total was used.")
        places = table.places(*CRASH_COST_ROLES)
        if not slopes and places and all(is_blank(table.peek(each)[row]) for each in places):
            table.fault(row, places[0], "The cost of crashing is missing.")
        return slopes[0] if slopes else Fraction(0)
