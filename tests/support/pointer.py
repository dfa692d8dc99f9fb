"""Real mouse events and pixels, for views that paint themselves."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

LEFT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
ALT = Qt.KeyboardModifier.AltModifier


def shown(qtbot, widget, width=1100, height=500):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    widget.activateWindow()
    widget.setFocus()
    QApplication.processEvents()
    return widget


def click(widget, at, modifier=PLAIN):
    QTest.mouseClick(widget, LEFT, modifier, at.toPoint())


def double_click(widget, at):
    click(widget, at)
    QTest.mouseDClick(widget, LEFT, PLAIN, at.toPoint())
    QTest.mouseRelease(widget, LEFT, PLAIN, at.toPoint())


def hold(widget, start, end, button=LEFT, modifier=PLAIN):
    """Press and move, without letting go."""
    QTest.mousePress(widget, button, modifier, start.toPoint())
    for point in ((start + end) / 2, end):
        QTest.mouseMove(widget, point.toPoint())
    QApplication.processEvents()


def release(widget, at, button=LEFT):
    QTest.mouseRelease(widget, button, PLAIN, at.toPoint())


def drag(widget, start, end, button=LEFT, modifier=PLAIN):
    hold(widget, start, end, button, modifier)
    release(widget, end, button)


def turn_wheel(widget, at, notches, modifier=PLAIN):
    turn, no_button = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, QPointF(), QPoint(), turn, no_button, modifier, phase, False)
    QApplication.sendEvent(widget, event)


def choose_from_menu(widget, at, words):
    point = at.toPoint()
    reason = QContextMenuEvent.Reason.Mouse
    QApplication.sendEvent(widget, QContextMenuEvent(reason, point, widget.mapToGlobal(point)))
    menu = QApplication.activePopupWidget()
    action = next(each for each in menu.actions() if words in each.text().replace("&", ""))
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())


def tooltip_at(widget, at):
    point = at.toPoint()
    event = QHelpEvent(QHelpEvent.Type.ToolTip, point, widget.mapToGlobal(point))
    QApplication.sendEvent(widget, event)
    words = QToolTip.text()
    QToolTip.hideText()
    return words


def pixels(widget, area=None):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_ARGB32)
    if area is not None:
        image = image.copy(area.toRect())
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1).copy()


def count_of(colour, widget, area=None):
    return int((pixels(widget, area) == colour.rgba()).sum())
