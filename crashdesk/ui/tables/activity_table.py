"""The activity table."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QMenu, QVBoxLayout, QWidget

from crashdesk.model import edits
from crashdesk.ui import text as words
from crashdesk.ui.document import Document
from crashdesk.ui.editors import ActivityDialog, ModeRuleDialog
from crashdesk.ui.icons import icon
from crashdesk.ui.sheets.activity_entry import new_activity
from crashdesk.ui.sheets.activity_sheet import ActivitySheet
from crashdesk.ui.sheets.clipboard import Block
from crashdesk.ui.sheets.listing import ListingGrid
from crashdesk.ui.sheets.panel import EditableGridPanel, GridNote, bar, tool_button
from crashdesk.ui.tables import pasting

_NAME_PLACE = 1


class ActivityTable(EditableGridPanel):
    grid: "_ActivityGrid"

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.sheet = ActivitySheet(document)
        self.grid = _ActivityGrid(self.sheet, self)
        self.grid.setAccessibleName("Activities")
        self.grid.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusProxy(self.grid)
        self.note = GridNote(self.grid, self._advice)
        self.note.setContentsMargins(8, 4, 8, 4)
        self._tally = words.plain_label()
        self._tally.setProperty("role", "muted")
        self._fold_buttons = (
            tool_button("up", "Show only the top summaries", self.grid.fold_all, "Collapse"),
            tool_button("down", "Show every activity", self.grid.unfold_all, "Expand"),
        )
        tools = bar(
            self.grid.filter_box,
            self._tally,
            None,
            *self._fold_buttons,
            tool_button("add", "Type a new activity in the last row", self.add_activity, "Add"),
            tool_button("rule", "Make faster modes by rule", self.grid.open_rule, "Modes by rule…"),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(tools)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.note)
        self.sheet.refreshed.connect(self._restate)

    def refresh(self) -> None:
        self.sheet.catch_up()

    def add_activity(self) -> None:
        self.catch_up()
        self.grid.finish_editing()
        self.grid.start_editing(len(self.sheet.rows), _NAME_PLACE)

    def rename(self) -> None:
        self.grid.start_editing(max(self.grid.currentIndex().row(), 0), _NAME_PLACE)

    def find_activity(self) -> None:
        self.grid.filter_box.setFocus()
        self.grid.filter_box.selectAll()

    def duplicate(self) -> None:
        self.grid.duplicate()

    def _restate(self) -> None:
        project = self.sheet.project
        total, hidden = len(project.activities), self.sheet.arrangement.num_hidden
        tally = words.count(total, "activity", "activities")
        if hidden:
            tally = f"{words.number(total - hidden)} of {tally}"
        self._tally.setText(f" {tally} · durations in {project.clock.user_unit}s")
        for button in self._fold_buttons:
            button.setVisible(bool(project.outline))

    def _advice(self) -> str:
        if not self.sheet.project.activities:
            return (
                "Type a name in the first row, then Tab across and Enter for the next. Or paste "
                "a table from a spreadsheet, with or without its header."
            )
        return "" if self.sheet.rows else "No activity matches the filter."


class _ActivityGrid(ListingGrid):
    sheet: ActivitySheet

    def paste_block(self, block: Block) -> None:
        if not pasting.has_header(block):
            super().paste_block(block)
            return
        project = self.sheet.project
        if columns := pasting.columns_of(block, project):
            changes = pasting.changes_by_id(project, columns, block[1:])
            self.sheet.take(pasting.with_groups_of(project, changes), changes, "Paste")

    def insert_activity(self) -> None:
        project, key = self.sheet.project, self.sheet.key_at(self.currentIndex().row())
        place = project.index[key] if isinstance(key, str) else len(project.activities)
        parent = project.activities[place].parent if isinstance(key, str) else None
        new = new_activity(project, edits.free_ids(project)[0], parent)
        activities = (*project.activities[:place], new, *project.activities[place:])
        if self.sheet.edit("Add activity", replace(project, activities=activities)):
            self.start_editing(self.sheet.arrangement.places[new.id], _NAME_PLACE)

    def duplicate(self) -> None:
        """Copy the selected activities, with the links among them, to the end."""
        project, ids = self.sheet.project, self.sheet.ids_in(self.selected_rows())
        new_ids = dict(zip(ids, edits.free_ids(project, len(ids)), strict=True))
        larger = edits.add(
            project,
            [replace(project.activity(old), id=new) for old, new in new_ids.items()],
            [
                replace(link, predecessor=new_ids[first], successor=new_ids[last])
                for link in project.links
                if (first := link.predecessor) in new_ids and (last := link.successor) in new_ids
            ],
        )
        if ids and self.sheet.edit("Duplicate", larger):
            self.sheet.document.select(new_ids.values())

    def open_rule(self) -> None:
        ModeRuleDialog(self.sheet.document, self).open_once()

    def fold_all(self) -> None:
        self.sheet.arrangement.folded = {summary.id for summary in self.sheet.project.outline}
        self.sheet.refresh()

    def unfold_all(self) -> None:
        self.sheet.arrangement.folded = set()
        self.sheet.refresh()

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(icon("add"), "Insert activity above", self.insert_activity)
        if self.sheet.document.selection:
            menu.addAction(icon("duplicate"), "Duplicate", self.duplicate)
            menu.addAction(icon("remove"), "Remove activities", self._remove)
            menu.addAction(icon("rule"), "Modes by rule…", self.open_rule)
            menu.addAction(icon("settings"), "Activity settings…", self._open_settings)
        menu.addSeparator()
        super().fill_menu(menu)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Insert and not event.modifiers():
            self.insert_activity()
        else:
            super().keyPressEvent(event)

    def _remove(self) -> None:
        self.sheet.remove(self.selected_rows())

    def _open_settings(self) -> None:
        ActivityDialog(self.sheet.document, self).open_once()
