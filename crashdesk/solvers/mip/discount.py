"""Discounting, in the form that makes it linear."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from crashdesk.model.values import ZERO, to_cents
from crashdesk.schedule.cash_flow import discount_factor, payment_time
from crashdesk.schedule.time_cost import Piece, TimeCost
from crashdesk.solvers.highs import Values
from crashdesk.solvers.problem import Problem


class Discount:
    """The *clock* counts each period at its present worth, so an amount at time t is worth
    ``amount * (1 - loss * clock(t))``. For any goal but NPV it is plain time."""

    def __init__(self, problem: Problem) -> None:
        network, project = problem.network, problem.project
        is_npv = problem.goal == "npv"
        self._problem = problem
        self.decay = -math.log(discount_factor(network)) if is_npv else 0.0
        self.loss = -math.expm1(-self.decay)
        self.kind = project.finance.payment_kind if is_npv else "events"
        self.has_dates = self.kind in ("progress", "intervals")
        #: In cents, by activity.
        self.payments = [to_cents(each.payment) * is_npv for each in project.activities]
        contract = project.contract
        self._running = TimeCost(replace(contract, penalty=ZERO, bonus=ZERO), network.timeline)
        self._final = TimeCost(
            replace(contract, indirect=ZERO, indirect_table=()), network.timeline
        )

    def worth(self, time: float) -> float:
        return math.exp(-self.decay * time)

    def clock(self, time: float) -> float:
        return -math.expm1(-self.decay * time) / self.loss if self.decay else time

    def time_at(self, clock: float) -> float:
        if not self.decay:
            return clock
        return -math.log1p(-clock * self.loss) / self.decay if clock * self.loss < 1 else math.inf

    def payment_dates(self, last: int, most: int) -> list[int]:
        """0, then the dates of ``progress`` or ``intervals``, then ``last``; ``most`` in all."""
        problem, dates = self._problem, [0]
        finance, per_unit = problem.project.finance, problem.network.timeline.periods_per_unit
        while dates[-1] < last and len(dates) < most:
            dates.append(payment_time(finance, dates[-1] + 1, last, problem.deadline, per_unit))
        return dates

    def end_costs(self, durations: ArrayLike) -> Values:
        """Present cents of what depends on the duration alone: the contract, less a lump sum."""
        times = np.asarray(durations, float)
        if not self._problem.charges_time:
            return np.zeros(len(times))
        last = int(times.max())
        costs = np.full(len(times), float(self._running(0)))
        for piece in self._running.pieces(0, last):
            periods = np.clip(times, piece.first, piece.last) - piece.first
            clock = -np.expm1(-self.decay * periods) / self.loss if self.decay else periods
            costs += float(piece.slope) * self.worth(piece.first + 1) * clock
        knots = _knots(self._final.pieces(0, last))
        final = np.interp(times, knots, [float(self._final(time)) for time in knots])
        lump_sum = sum(self.payments) if self.kind == "lump-sum" else 0
        costs += (final - lump_sum) * np.exp(-self.decay * times)
        return costs

    def end_bends(self, first: int, last: int) -> list[range]:
        """Durations between which ``end_costs`` runs straight along the clock."""
        final = self._final.pieces(first, last)
        knots = sorted({*_knots(final), *_knots(self._running.pieces(first, last))})
        bends = [range(last, last + 1)]
        for start, end in pairwise(knots):
            is_curved = self.decay and self._final(start) != self._final(end)
            bends.append(range(start, end if is_curved else start + 1))
        return bends


def _knots(pieces: list[Piece]) -> list[int]:
    return [pieces[0].first, *(piece.last for piece in pieces)]
