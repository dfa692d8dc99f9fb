"""Links that are listed apart from the activities: on another sheet, or in a table above."""

from collections import defaultdict
from dataclasses import replace

from crashdesk.formats.tables.cells import is_blank, shown
from crashdesk.formats.tables.grid import Grid
from crashdesk.formats.tables.header import find_header
from crashdesk.formats.tables.vocabulary import LINK_ROLES, Role, column_for
from crashdesk.model import CrashdeskError

#: The columns of predecessor and successor, in the order in which they are looked for.
_ENDS: tuple[tuple[Role, Role], ...] = (
    ("predecessors", "successors"),
    ("predecessors", "id"),
    ("predecessors", "name"),
    ("from", "to"),
    ("id", "successors"),
)


def joined(grid: Grid, links: Grid) -> Grid | None:
    """``grid`` with a column of predecessors from ``links``.

    None if it has links already, or if ``links`` is not a list of links between its rows.
    """
    if not (waits := _predecessors_by_activity(links) if links.rows else {}):
        return None
    header = find_header(grid)
    roles = [column_for(text).role for text in header.texts]
    if any(role in LINK_ROLES for role in roles):
        return None
    width = grid.width
    rows = [row + [""] * (width - len(row)) for row in grid.rows]
    labels = (
        [row[place].strip().casefold() for row in rows[header.end :]]
        for place, role in enumerate(roles)
        if role in ("id", "name")
    )
    keys = max(labels, key=lambda column: len(waits.keys() & column), default=[])
    unknown = sorted(waits.keys() - set(keys))
    if len(unknown) * 2 >= len(waits):
        return None
    if unknown:
        raise CrashdeskError(f"The list of links names {shown(unknown[0])}, which is no activity.")
    cells = [""] * (header.end - 1) + ["predecessors"]
    cells += ["; ".join(waits.get(key, ())) for key in keys]
    return replace(grid, rows=[[*row, cell] for row, cell in zip(rows, cells, strict=True)])


def above_header(grid: Grid) -> Grid:
    start = find_header(grid).start if grid.rows else 0
    return Grid(grid.rows[:start], grid.numbers[:start], grid.separator)


def _predecessors_by_activity(links: Grid) -> dict[str, list[str]]:
    header = find_header(links)
    places: dict[Role | None, int] = {}
    for place, column in enumerate(map(column_for, header.texts)):
        places.setdefault("link-type" if column.notions == {"type"} else column.role, place)
    ends = next((pair for pair in _ENDS if places.keys() >= set(pair)), None)
    if ends is None:
        return {}

    def cell(row: list[str], role: Role) -> str:
        text = row[places[role]].strip() if places.get(role, len(row)) < len(row) else ""
        return "" if is_blank(text) else text

    unit = column_for(header.texts[places["lag"]]).unit if "lag" in places else None
    waits: defaultdict[str, list[str]] = defaultdict(list)
    for row in links.rows[header.end :]:
        before, after = (cell(row, role) for role in ends)
        kind, lag = cell(row, "link-type"), cell(row, "lag")
        if unit and lag[-1:].isdigit():
            lag += unit
        if lag and lag[0] not in "+-":
            lag = f"+{lag}"
        if before and after:
            detail = f" ({kind or 'FS'}{lag})" if kind or lag else ""
            waits[after.casefold()].append(before + detail)
    return dict(waits)
