"""What a project's duration costs: indirect cost, penalty and bonus."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from crashdesk.model import Contract, CrashdeskError
from crashdesk.model.values import to_cents
from crashdesk.schedule.timeline import Timeline


class Piece(NamedTuple):
    """Durations ``first`` to ``last``, both included, cost ``base + slope * duration`` cents."""

    first: int
    last: int
    base: Fraction
    slope: Fraction


class TimeCost:
    """Exact cents by duration in periods. It never falls as time passes, but may be concave."""

    def __init__(self, contract: Contract, timeline: Timeline) -> None:
        per_unit = timeline.periods_per_unit
        self._contract = contract
        self._indirect = Fraction(to_cents(contract.indirect), per_unit)
        self._penalty = Fraction(to_cents(contract.penalty), per_unit)
        self._bonus = Fraction(to_cents(contract.bonus), per_unit)
        self._table = [
            (Fraction(duration) * per_unit, to_cents(cost))
            for duration, cost in contract.indirect_table
        ]
        due = contract.due
        self.due = None if due is None else timeline.periods_until(due, "The due date")

    def check(self) -> None:
        """Refuse terms that could only be ignored."""
        if self.due is None and (self._penalty or self._bonus):
            raise CrashdeskError("A penalty or bonus needs a due date (--due).")

    def __call__(self, duration: int) -> Fraction:
        return self.indirect(duration) + self.penalty(duration) - self.bonus(duration)

    def indirect(self, duration: int) -> Fraction:
        return self._indirect * duration + max(self._from_table(duration), Fraction(0))

    def penalty(self, duration: int) -> Fraction:
        late = 0 if self.due is None else max(duration - self.due, 0)
        cap = self._contract.penalty_cap
        amount = self._penalty * late
        return amount if cap is None else min(amount, Fraction(to_cents(cap)))

    def bonus(self, duration: int) -> Fraction:
        early = 0 if self.due is None else max(self.due - duration, 0)
        cap = self._contract.bonus_cap
        amount = self._bonus * early
        return amount if cap is None else min(amount, Fraction(to_cents(cap)))

    def knots(self, first: int, last: int) -> list[int]:
        """From ``first`` to ``last``, the durations between which each part runs straight."""
        times = {first, last}
        for bend in self._bends():
            times.update(
                time for time in (math.floor(bend), math.ceil(bend)) if first < time < last
            )
        return sorted(times)

    def pieces(self, first: int, last: int) -> list[Piece]:
        """Straight pieces that cover ``first`` to ``last``. Neighbours share their end."""
        if first == last:
            return [Piece(first, last, self(first), Fraction(0))]
        pieces: list[Piece] = []
        for start, end in pairwise(self.knots(first, last)):
            slope = (self(end) - self(start)) / (end - start)
            if pieces and pieces[-1].slope == slope:
                pieces[-1] = pieces[-1]._replace(last=end)
            else:
                pieces.append(Piece(start, end, self(start) - slope * start, slope))
        return pieces

    def _from_table(self, duration: int) -> Fraction:
        if len(self._table) < 2:
            return Fraction(self._table[0][1] if self._table else 0)
        row = bisect_right(self._table, (duration, math.inf), 1, len(self._table) - 1)
        (start, less), (end, more) = self._table[row - 1], self._table[row]
        return less + (more - less) * (duration - start) / (end - start)

    def _bends(self) -> list[Fraction]:
        bends = [duration for duration, _ in self._table]
        if len(self._table) >= 2 and self._table[0][1] < self._table[1][1]:
            (start, less), (end, more) = self._table[:2]
            bends.append(start - less * (end - start) / (more - less))
        if self.due is not None:
            bends.append(Fraction(self.due))
            if self._penalty and self._contract.penalty_cap is not None:
                bends.append(self.due + to_cents(self._contract.penalty_cap) / self._penalty)
            if self._bonus and self._contract.bonus_cap is not None:
                bends.append(self.due - to_cents(self._contract.bonus_cap) / self._bonus)
        return bends
