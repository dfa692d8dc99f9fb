"""Drawing one activity: the textbook box, with less in it the smaller it is on screen."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from crashdesk.schedule import Schedule
from crashdesk.ui import text
from crashdesk.ui.canvas import wording
from crashdesk.ui.canvas.drawing import CENTRE, LEFT, RIGHT, fitted, width_of, write
from crashdesk.ui.canvas.sizes import HEIGHT, WIDTH
from crashdesk.ui.theme import look

RADIUS = 7
#: Below these scales a node shows only its name, and then nothing.
DETAILED, NAMED = 0.62, 0.28
NAME_BOX = QRectF(8, 22, WIDTH - 16, 20)

_STRIP = 19
_PADDING = 8


def paint_node(
    painter: QPainter, schedule: Schedule, index: int, box: QRectF, scale: float
) -> None:
    theme, activity = look.theme, schedule.project.activities[index]
    is_critical, change = schedule.is_critical(index), wording.change_label(schedule, index)
    fill = theme.crashed_soft if change else theme.surface
    painter.setPen(Qt.PenStyle.NoPen)
    # An outline made of two fills is drawn several times faster than one made by a wide pen.
    edge = max(2.5, 2 / scale) if is_critical else max(1, 1 / scale)
    painter.setBrush(theme.critical if is_critical else theme.border)
    painter.drawRoundedRect(box, RADIUS, RADIUS)
    painter.setBrush(theme.rest if activity.actual_finish else fill)
    inner = max(RADIUS - edge, 0)
    painter.drawRoundedRect(box.adjusted(edge, edge, -edge, -edge), inner, inner)
    is_milestone = not activity.modes[schedule.modes[index]].duration
    mark = "✓ " if activity.actual_finish else "◆ " if is_milestone else ""
    if scale >= DETAILED:
        _paint_details(painter, schedule, index, box, mark + activity.label, change)
    else:
        _paint_name(painter, box, f"{change[:2]}{mark}{activity.label}", 26 if scale < 0.42 else 20)


def _paint_name(painter: QPainter, box: QRectF, name: str, pixels: int) -> None:
    room, colour = WIDTH - 2 * _PADDING, look.theme.text
    first, _ = fitted(name, pixels, False, room)
    cut = first.rfind(" ") if first != name else -1
    lines = [first] if cut < 3 else [first[:cut], " ".join(name.split())[cut + 1 :]]
    height = pixels * 1.2
    top = box.center().y() - len(lines) * height / 2
    for number, line in enumerate(lines):
        row = QRectF(box.x() + _PADDING, top + number * height, room, height)
        write(painter, row, line, colour, pixels, CENTRE)


def _paint_details(
    painter: QPainter, schedule: Schedule, index: int, box: QRectF, name: str, change: str
) -> None:
    theme, timeline = look.theme, schedule.network.timeline
    activity = schedule.project.activities[index]
    mode = activity.modes[schedule.modes[index]]
    left, room = box.x() + _PADDING, WIDTH - 2 * _PADDING
    painter.setPen(QPen(theme.grid, 0))
    for y in (box.top() + _STRIP + 1, box.bottom() - _STRIP - 1):
        painter.drawLine(QLineF(left, y, left + room, y))

    start, finish, late_start, late_finish = wording.times(schedule, index)
    total_float, is_critical = schedule.slack.total_floats[index], schedule.is_critical(index)
    slack = "Critical" if is_critical else f"Float {text.number(timeline.in_units(total_float))}"
    work = text.work(timeline, mode.duration)
    strips = (
        (box.top() + 2, start, work, finish, False),
        (box.bottom() - _STRIP - 1, late_start, slack, late_finish, is_critical),
    )
    for top, first, middle, last, is_loud in strips[: 1 if activity.actual_finish else 2]:
        strip = QRectF(left, top, room, _STRIP - 1)
        pixels = 9 if timeline.has_dates else 11
        side = write(painter, strip, first, theme.muted, pixels, LEFT)
        side = max(side, write(painter, strip, last, theme.muted, pixels, RIGHT)) + 2
        strip.adjust(side, 0, -side, 0)
        colour, pixels = theme.critical if is_loud else theme.text, 11
        while pixels > 8 and width_of(middle, pixels, is_loud) > strip.width():
            pixels -= 1
        write(painter, strip, middle, colour, pixels, CENTRE, is_bold=is_loud)
    if activity.actual_finish:
        write(painter, QRectF(left, strips[1][0], room, _STRIP), "Finished", theme.good, 11, CENTRE)

    pixels = 13 if width_of(name, 13, True) <= room else 11
    write(painter, NAME_BOX.translated(box.topLeft()), name, theme.text, pixels, is_bold=True)
    line = QRectF(left, box.top() + HEIGHT / 2 + 2, room, 16)
    if change:
        taken = write(painter, line, change, theme.crashed, 10, RIGHT, is_bold=True)
        line.adjust(0, 0, -taken - 4, 0)
    cost = text.money(mode.cost, schedule.project.currency) if mode.cost and not change else ""
    parts = [activity.id if activity.name else "", wording.mode_name(schedule, index), cost]
    if width_of(" · ".join(parts), 10) > line.width():
        parts.pop()
    write(painter, line, " · ".join(filter(None, parts)), theme.muted, 10)
