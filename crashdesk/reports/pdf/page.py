"""One A4 landscape page. Coordinates are in points, from the top left corner."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from crashdesk.reports.pdf import colours
from crashdesk.reports.pdf.lettering import Lettering

WIDTH, HEIGHT = 842.0, 595.0
LEFT, RIGHT, TOP, BOTTOM = 36.0, 806.0, 36.0, 555.0

Point = tuple[float, float]
Align = Literal["left", "centre", "right"]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class _Text(NamedTuple):
    at: Point
    text: str
    size: float
    bold: bool
    colour: str


class _Shape(NamedTuple):
    points: Sequence[Point]
    is_closed: bool
    fill: str | None
    stroke: str | None
    width: float
    dashes: Sequence[float] | None


class Page:
    """Marks are drawn in the order in which they were added, over any charts."""

    def __init__(self, lettering: Lettering) -> None:
        self.lettering = lettering
        self._marks: list[_Text | _Shape] = []
        self._charts: list[tuple[Box, Callable[[Axes], None]]] = []

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 8,
        *,
        room: float = RIGHT - LEFT,
        align: Align = "left",
        bold: bool = False,
        colour: str = colours.TEXT,
    ) -> float:
        """One line, its middle at ``y``, cut to fit ``room``. Returns its width."""
        text = self.lettering.fit(text, room, size, bold)
        width = self.lettering.width(text, size, bold)
        x -= {"left": 0, "centre": width / 2, "right": width}[align]
        if text.strip():
            self._marks.append(_Text((x, y + 0.35 * size), text, size, bold, colour))
        return width

    def line(
        self,
        points: Sequence[Point],
        colour: str = colours.GRID,
        width: float = 0.5,
        dashes: Sequence[float] | None = None,
    ) -> None:
        self._marks.append(_Shape(points, False, None, colour, width, dashes))

    def polygon(
        self,
        points: Sequence[Point],
        fill: str | None,
        stroke: str | None = None,
        width: float = 0.5,
    ) -> None:
        self._marks.append(_Shape([*points, points[0]], True, fill, stroke, width, None))

    def box(
        self, box: Box, fill: str | None, stroke: str | None = None, width: float = 0.5
    ) -> None:
        left, top, right, bottom = box
        corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
        self.polygon(corners, fill, stroke, width)

    def chart(self, box: Box, draw: Callable[[Axes], None]) -> None:
        """``draw`` fills axes whose frame is ``box``. It must not show text that a user wrote."""
        self._charts.append((box, draw))

    def figure(self) -> Figure:
        figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72), dpi=72, facecolor="white")
        for (left, top, right, bottom), draw in self._charts:
            size = ((right - left) / WIDTH, (bottom - top) / HEIGHT)
            draw(figure.add_axes((left / WIDTH, 1 - bottom / HEIGHT, *size)))
        figure.add_artist(_Marks(self._marks, self.lettering))
        return figure


class _Marks(Artist):
    """Draws straight to the renderer: ten times faster than an artist for each mark, and no text
    is ever read as mathematics."""

    zorder = 10

    def __init__(self, marks: Sequence[_Text | _Shape], lettering: Lettering) -> None:
        super().__init__()
        self._marks, self._lettering = marks, lettering

    def draw(self, renderer: RendererBase) -> None:
        upright = Affine2D().scale(1, -1).translate(0, HEIGHT)
        for mark in self._marks:
            context = renderer.new_gc()
            if isinstance(mark, _Text):
                context.set_foreground(mark.colour)
                font = self._lettering.font(mark.text, mark.size, mark.bold)
                renderer.draw_text(context, mark.at[0], HEIGHT - mark.at[1], mark.text, font, 0)
            else:
                context.set_foreground(mark.stroke or colours.TEXT)
                context.set_linewidth(mark.width if mark.stroke else 0)
                context.set_dashes(0, mark.dashes)
                path = Path(mark.points, closed=mark.is_closed)
                fill = to_rgba(mark.fill) if mark.fill else None
                renderer.draw_path(context, path, upright, fill)
            context.restore()
