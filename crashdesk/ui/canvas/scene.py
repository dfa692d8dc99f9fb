"""Drawing any part of the network, at a level of detail that suits the scale."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from crashdesk.model import Link
from crashdesk.reports.analysis import driving_links
from crashdesk.schedule import Schedule
from crashdesk.ui.canvas import wording
from crashdesk.ui.canvas.diagram import Diagram
from crashdesk.ui.canvas.drawing import CENTRE, faded, width_of, write
from crashdesk.ui.canvas.nodes import NAMED, RADIUS, paint_node
from crashdesk.ui.canvas.routing import ARROW
from crashdesk.ui.canvas.sizes import HEIGHT, WIDTH
from crashdesk.ui.theme import look

_ALWAYS_ROUTED = 500
_LABELLED = 0.5
_DOT_GAP = 32
_MOST_SMOOTH_LINES = 1500
_OVERHANG = 40


class Scene:
    """``area`` is always in the diagram's own coordinates, and so is the painter."""

    def __init__(self, diagram: Diagram, schedule: Schedule) -> None:
        self.diagram = diagram
        self.schedule = schedule
        self._version = diagram.version
        self._boxes: dict[int, QRectF] = {}
        self._lines: dict[int, QLineF] = {}
        self._is_critical: NDArray[np.bool_] | None = None
        self._driving: dict[int, tuple[Link, ...]] = {}

    def show(self, schedule: Schedule) -> None:
        if schedule is not self.schedule:
            self.schedule, self._is_critical, self._driving = schedule, None, {}

    @property
    def is_critical(self) -> NDArray[np.bool_]:
        if self._is_critical is None:
            self._is_critical = np.equal(self.schedule.slack.total_floats, 0)
            for node in np.flatnonzero(self._is_critical).tolist():
                self._is_critical[node] = self.schedule.is_critical(node)
        return self._is_critical

    def is_routed(self, scale: float) -> bool:
        """Far out, the links of a large network are straight hairlines."""
        return scale >= NAMED or len(self.diagram.ends) <= _ALWAYS_ROUTED

    def paint_paper(self, painter: QPainter, area: QRectF, scale: float) -> None:
        painter.fillRect(area.adjusted(-1 / scale, -1 / scale, 1, 1), look.theme.canvas)
        if scale >= _LABELLED:
            xs, ys = (
                range(math.floor(first / _DOT_GAP) * _DOT_GAP, math.ceil(last) + 1, _DOT_GAP)
                for first, last in ((area.left(), area.right()), (area.top(), area.bottom()))
            )
            painter.setPen(QPen(faded(look.theme.border, 0.7), 1 / scale))
            painter.drawPoints([QPointF(x, y) for x in xs for y in ys])

    def paint_links(
        self, painter: QPainter, area: QRectF, scale: float, *, is_for_print: bool = False
    ) -> None:
        """All links alike. This depends on the diagram only, so it outlasts many schedules."""
        links = self.diagram.links_near(_with_overhang(area)).tolist()
        colour = look.theme.link
        if self.is_routed(scale):
            self.draw_links(painter, links, colour, scale, 1.2 if is_for_print else 1)
        else:
            painter.setRenderHint(
                QPainter.RenderHint.Antialiasing, len(self.diagram.ends) <= _MOST_SMOOTH_LINES
            )
            self._draw_hairlines(painter, links, faded(colour, 0.4))

    def paint_schedule(self, painter: QPainter, area: QRectF, scale: float) -> None:
        """The critical path, the links' labels and the nodes."""
        area, diagram, theme = _with_overhang(area), self.diagram, look.theme
        is_critical = self.is_critical
        links, nodes = diagram.links_near(area), diagram.nodes_in(area)
        on_path = self._on_critical_path(links)
        if self.is_routed(scale):
            self.draw_links(painter, on_path, theme.critical, scale, 2.2)
        else:
            self._draw_hairlines(painter, on_path, theme.critical)
        if scale >= NAMED:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if scale >= _LABELLED:
                self._draw_labels(painter, links.tolist())
            for node in nodes.tolist():
                paint_node(painter, self.schedule, node, diagram.rect(node), scale)
            return
        is_changed = np.array(self.schedule.modes, np.bool_)[nodes]
        plain = theme.baseline
        self.draw_blocks(painter, nodes[~is_critical[nodes] & ~is_changed], plain, scale)
        self.draw_blocks(painter, nodes[~is_critical[nodes] & is_changed], theme.crashed, scale)
        self.draw_blocks(painter, nodes[is_critical[nodes]], theme.critical, scale)
        if scale * HEIGHT >= 5:
            painter.setBrush(theme.crashed_soft)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for node in nodes[is_changed].tolist():
                saved = wording.saving(self.schedule, node)
                tip, middle = 26 if saved > 0 else -26, diagram.rect(node).center()
                corners = (QPointF(-32, -tip), QPointF(32, -tip), QPointF(0, tip))
                if saved:
                    painter.drawConvexPolygon(QPolygonF(corners).translated(middle))

    def draw_blocks(
        self, painter: QPainter, nodes: NDArray[np.intp], colour: QColor, scale: float
    ) -> None:
        """Nodes as plain shapes, never too small to see."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(colour, 0) if scale * HEIGHT < 2 else Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        self._forget_old_shapes()
        if not self._boxes:
            corners = enumerate(self.diagram.corners.tolist())
            self._boxes = {node: QRectF(x, y, WIDTH, HEIGHT) for node, (x, y) in corners}
        if len(nodes):
            painter.drawRects([self._boxes[node] for node in nodes.tolist()])

    def draw_rings(
        self, painter: QPainter, nodes: Iterable[int], colour: QColor, scale: float, width: float
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, width / scale))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        gap = 3 / scale
        for node in nodes:
            ring = self.diagram.rect(node).adjusted(-gap, -gap, gap, gap)
            painter.drawRoundedRect(ring, RADIUS + gap, RADIUS + gap)

    def draw_links(
        self, painter: QPainter, links: list[int], colour: QColor, scale: float, width: float
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        # Qt has a far quicker way for pens of one pixel.
        pen = QPen(colour, max(width, 0.7 * width / scale) if width > 1 else 1)
        pen.setCosmetic(width <= 1)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for link in links:
            painter.drawPath(self.diagram.route(link).path)
        if scale >= NAMED:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            side = 3 + width * 0.7
            head = QPolygonF([QPointF(), QPointF(-ARROW - 1, -side), QPointF(-ARROW - 1, side)])
            for link in links:
                painter.drawConvexPolygon(head.translated(*self.diagram.ends[link][2:]))

    def _draw_hairlines(self, painter: QPainter, links: list[int], colour: QColor) -> None:
        self._forget_old_shapes()
        lines, ends = self._lines, self.diagram.ends
        lines.update({link: QLineF(*ends[link]) for link in links if link not in lines})
        painter.setPen(QPen(colour, 0))
        if links:
            painter.drawLines([lines[link] for link in links])

    def _draw_labels(self, painter: QPainter, links: list[int]) -> None:
        theme, timeline = look.theme, self.schedule.network.timeline
        for number in links:
            link = self.diagram.project.links[number]
            if link.type != "FS" or link.lag or link.lag_percent:
                label = wording.link_label(timeline, link)
                pill = QRectF(0, 0, width_of(label, 9) + 8, 14)
                pill.moveCenter(self.diagram.route(number).middle - QPointF(ARROW / 2, 0))
                painter.setPen(QPen(theme.border, 0))
                painter.setBrush(theme.surface)
                painter.drawRoundedRect(pill, 7, 7)
                write(painter, pill, label, theme.text, 9, CENTRE)

    def _on_critical_path(self, links: NDArray[np.intp]) -> list[int]:
        sources, targets = self.diagram.sources, self.diagram.targets
        links = links[self.is_critical[sources[links]] & self.is_critical[targets[links]]]
        driving, all_links = self._driving, self.schedule.project.links
        for node in set(targets[links].tolist()) - driving.keys():
            driving[node] = driving_links(self.schedule, node)
        pairs = zip(links.tolist(), targets[links].tolist(), strict=True)
        return [link for link, node in pairs if all_links[link] in driving[node]]

    def _forget_old_shapes(self) -> None:
        if self._version != self.diagram.version:
            self._version, self._boxes, self._lines = self.diagram.version, {}, {}


def _with_overhang(area: QRectF) -> QRectF:
    return area.adjusted(-_OVERHANG, -_OVERHANG / 4, _OVERHANG, _OVERHANG / 4)
