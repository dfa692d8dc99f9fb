"""Summaries: which rows are headings over others, and what their links mean."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from crashdesk.formats.tables.cells import figure_in, is_blank, parse_span, shown
from crashdesk.formats.tables.entries import Entry
from crashdesk.formats.tables.links import Wait, check_link_count
from crashdesk.formats.tables.remarks import listed
from crashdesk.formats.tables.table import Table
from crashdesk.model import CrashdeskError
from crashdesk.model.limits import MAX_NESTING


def find_parents(table: Table, entries: Sequence[Entry]) -> dict[str, str]:
    """The summary over each entry that has one: by outline level, WBS code, id or indentation."""
    if (place := table.place("outline-level")) is not None:
        levels = table.parsed(place, _level)
        return _by_level(entries, [levels[entry.row] or 0 for entry in entries])
    if (place := table.place("wbs")) is not None:
        parents = _by_code(entries, [table.peek(place)[entry.row] for entry in entries])
        if parents:
            table.texts(place)
            return parents
    parents = _by_code(entries, [entry.id for entry in entries])
    for place in table.places("id", "name"):
        cells = (table.rows[entry.row][place] for entry in entries)
        indents = [(len(cell) - len(cell.lstrip())) // 2 for cell in cells]
        parents = parents or _by_level(entries, indents)
    # These are only hints. A row with a duration of its own may be work, unless a planning
    # program, which also writes dates, has summed it up.
    if parents and table.places("start") and table.places("finish"):
        return parents
    durations = table.peek(table.places("duration")[0])
    headings = {entry.id for entry in entries if is_blank(durations[entry.row])}
    return {child: parent for child, parent in parents.items() if parent in headings}


def between_activities(table: Table, waits: list[Wait], parents: dict[str, str]) -> list[Wait]:
    """Replace each link of a summary by links of the activities beneath it."""
    summaries = set(parents.values())
    members: defaultdict[str, list[str]] = defaultdict(list)
    for child in parents.keys() - summaries:
        for ancestor in _ancestors(child, parents):
            members[ancestor].append(child)
    order = {key: place for place, key in enumerate(parents)}
    in_sequence = [
        (wait.on.id, wait.successor)
        for wait in waits
        if wait.on.type == "FS" and not wait.on.percent and not _is_overlap(wait)
    ]
    before, after = defaultdict(set), defaultdict(set)
    for first, second in in_sequence:
        before[second].add(first)
        after[first].add(second)

    @cache
    def edge(key: str, at_start: bool) -> list[str]:
        """The members that no other member precedes (or follows). The rest are bound by them."""
        neighbours = before if at_start else after
        inside = set(members.get(key, [key]))
        found = [each for each in inside if inside.isdisjoint(neighbours[each])]
        return sorted(found or inside, key=lambda each: order.get(each, 0))

    result, approximated = [], []
    for wait in waits:
        successor, on = wait
        if successor not in summaries and on.id not in summaries:
            result.append(wait)
            continue
        if on.id in _ancestors(successor, parents) or successor in _ancestors(on.id, parents):
            table.remarks.fault(f"{on.id} and {successor} are linked, but one lies in the other.")
            continue
        sources = edge(on.id, on.type[0] == "S")
        targets = edge(successor, on.type[1] == "S")
        is_exact = not (on.percent and on.id in summaries)
        if (
            not is_exact
            or (on.type[0] == "S" and sources[1:])
            or (on.type[1] == "F" and targets[1:])
        ):
            approximated.append(f"{on.id} > {successor}")
        check_link_count(len(result) + len(sources) * len(targets))
        result += [Wait(target, on._replace(id=each)) for target in targets for each in sources]
    if approximated:
        table.remarks.warn(
            "These links of summaries were applied to each first or last activity beneath them, "
            f"which may shift dates: {listed(approximated)}."
        )
    return result


def _is_overlap(wait: Wait) -> bool:
    return wait.on.lag is not None and wait.on.lag.amount < 0


def _ancestors(key: str, parents: dict[str, str]) -> list[str]:
    ancestors = []
    while key in parents:
        key = parents[key]
        ancestors.append(key)
        if len(ancestors) > MAX_NESTING:
            raise CrashdeskError(f"The outline is more than {MAX_NESTING} levels deep.")
    return ancestors


def _level(text: str) -> int:
    level = parse_span(text).amount if figure_in(text) else -1
    if level < 0 or level.denominator > 1:
        raise CrashdeskError(f"{shown(text)} is not an outline level, such as 1 or 2.")
    return int(level)


def _by_level(entries: Sequence[Entry], levels: list[int]) -> dict[str, str]:
    if all(first == second for first, second in pairwise(levels)):
        return {}
    parents = {}
    above: list[tuple[int, str]] = []
    for entry, level in zip(entries, levels, strict=True):
        while above and above[-1][0] >= level:
            above.pop()
        if above:
            parents[entry.id] = above[-1][1]
        above.append((level, entry.id))
    return parents


def _by_code(entries: Sequence[Entry], codes: list[str]) -> dict[str, str]:
    """1.2.1 lies under 1.2, and 1.2 under 1 or 1.0."""
    if len(set(codes)) < len(codes) or not any("." in code for code in codes):
        return {}
    codes = [code.rstrip(".").removesuffix(".0") for code in codes]
    ids = {code: entry.id for code, entry in zip(codes, entries, strict=True) if code}
    return {
        entry.id: ids[parent]
        for entry, code in zip(entries, codes, strict=True)
        if (parent := code.rpartition(".")[0]) in ids
    }
