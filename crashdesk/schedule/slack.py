"""The backward pass: late times and float."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from crashdesk.schedule.network import Arc, Network

if TYPE_CHECKING:
    from crashdesk.schedule.schedule import Schedule


class Slack(NamedTuple):
    late_starts: list[int]
    late_finishes: list[int]
    total_floats: list[int]
    free_floats: list[int]


class _Handover(NamedTuple):
    """A person leaves an activity ``early`` periods before its finish, for ``successor``."""

    early: int
    successor: int
    after_start: int


def backward_pass(schedule: "Schedule") -> Slack:
    """How far each activity can slip before the finish moves, crews keeping their order."""
    network, modes, end = schedule.network, schedule.modes, schedule.duration
    starts, finishes = schedule.starts, schedule.finishes
    handovers = _handovers(schedule)
    work = [
        pattern.count(finish) - pattern.count(start) if pattern else finish - start
        for pattern, start, finish in zip(network.patterns, starts, finishes, strict=True)
    ]

    def latest(index: int, their_starts: Sequence[int], their_finishes: Sequence[int]) -> int:
        finish_by = end
        for early, successor, after_start in handovers.get(index, ()):
            finish_by = min(finish_by, their_starts[successor] + after_start + early)
        start = _latest_start(
            network, index, modes[index], work[index], finish_by, their_starts, their_finishes
        )
        return max(start, starts[index])

    late_starts, late_finishes = [end] * network.size, [end] * network.size
    # Handovers run against the order of the links too, so they may need several sweeps.
    order = sorted(network.order, key=starts.__getitem__) if handovers else network.order
    is_settled = False
    while not is_settled:
        is_settled = True
        for index in reversed(order):
            start = latest(index, late_starts, late_finishes)
            if start < late_starts[index]:
                late_starts[index] = start
                late_finishes[index] = network.finish(index, start, work[index])
                is_settled = not handovers
    total = [late - start for late, start in zip(late_starts, starts, strict=True)]
    free = [
        latest(index, starts, finishes) - starts[index] if total[index] else 0
        for index in range(network.size)
    ]
    return Slack(late_starts, late_finishes, total, free)


def delay_where_asked(
    network: Network, modes: Sequence[int], starts: list[int], finishes: list[int]
) -> tuple[list[int], list[int]]:
    """Move as-late-as-possible activities up to their successors, in place."""
    activities = network.project.activities
    late = [index for index in network.order if activities[index].as_late_as_possible]
    if late:
        end = max(finishes)
        start_by, finish_by = network.ceilings
        for index in reversed(late):
            work = network.durations[index][modes[index]]
            limit = min(end, finish_by.get(index, end))
            start = _latest_start(
                network, index, modes[index], work, limit, starts, finishes, start_by.get(index)
            )
            starts[index] = max(start, starts[index])
            finishes[index] = network.finish(index, starts[index], work)
    return starts, finishes


def _latest_start(
    network: Network,
    index: int,
    mode: int,
    work: int,
    finish_by: int,
    starts: Sequence[int],
    finishes: Sequence[int],
    start_by: int | None = None,
) -> int:
    if start_by is None:
        start_by = finish_by
    for arc in network.arcs_out_of[index]:
        time = _room_for(network, arc, starts, finishes)
        lag = arc.lags[mode]
        time = arc.lag_pattern.unshift(time, lag) if arc.lag_pattern else time - lag
        if arc.from_finish:
            finish_by = min(finish_by, time)
        else:
            start_by = min(start_by, time)
    pattern = network.patterns[index]
    if pattern is None or not work:
        return min(start_by, finish_by - work)
    return pattern.start_of(min(pattern.count(start_by + 1) - 1, pattern.count(finish_by) - work))


def _room_for(network: Network, arc: Arc, starts: Sequence[int], finishes: Sequence[int]) -> int:
    """The latest time, lag included, that ``arc`` may ask of its successor."""
    after = arc.successor
    if not arc.to_finish:
        return starts[after]
    pattern = network.patterns[after]
    if pattern and arc.link.calendar is not None and finishes[after] > starts[after]:
        return pattern.start_of(pattern.count(finishes[after]))
    return finishes[after]


def _handovers(schedule: "Schedule") -> dict[int, list[_Handover]]:
    handovers: defaultdict[int, list[_Handover]] = defaultdict(list)
    for duties in duties_by_person(schedule).values():
        for (_, finish, before), (start, _, after) in pairwise(duties):
            if before != after:
                early = schedule.finishes[before] - finish
                handovers[before].append(_Handover(early, after, start - schedule.starts[after]))
    return handovers


def duties_by_person(schedule: "Schedule") -> dict[str, list[tuple[int, int, int]]]:
    """Each person's (start, finish, activity), in order. Milestones keep nobody busy."""
    network = schedule.network
    duties: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for index, crew in enumerate(schedule.plan.crews or ()):
        duration = network.durations[index][schedule.modes[index]]
        for share in crew if duration else ():
            finish = network.finish(index, share.start, duration)
            duties[share.person].append((share.start, finish, index))
    return {person: sorted(each) for person, each in duties.items()}
