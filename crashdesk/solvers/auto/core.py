"""The critical core: the arcs with little float. Leaving out the others is a relaxation."""

import numpy as np
from numpy.typing import NDArray

from crashdesk.schedule import Schedule
from crashdesk.solvers.auto.graph import ORIGIN, Arc, EventGraph
from crashdesk.solvers.auto.reduce import reduce
from crashdesk.solvers.auto.tradeoff import Ints
from crashdesk.solvers.watch import StopRule


def floats(graph: EventGraph, times: Ints) -> Ints:
    """Each arc's total float, if none takes longer than it has under ``times``.

    Arcs that are not plain, the price among them, have none, and hold their events in place.
    """
    at = times.tolist()
    earliest, latest = [0] * len(at), [at[graph.end]] * len(at)
    spans = []
    for arc in graph.arcs:
        tail, head = arc[:2]
        if arc.is_plain:
            spans.append((tail, head, min(arc.longest, at[head] - at[tail])))
        elif head == ORIGIN:
            latest[tail] = min(latest[tail], -arc.lag)
        else:
            for event in (tail, head):
                earliest[event] = latest[event] = at[event]
    for tail, head, span in spans:
        earliest[head] = max(earliest[head], earliest[tail] + span)
    for tail, head, span in reversed(spans):
        latest[tail] = min(latest[tail], latest[head] - span)
    found = np.zeros(len(graph.arcs), np.int64)
    is_plain = np.array([arc.is_plain for arc in graph.arcs])
    found[is_plain] = [latest[head] - earliest[tail] - span for tail, head, span in spans]
    return found


def core_of(priced: EventGraph, is_member: NDArray[np.bool_], should_stop: StopRule) -> EventGraph:
    """The members, reduced again, with the price still last."""
    *arcs, price = priced.arcs
    members = [arc for arc, is_in in zip(arcs, is_member, strict=False) if is_in]
    core = reduce(priced.with_arcs(members), should_stop)
    # An event that lost all its arcs on one side could drift away for ever.
    events = set(core.events)
    forward = [arc for arc in core.arcs if arc.tail < arc.head]
    anchors = [Arc(ORIGIN, each, 0) for each in events - {ORIGIN, *(arc.head for arc in forward)}]
    loose = events - {ORIGIN, core.end, *(arc.tail for arc in forward)}
    anchors += [Arc(each, core.end, 0) for each in loose]
    return core.with_arcs([*sorted([*core.arcs, *anchors], key=lambda arc: arc[:2]), price])


def event_times(graph: EventGraph, schedule: Schedule) -> Ints:
    order = list(schedule.network.order)
    times = np.zeros(graph.end + 1, np.int64)
    times[1:-1:2], times[2:-1:2] = np.array([schedule.starts, schedule.finishes])[:, order]
    times[-1] = schedule.duration
    return times // graph.step
