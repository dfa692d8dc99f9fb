"""The paths through a network: counting them, and finding the long ones."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crashdesk.schedule import Network

#: Paths run from START to END, or to LIMIT with a latest date taken off their length.
START, END, LIMIT = -1, -2, -3
_MOST_CELLS_TO_COUNT = 2e8


class Step(NamedTuple):
    """Through ``activity`` and along one link: ``lengths`` by its allowed modes.

    A node is an activity's start (even) or finish (odd), whichever the path arrives at.
    """

    tail: int
    head: int
    activity: int
    lengths: Mapping[int, int]


Path = tuple[Step, ...]


class Paths:
    """A path is *dominant* if, at its slowest, it is longer than the ``shortest`` duration."""

    def __init__(self, network: Network, shortest: int) -> None:
        self._shortest = shortest
        #: Each step comes after all that lead to it.
        self._steps = [step for index in network.order for step in _steps_through(network, index)]
        self._leaving: defaultdict[int, list[Step]] = defaultdict(list)
        for step in self._steps:
            self._leaving[step.tail].append(step)
        self._longest_rest, self._shortest_rest = {END: 0}, {END: 0}
        for step in reversed(self._steps):
            if step.head in self._longest_rest:
                for rests, pick in ((self._longest_rest, max), (self._shortest_rest, min)):
                    rest = _slowest(step) + rests[step.head]
                    rests[step.tail] = pick(rest, rests.get(step.tail, rest))

    def count(self) -> int:
        counts: defaultdict[int, int] = defaultdict(int, {START: 1})
        for step in self._steps:
            counts[step.head] += counts[step.tail]
        return counts[END]

    def count_dominant(self) -> float | None:
        """Exact up to 2^53. None where the lengths spread too widely to tally.

        Each node tallies its paths by length, between the length from which some ending makes a
        path dominant and that from which every ending does.
        """
        floors = {node: self._shortest + 1 - rest for node, rest in self._longest_rest.items()}
        ceilings = {node: self._shortest + 1 - rest for node, rest in self._shortest_rest.items()}
        reached = {START: 0}
        steps = [step for step in self._steps if step.head in floors]
        for step in steps:
            length = reached[step.tail] + _slowest(step)
            reached[step.head] = max(length, reached.get(step.head, length))
        sizes = {node: min(ceilings[node], reached[node]) - floors[node] + 1 for node in reached}
        if sum(max(sizes[step.tail], 0) for step in steps) > _MOST_CELLS_TO_COUNT:
            return None
        if sizes[START] <= 0:
            return 0.0
        tallies: dict[int, NDArray[np.float64]] = {START: np.zeros(sizes[START])}
        tallies[START][-1] = 1
        last_use = {step.tail: place for place, step in enumerate(steps)}
        with np.errstate(over="ignore"):
            for place, step in enumerate(steps):
                if step.tail in tallies and sizes[step.head] > 0:
                    source = tallies[step.tail]
                    if step.head not in tallies:
                        tallies[step.head] = np.zeros(sizes[step.head])
                    moved = (
                        np.arange(len(source))
                        + floors[step.tail]
                        + _slowest(step)
                        - floors[step.head]
                    )
                    is_kept = moved >= 0
                    tallies[step.head] += np.bincount(
                        np.minimum(moved[is_kept], sizes[step.head] - 1),
                        source[is_kept],
                        sizes[step.head],
                    )
                if last_use[step.tail] == place:
                    tallies.pop(step.tail, None)
        return float(tallies[END].sum()) if END in tallies else 0.0

    def dominant(self) -> Iterator[Path]:
        pending: list[tuple[int, int, Path]] = [(START, 0, ())]
        while pending:
            node, length, path = pending.pop()
            if node == END:
                yield path
            for step in self._leaving[node]:
                longer = length + _slowest(step)
                if (
                    step.head in self._longest_rest
                    and longer + self._longest_rest[step.head] > self._shortest
                ):
                    pending.append((step.head, longer, (*path, step)))

    def too_long(
        self, shares: Sequence[Mapping[int, float]], duration: float, most: int
    ) -> list[Path]:
        """The longest paths that overrun ``duration`` or a latest date, each with a step that
        those before it lack. ``shares`` weighs each activity's modes."""
        lengths = [
            sum(step.lengths[mode] * share for mode, share in shares[step.activity].items())
            for step in self._steps
        ]
        heads: dict[int, tuple[float, int]] = {START: (0, -1)}
        rests: dict[int, tuple[float, int]] = {END: (-duration, -1), LIMIT: (0, -1)}
        numbered = list(enumerate(self._steps))
        for number, step in numbered:
            head = (heads[step.tail][0] + lengths[number], number)
            heads[step.head] = max(head, heads.get(step.head, head))
        overruns = []
        for number, step in reversed(numbered):
            if step.head in rests:
                rest = (rests[step.head][0] + lengths[number], number)
                rests[step.tail] = max(rest, rests.get(step.tail, rest))
                overruns.append((heads[step.tail][0] + rest[0], number))
        found: list[Path] = []
        used: set[int] = set()
        for overrun, number in sorted(overruns, reverse=True):
            if overrun < 1e-4 or len(found) == most:
                break
            if number not in used:
                numbers = [number]
                while (before := heads[self._steps[numbers[0]].tail][1]) >= 0:
                    numbers.insert(0, before)
                while (after := rests[self._steps[numbers[-1]].head][1]) >= 0:
                    numbers.append(after)
                used.update(numbers)
                found.append(tuple(self._steps[each] for each in numbers))
        return found


def _slowest(step: Step) -> int:
    return max(step.lengths.values())


def _steps_through(network: Network, index: int) -> Iterator[Step]:
    """Paths start and end only where no link stands in for the project's start or end."""
    modes, durations = network.allowed[index], network.durations[index]

    def least(activity: int) -> int:
        return min(network.durations[activity][mode] for mode in network.allowed[activity])

    entering, leaving = network.arcs_into[index], network.arcs_out_of[index]
    if network.start_floors[index] or not any(
        not arc.to_finish and min(arc.lags) + arc.from_finish * least(arc.predecessor) >= 0
        for arc in entering
    ):
        yield Step(START, 2 * index, index, dict.fromkeys(modes, network.start_floors[index]))
    if network.finish_floors[index]:
        yield Step(START, 2 * index + 1, index, dict.fromkeys(modes, network.finish_floors[index]))
    exits = [(2 * arc.successor + arc.to_finish, arc.from_finish, arc.lags) for arc in leaving]
    if not any(
        arc.from_finish and min(arc.lags) + (not arc.to_finish) * least(arc.successor) >= 0
        for arc in leaving
    ):
        exits.append((END, True, (0,) * len(durations)))
    for at_finish, limits in zip((False, True), network.ceilings, strict=True):
        if index in limits:
            exits.append((LIMIT, at_finish, (-limits[index],) * len(durations)))
    is_held = network.finish_floors[index] or any(arc.to_finish for arc in entering)
    for side in range(2 if is_held else 1):
        for head, from_finish, lags in exits:
            lengths = {mode: durations[mode] * (from_finish - side) + lags[mode] for mode in modes}
            yield Step(2 * index + side, head, index, lengths)
