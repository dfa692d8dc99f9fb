"""Summaries: which rows are headings over others, and what their links mean."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from crashdesk.formats.summary_links import Ends, SummaryLinks
from crashdesk.formats.tables.cells import figure_in, is_blank, parse_span, shown
from crashdesk.formats.tables.entries import Entry
from crashdesk.formats.tables.links import check_link_count
from crashdesk.formats.tables.remarks import listed
from crashdesk.formats.tables.table import Table
from crashdesk.model import CrashdeskError, Link, Project
from crashdesk.schedule import Schedule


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


def between_activities(table: Table, project: Project, links: list[Link]) -> list[Link]:
    """Replace each link of a summary by links of the activities of ``project`` beneath it."""
    parents = {each.id: each.parent for each in project.outline if each.parent}
    parents |= {each.id: each.parent for each in project.activities if each.parent}
    members: defaultdict[str, list[str]] = defaultdict(list)
    for activity in project.activities:
        for key in (activity.id, *_ancestors(activity.id, parents)):
            members[key].append(activity.id)
    wide: SummaryLinks[Link] = SummaryLinks()
    plain, approximated = [], []
    for link in links:
        before, after = link.predecessor, link.successor
        ends = Ends(members[before], members[after], link.type)
        if before in project.index and after in project.index:
            plain.append(link)
            if link.type == "FS" and link.lag >= 0 <= link.lag_percent:
                wide.add_sequence(before, after)
        elif before in _ancestors(after, parents) or after in _ancestors(before, parents):
            table.remarks.fault(f"{before} and {after} are linked, but one lies in the other.")
        else:
            wide.add(link, ends)
            if ends.leaves_a_summary_start or (link.lag_percent and ends.predecessors[1:]):
                approximated.append(f"{before} > {after}")
    table.remarks.raise_faults()

    def early_starts() -> dict[str, int]:
        starts = Schedule.baseline(replace(project, links=tuple(dict.fromkeys(plain)))).starts
        return dict(zip(project.index, starts, strict=True))

    for link, ends in wide.spread(early_starts):
        check_link_count(len(plain) + len(ends.predecessors) * len(ends.successors))
        pairs = product(ends.predecessors, ends.successors)
        plain += [replace(link, predecessor=before, successor=after) for before, after in pairs]
    if approximated:
        table.remarks.warn(
            "A link from a summary's start follows the activity that now starts first, and a "
            f"percent lag is a share of an activity, not of the summary: {listed(approximated)}."
        )
    return list(dict.fromkeys(plain))


def _ancestors(key: str, parents: dict[str, str]) -> list[str]:
    ancestors = []
    while key in parents:
        key = parents[key]
        ancestors.append(key)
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
