"""Links whose ends may be summaries, turned into links between activities."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from crashdesk.formats.planning.assemble import project_on
from crashdesk.formats.planning.draft import Draft, Tie
from crashdesk.formats.planning.grid import finest_grid
from crashdesk.model import LinkType
from crashdesk.schedule import Schedule


class SummaryLink(NamedTuple):
    """Each end lists the activities that it stands for. Without a ``calendar``, the lag follows
    the successor's."""

    label: str
    predecessors: Sequence[str]
    successors: Sequence[str]
    type: LinkType
    minutes: int
    percent: Decimal
    calendar: str | None


def spread(draft: Draft, links: list[SummaryLink]) -> None:
    """Add ``links`` to the draft, but none of the pairs that plain links already imply."""
    followers: defaultdict[str, set[str]] = defaultdict(set)
    leaders: defaultdict[str, set[str]] = defaultdict(set)
    wide: list[SummaryLink] = []
    for link in links:
        if len(link.predecessors) == len(link.successors) == 1:
            (before,), (after,) = link.predecessors, link.successors
            _tie(draft, link, before, after)
            is_bound = not any(
                task.is_fixed or task.mandatory
                for task in map(draft.tasks.__getitem__, (before, after))
            )
            if link.type == "FS" and link.minutes >= 0 <= link.percent and is_bound:
                followers[before].add(after)
                leaders[after].add(before)
        elif set(link.predecessors).isdisjoint(link.successors):
            wide += [link] if link.predecessors and link.successors else []
        else:
            draft.notes.add("Links between a summary and its own tasks were left out", link.label)
    starts: dict[str, int] = {}
    for link in sorted(wide, key=_leaves_a_summary_start):
        draft.notes.add("Links on summaries were passed on to their tasks", link.label)
        if _leaves_a_summary_start(link):
            starts = starts or _early_starts(draft)
            lasts = [min(link.predecessors, key=starts.__getitem__)]
            draft.notes.add(
                "Links from a summary's start follow the task that now starts first", link.label
            )
        else:
            lasts = _without_neighbours(link.predecessors, followers)
        # A lag counts in each successor's calendar, so one of them speaks only for its like.
        is_even = len({draft.tasks[each].calendar for each in link.successors}) == 1
        firsts = _without_neighbours(link.successors, leaders) if is_even else link.successors
        for before, after in product(lasts, firsts):
            _tie(draft, link, before, after)


def _leaves_a_summary_start(link: SummaryLink) -> bool:
    return link.type[0] == "S" and len(link.predecessors) > 1


def _without_neighbours(members: Sequence[str], neighbours: dict[str, set[str]]) -> list[str]:
    inside = set(members)
    return [each for each in members if inside.isdisjoint(neighbours.get(each, ()))]


def _early_starts(draft: Draft) -> dict[str, int]:
    starts = Schedule.baseline(project_on(finest_grid(draft), draft)).starts
    return dict(zip(draft.tasks, starts, strict=True))


def _tie(draft: Draft, link: SummaryLink, before: str, after: str) -> None:
    predecessor, minutes = draft.tasks[before], link.minutes
    calendar = link.calendar or draft.tasks[after].calendar
    since = predecessor.actual_finish if link.type[0] == "F" else predecessor.actual_start
    if since:
        # The lag runs from the actual date; our link leaves from what remains of the work.
        anchor = max(predecessor.constraints[0].date, draft.start)
        minutes -= draft.calendars[calendar].between(since, anchor)
        minutes = max(minutes, 0) if anchor == draft.start else minutes
        if minutes != link.minutes:
            draft.notes.add("Lags from started work were cut by what has elapsed", link.label)
    draft.add_tie(Tie(before, after, link.type, minutes, calendar, link.percent))
