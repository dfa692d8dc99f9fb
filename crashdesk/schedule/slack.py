"""The backward pass: late times and float."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

from crashdesk.schedule.network import Network
from crashdesk.schedule.pattern import WorkPattern

if TYPE_CHECKING:
    from crashdesk.schedule.schedule import Schedule


class Slack(NamedTuple):
    late_starts: list[int]
    late_finishes: list[int]
    total_floats: list[int]
    free_floats: list[int]


class _Handover(NamedTuple):
    """A person leaves an activity ``worked`` working periods after its start, and joins
    ``successor`` ``joins`` working periods after that one's."""

    worked: int
    successor: int
    joins: int


def backward_pass(schedule: "Schedule") -> Slack:
    """How far each activity can slip before the finish moves, crews keeping their order."""
    network, modes, end = schedule.network, schedule.modes, schedule.duration
    starts, finishes = schedule.starts, schedule.finishes
    handovers = _handovers(schedule)
    work = list(map(_work_between, network.patterns, starts, finishes))

    def latest(index: int, their_starts: Sequence[int], their_finishes: Sequence[int]) -> int:
        start = _latest_start(
            network, index, modes[index], work[index], end, end, their_starts, their_finishes
        )
        for worked, after, joins in handovers.get(index, ()):
            needed = _later(network.patterns[after], their_starts[after], joins)
            start = min(start, _later(network.patterns[index], needed, -worked))
        return start if start > starts[index] else starts[index]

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
    total = list(map(sub, late_starts, starts))
    free = [
        latest(index, starts, finishes) - starts[index] if total[index] else 0
        for index in range(network.size)
    ]
    # A milestone that can only slip from one evening to the next morning has no float to use.
    # Where the period is a shift, a night is a period like any other.
    if network.has_calendars and network.project.clock.period != "shift":
        for index, (pattern, start) in enumerate(zip(network.patterns, starts, strict=True)):
            if not work[index] and not _work_between(pattern, start, start + free[index]):
                free[index] = 0
                if not _work_between(pattern, start, late_starts[index]):
                    total[index] = 0
                    late_starts[index] = late_finishes[index] = start
    return Slack(late_starts, late_finishes, total, free)


def delay_where_asked(
    network: Network, modes: Sequence[int], starts: list[int], finishes: list[int]
) -> tuple[list[int], list[int]]:
    """Move as-late-as-possible activities up to their successors, in place."""
    late = network.as_late_as_possible
    if late:
        end = max(finishes)
        start_by, finish_by = network.ceilings
        for index in reversed(late):
            work = network.durations[index][modes[index]]
            limits = start_by.get(index, end), min(end, finish_by.get(index, end))
            start = _latest_start(network, index, modes[index], work, *limits, starts, finishes)
            starts[index] = max(start, starts[index])
            finishes[index] = network.finish(index, starts[index], work)
    return starts, finishes


def _latest_start(
    network: Network,
    index: int,
    mode: int,
    work: int,
    start_by: int,
    finish_by: int,
    starts: Sequence[int],
    finishes: Sequence[int],
) -> int:
    for _, after, from_finish, to_finish, lags, lag_pattern, link in network.arcs_out_of[index]:
        time = (finishes if to_finish else starts)[after]
        if to_finish and link.calendar is not None and time > starts[after]:
            # Such a link is content with a finish on the evening before.
            time = _later(network.patterns[after], time, 0)
        time = lag_pattern.unshift(time, lags[mode]) if lag_pattern else time - lags[mode]
        if from_finish:
            if time < finish_by:
                finish_by = time
        elif time < start_by:
            start_by = time
    pattern = network.patterns[index]
    if pattern and work:
        last = min(pattern.count(start_by + 1) - 1, pattern.count(finish_by) - work)
        return pattern.start_of(last)
    start = finish_by - work if finish_by - work < start_by else start_by
    if pattern and network.project.activities[index].start_milestone:
        return pattern.start_of(pattern.count(start + 1) - 1)
    return start


def _work_between(pattern: WorkPattern | None, first: int, last: int) -> int:
    return pattern.count(last) - pattern.count(first) if pattern else last - first


def _later(pattern: WorkPattern | None, time: int, work: int) -> int:
    """The start of the working period that comes ``work`` after the first one from ``time``."""
    return pattern.start_of(pattern.count(time) + work) if pattern else time + work


def _handovers(schedule: "Schedule") -> dict[int, list[_Handover]]:
    patterns, starts = schedule.network.patterns, schedule.starts
    handovers: defaultdict[int, list[_Handover]] = defaultdict(list)
    for duties in duties_by_person(schedule).values():
        for (_, finish, before), (start, _, after) in pairwise(duties):
            if before != after:
                worked = _work_between(patterns[before], starts[before], finish)
                joins = _work_between(patterns[after], starts[after], start)
                handovers[before].append(_Handover(worked, after, joins))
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
