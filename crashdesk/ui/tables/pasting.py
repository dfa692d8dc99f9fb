"""Pasting a table that has a header: columns go by their titles, and rows by their ids."""

from collections.abc import Sequence
from dataclasses import replace

from crashdesk.formats.tables.cells import parse_list
from crashdesk.formats.tables.vocabulary import column_for
from crashdesk.formats.tables.words import TOTALS, fold
from crashdesk.model import Group, Project
from crashdesk.model.limits import MAX_MODES
from crashdesk.ui.sheets import activity_sheet
from crashdesk.ui.sheets.activity_entry import Change, field_of
from crashdesk.ui.sheets.activity_sheet import NAME, NEEDS, PAYMENT, PREDECESSORS
from crashdesk.ui.sheets.clipboard import Block
from crashdesk.ui.sheets.listing import id_column
from crashdesk.ui.sheets.sheet import Column

_MOST_ROWS_ABOVE_A_HEADER = 5


def has_header(block: Block) -> bool:
    return len(block) > 1 and any(map(_is_header, block[:_MOST_ROWS_ABOVE_A_HEADER]))


def columns_of(block: Block, project: Project) -> list[Column] | None:
    """The table's own column for each of the block's. None if the block has another shape."""
    unit = project.clock.user_unit
    plain = (
        id_column(project, is_editable=True),
        *(NAME, PREDECESSORS, PAYMENT, NEEDS),
        activity_sheet.calendar_column(project),
        activity_sheet.group_column(project),
    )
    by_role = {column.key: column for column in plain}
    columns = []
    for meaning in map(column_for, block[0]):
        role, mode = meaning.role, meaning.mode
        if meaning.unit not in (None, unit) or "thousands" in meaning.notions:
            return None
        if role in ("duration", "cost") and (mode is None or 0 < mode <= MAX_MODES):
            columns.append(activity_sheet.mode_column(role, (mode or 1) - 1, unit))
        elif role in by_role and mode is None:
            columns.append(by_role[role])
        else:
            return None
    has_totals = any(fold(cell) in TOTALS for cell in block[-1][:2])
    is_ragged = any(any(row[len(columns) :]) for row in block)
    if has_totals or is_ragged or len(set(columns)) < len(columns):
        return None
    return columns


def changes_by_id(project: Project, columns: Sequence[Column], rows: Block) -> list[Change]:
    """A row whose id is known changes that activity, and any other row adds one."""
    keys = [column.key for column in columns]
    changes: list[Change] = []
    unclaimed, size = dict(project.index), len(project.activities)
    for row in filter(any, rows):
        place = unclaimed.pop(dict(zip(keys, row, strict=False)).get("id", ""), size)
        is_new = place == size
        size += is_new
        changes += [
            Change(place, column, text)
            for column, text in zip(columns, row, strict=False)
            if text or not (is_new or field_of(column)[0] == "id")
        ]
    return changes


def with_groups_of(project: Project, changes: Sequence[Change]) -> Project:
    """A table defines its groups just by naming them."""
    known = {group.name.casefold() for group in project.groups}
    new = {
        name.casefold(): Group(name)
        for change in changes
        if change.column.key == "group" and change.text.casefold() not in known
        for name in parse_list(change.text)
        if name.casefold() not in known
    }
    return replace(project, groups=(*project.groups, *new.values())) if new else project


def _is_header(row: Sequence[str]) -> bool:
    titles = [cell for cell in row if cell]
    roles = [role for title in titles if len(title) > 1 and (role := column_for(title).role)]
    has_figures = any(title[0].isdigit() for title in titles)
    # "Start" and "End" are common names for activities.
    telling = set(roles) - {"start", "finish"}
    return len(telling) > 1 and 2 * len(roles) >= len(titles) and not has_figures
