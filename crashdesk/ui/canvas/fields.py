"""The two text fields that float over the network: a name being edited, and the search."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit

from crashdesk.ui import text
from crashdesk.ui.canvas.drawing import font
from crashdesk.ui.canvas.nodes import NAME_BOX
from crashdesk.ui.canvas.surface import Surface

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Field(QLineEdit):
    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self._surface = surface
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()

    def dismiss(self) -> None:
        if self.hasFocus():
            self._surface.setFocus()
        self.hide()

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)
        # Keys that the field has no use for must not reach the network under it.
        event.accept()


class NameField(_Field):
    """Enter, or a click elsewhere, keeps the name. Esc drops it."""

    named = Signal(str, str)

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self._id: str | None = None
        self.setFont(font(13, True))
        self.setPlaceholderText("Name")
        self.setAccessibleName("Name of the activity")
        self.returnPressed.connect(self.commit)
        surface.moved.connect(self._follow)
        surface.document.changed.connect(self._dismiss_if_gone)
        surface.document.replaced.connect(self.dismiss)

    def begin(self, activity_id: str) -> None:
        self._id = activity_id
        self.setText(self._surface.document.project.activity(activity_id).name)
        self.selectAll()
        self._follow()
        self.show()
        self.setFocus()

    def commit(self) -> None:
        activity_id = self._id
        self.dismiss()
        if activity_id is not None and self.isModified():
            self.named.emit(activity_id, self.text().strip())

    def dismiss(self) -> None:
        self._id = None
        super().dismiss()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        stays = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if self._id is not None and event.reason() not in stays:
            self.commit()

    def _follow(self) -> None:
        if self._id is not None:
            node, scale = self._surface.node_rect(self._id), self._surface.camera.scale
            box = QRect(0, 0, max(round(node.width()) - 8, 150), self.sizeHint().height())
            middle = node.center().toPoint()
            middle.setY(round(node.top() + NAME_BOX.center().y() * scale))
            box.moveCenter(middle)
            self.setGeometry(box)

    def _dismiss_if_gone(self) -> None:
        if self._id is not None and self._id not in self._surface.document.project.index:
            self.dismiss()


class FindField(_Field):
    """Shows the first match as one types. Enter goes on to the next, Shift+Enter back."""

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self._place = 0
        self._tally = text.plain_label(parent=self)
        self._tally.setEnabled(False)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addWidget(self._tally, alignment=Qt.AlignmentFlag.AlignRight)
        self.setPlaceholderText("Find by name or id")
        self.setAccessibleName("Find an activity")
        self.setTextMargins(0, 0, 72, 0)
        self.resize(280, self.sizeHint().height())
        self.textEdited.connect(self._search)
        surface.moved.connect(self._follow)

    def begin(self) -> None:
        self._follow()
        self.show()
        self.selectAll()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER:
            is_back = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._go_to(self._place + (-1 if is_back else 1))
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        self._go_to(0)

    def _go_to(self, place: int) -> None:
        document, wanted = self._surface.document, self.text().strip().casefold()
        matches = [
            each.id
            for each in (document.project.activities if wanted else ())
            if wanted in each.name.casefold() or wanted in each.id.casefold()
        ]
        matches.sort(key=lambda key: key.casefold() != wanted)
        if matches:
            self._place = place % len(matches)
            self._tally.setText(f"{self._place + 1} of {len(matches)}")
            document.reveal(matches[self._place])
        else:
            self._tally.setText("No match" if wanted else "")

    def _follow(self) -> None:
        self.move(self._surface.width() - self.width() - 10, 10)
