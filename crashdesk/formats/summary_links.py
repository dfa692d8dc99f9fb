"""What a link on a summary means for the activities beneath it, whichever format it came in."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from crashdesk.model import LinkType

_Link = TypeVar("_Link")


class Ends(NamedTuple):
    """The activities that each end of a link stands for.

    ``binds_each`` keeps a link to every successor, also to those that follow another of them.
    """

    predecessors: Sequence[str]
    successors: Sequence[str]
    type: LinkType
    binds_each: bool = False

    @property
    def leaves_a_summary_start(self) -> bool:
        """No link can say "the first of these to start", so such a one is approximated."""
        return self.type[0] == "S" and len(self.predecessors) > 1


class SummaryLinks(Generic[_Link]):
    """Gathers links on summaries, and passes each to as few activities as will do."""

    def __init__(self) -> None:
        self._links: list[tuple[_Link, Ends]] = []
        self._followers: defaultdict[str, set[str]] = defaultdict(set)
        self._leaders: defaultdict[str, set[str]] = defaultdict(set)

    def add(self, link: _Link, ends: Ends) -> None:
        if ends.predecessors and ends.successors:
            self._links.append((link, ends))

    def add_sequence(self, before: str, after: str) -> None:
        """Note that ``after`` cannot start until ``before`` has finished."""
        self._followers[before].add(after)
        self._leaders[after].add(before)

    def spread(self, early_starts: Callable[[], Mapping[str, int]]) -> Iterator[tuple[_Link, Ends]]:
        """Each link with its ends cut down to the activities that must be tied, each to each.

        Links from a summary's start come last, so ``early_starts`` can count those before them.
        """
        starts: Mapping[str, int] = {}
        for link, ends in sorted(self._links, key=lambda each: each[1].leaves_a_summary_start):
            if ends.leaves_a_summary_start:
                starts = starts or early_starts()
                sources = [min(ends.predecessors, key=starts.__getitem__)]
            else:
                sources = _outermost(ends.predecessors, self._followers)
            targets = ends.successors
            if not ends.binds_each:
                targets = _outermost(targets, self._leaders)
            yield link, ends._replace(predecessors=sources, successors=targets)


def _outermost(members: Sequence[str], neighbours: Mapping[str, set[str]]) -> list[str]:
    inside = set(members)
    return [each for each in members if inside.isdisjoint(neighbours.get(each, ()))]
