"""Working a grid as a user does, with keys and the mouse."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

Key = Qt.Key
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
PLAIN = Qt.KeyboardModifier.NoModifier


def shown(qtbot, widget, size=None):
    qtbot.addWidget(widget)
    if size:
        widget.resize(*size)
    widget.show()
    widget.activateWindow()
    qtbot.waitUntil(widget.isActiveWindow)
    return widget


def press(key, modifier=PLAIN):
    QTest.keyClick(QApplication.focusWidget(), key, modifier)


def type_in(text):
    """A tab is the Tab key and a line end is Enter."""
    for each in text:
        press({"\t": Key.Key_Tab, "\n": Key.Key_Return}.get(each, each))


def retype(field, text):
    field.setFocus()
    field.selectAll()
    press(Key.Key_Delete)
    type_in(text)


def place_of(grid, title):
    return [column.title for column in grid.sheet.columns].index(title)


def click(grid, row, title, modifier=PLAIN):
    index = grid.sheet.index(row, place_of(grid, title))
    grid.scrollTo(index)
    grid.setFocus()
    centre = grid.visualRect(index).center()
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, modifier, centre)


def click_title(grid, title):
    header, place = grid.horizontalHeader(), place_of(grid, title)
    point = header.rect().center()
    point.setX(header.sectionViewportPosition(place) + header.sectionSize(place) // 2)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, PLAIN, point)


def push(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def paste(text):
    QApplication.clipboard().setText(text)
    press(Key.Key_V, CTRL)


def copied():
    press(Key.Key_C, CTRL)
    return QApplication.clipboard().text()


def texts(grid, title):
    place = place_of(grid, title)
    return [grid.sheet.cell(row, place).text for row in range(len(grid.sheet.rows))]


def modes(project, activity_id):
    return [(mode.duration, mode.cost) for mode in project.activity(activity_id).modes]


def has_colour(widget, colour):
    image = widget.grab().toImage()
    return colour.rgb().to_bytes(4, "little") in bytes(image.constBits())
