"""Which activities a table lists, and in what order: sorting, filtering and the outline."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from crashdesk.model import Activity, Project


class Heading(NamedTuple):
    """The row of a summary. An activity's row is just its id."""

    id: str


Row = str | Heading


def natural(text: str) -> tuple[str | int, ...]:
    """A sort key that puts A2 before A10."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return tuple(int(part) if place % 2 else part for place, part in enumerate(parts))


class Arrangement:
    """As in a spreadsheet, sorting and filtering act once: a row stays put while it is edited.

    A sorted table is flat. ``rows`` is the same list for as long as nothing moves.
    """

    def __init__(self, *, has_outline: bool) -> None:
        self.rows: list[Row] = []
        self.places: dict[Row, int] = {}
        self.depths: dict[Row, int] = {}
        self.folded: set[str] = set()
        self._has_outline = has_outline
        self._ranks: dict[str, int] = {}
        self._hidden: set[str] = set()
        self._ids: list[str] = []
        self._built_from: object = None
        self._children: dict[str | None, dict[Row, None]] = {}

    def sort(
        self, project: Project, key: Callable[[int], Any] | None, descending: bool = False
    ) -> None:
        """``key`` takes an activity's index, and gives None for a blank, which goes last."""
        ranks = {}
        if key is not None:
            ids, values = list(project.index), list(map(key, range(len(project.activities))))
            order = [index for index, value in enumerate(values) if value is not None]
            order.sort(key=values.__getitem__, reverse=descending)
            ranks = {ids[index]: rank for rank, index in enumerate(order)}
        if ranks != self._ranks:
            self._ranks, self._built_from = ranks, None

    def filter(self, project: Project, text: str) -> None:
        wanted = text.casefold().split()

        def matches(each: Activity) -> bool:
            found = " ".join((each.id, each.name, each.calendar or "", *each.groups)).casefold()
            return all(word in found for word in wanted)

        self._hidden = {each.id for each in project.activities if wanted and not matches(each)}
        if wanted:
            self.folded.clear()
        self._built_from = None

    @property
    def num_hidden(self) -> int:
        return len(self._hidden.intersection(self._ids)) if self._hidden else 0

    def is_hidden(self, activity_id: str) -> bool:
        return activity_id in self._hidden

    def unfold_to(self, project: Project, activity_id: str) -> None:
        parents = {summary.id: summary.parent for summary in project.outline}
        parent = project.activity(activity_id).parent
        while parent is not None:
            self.folded.discard(parent)
            parent = parents[parent]

    def within(self, heading: Heading) -> Iterator[Row]:
        """Every row under a heading that passes the filter, folded away or not."""
        for row in self._children.get(heading.id, ()):
            yield row
            if isinstance(row, Heading):
                yield from self.within(row)

    def update(self, project: Project) -> None:
        ids = list(project.index)
        outline = project.outline if self._has_outline and not self._ranks else ()
        parents = [each.parent for each in project.activities] if outline else None
        source = (ids, outline, parents, set(self.folded))
        if source == self._built_from:
            return
        if self._ranks and len(ids) == len(self._ids):
            self._ranks = {
                new: self._ranks[key]
                for old, new in zip(self._ids, ids, strict=True)
                if (key := new if new in self._ranks else old) in self._ranks
            }
        self._built_from, self._ids, self.depths = source, ids, {}
        shown = [each for each in ids if each not in self._hidden]
        if outline:
            self._group(project, shown)
            self.rows = list(self._walk(None, 0))
        else:
            self.rows = [*sorted(shown, key=lambda each: self._ranks.get(each, len(ids)))]
        self.places = {row: place for place, row in enumerate(self.rows)}

    def _group(self, project: Project, shown: list[str]) -> None:
        """A summary stands where its first activity does, and an empty one last."""
        parents = {summary.id: summary.parent for summary in project.outline}
        children: defaultdict[str | None, dict[Row, None]] = defaultdict(dict)
        members: list[tuple[Row, str | None]] = [
            (each, project.activity(each).parent) for each in shown
        ]
        if not self._hidden:
            members += [(Heading(each), parent) for each, parent in parents.items()]
        for row, parent in members:
            while row not in children[parent]:
                children[parent][row] = None
                if parent is not None:
                    row, parent = Heading(parent), parents[parent]
        self._children = children

    def _walk(self, parent: str | None, depth: int) -> Iterator[Row]:
        for row in self._children.get(parent, ()):
            self.depths[row] = depth
            yield row
            if isinstance(row, Heading) and row.id not in self.folded:
                yield from self._walk(row.id, depth + 1)
