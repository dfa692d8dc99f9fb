"""The least cost of a part of the network for each span of time that it may take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

#: Stands for "impossible" in integer costs. A few of them can still be added.
NEVER = 2**60


@dataclass(frozen=True, eq=False, slots=True)
class Tradeoff:
    """Options by rising span, with costs above the cheapest of them.

    An option serves any span from its own up, so costs fall; but if ``is_rigid``, only exactly
    its own. It stands for the ``modes`` of one ``activity``, or for ``parts``: each of those is
    another trade-off with the span that each option here gives it.
    """

    spans: Ints
    costs: Ints
    is_rigid: bool = False
    activity: int = -1
    modes: Ints | None = None
    parts: tuple[tuple["Tradeoff", Ints], ...] = ()

    def option_at(self, spans: Ints) -> Ints:
        return self.spans.searchsorted(spans, "right") - 1

    def cost_at(self, spans: Ints) -> Ints:
        options = self.option_at(spans)
        fits = self.spans[options] == spans if self.is_rigid else options >= 0
        return np.where(fits, self.costs[options], NEVER)

    def write_modes(self, spans: Ints, modes: NDArray[np.int16]) -> None:
        """Set ``modes[activity]``, for several schedules at once, to what ``spans`` allow."""
        pending = [(self, spans)]
        while pending:
            tradeoff, given = pending.pop()
            options = tradeoff.option_at(given)
            if tradeoff.modes is not None:
                modes[tradeoff.activity] = tradeoff.modes[options]
            else:
                pending += [(part, part_spans[options]) for part, part_spans in tradeoff.parts]


def of_activity(activity: int, options: Sequence[tuple[int, int, int]], is_rigid: bool) -> Tradeoff:
    """``options`` are (span, cost, mode)."""
    spans, costs, modes = np.array(options, np.int64).T.copy()
    return Tradeoff(spans, costs, is_rigid, activity, modes)


def in_series(first: Tradeoff, second: Tradeoff) -> Tradeoff:
    """One after the other: a min-plus convolution."""
    spans = np.add.outer(first.spans, second.spans).ravel()
    costs = np.add.outer(first.costs, second.costs).ravel()
    order = np.lexsort((costs, spans))
    kept = order[_falling(costs[order])]
    one, other = np.divmod(kept, len(second.spans))
    parts = ((first, first.spans[one]), (second, second.spans[other]))
    return Tradeoff(spans[kept], costs[kept], parts=parts)


def side_by_side(shifted: Sequence[tuple[Tradeoff, int]], least: int) -> Tradeoff:
    """All within one span of ``least`` or more. Each comes with a lag that adds to its spans."""
    spans = np.unique(
        np.maximum(np.concatenate([each.spans + lag for each, lag in shifted]), least)
    )
    costs = np.sum([each.cost_at(spans - lag) for each, lag in shifted], axis=0)
    return Tradeoff(spans, costs, parts=tuple((each, spans - lag) for each, lag in shifted))


def _falling(costs: Ints) -> NDArray[np.bool_]:
    is_lower = np.ones(len(costs), bool)
    is_lower[1:] = costs[1:] < np.minimum.accumulate(costs)[:-1]
    return is_lower
