"""Drawing the engine's shapes and captions with Qt. Lines keep their width on the screen at any zoom."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import starmap

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QImage, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from nest_core.model import Affine, Piece, Point
from nest_core.style import FAINT_INK, INK, TINT_OPACITY, Caption, Shape, Style
from nest_core.window.widgets import theme
from nest_core.window.work.looks import Look

Line = tuple[Point, ...]

_MOST_PATHS = 100_000
_LEAST_LETTER, _MOST_LETTER = 6, 22
"""Pixels. Smaller text cannot be read, and larger would shout."""
_paths: dict[tuple[int, ...], tuple[Sequence[Line], QPainterPath]] = {}


def path_of(lines: Sequence[Line], closed: bool) -> QPainterPath:
    """Remembered by the identity of the lines, since hashing their points would cost as much as the path."""
    key = (closed, *map(id, lines))
    if key not in _paths:
        if len(_paths) > _MOST_PATHS:
            _paths.clear()
        path = QPainterPath()
        for line in lines:
            path.addPolygon(QPolygonF(list(starmap(QPointF, line))))
            if closed:
                path.closeSubpath()
        _paths[key] = lines, path
    return _paths[key][1]


def body_of(piece: Piece) -> QPainterPath:
    return path_of((piece.outline, *piece.holes), True)


def transform_of(matrix: Affine) -> QTransform:
    return QTransform(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)


def upright(angle: float) -> float:
    """On the screen: text along this line then reads from left to right, or upward."""
    return (angle + 100) % 180 - 100


@lru_cache(1024)
def _tools(style: Style, density: float) -> tuple[QPen, QBrush]:
    pen, brush = QPen(Qt.PenStyle.NoPen), QBrush()
    if style.stroke:
        # Qt draws a line of one pixel many times faster than any wider one.
        pen = QPen(QColor(style.stroke), 1.0 if style.width * density < 1.5 else style.width * density)
        pen.setCosmetic(True)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if style.dashes:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([1.3 * length for length in style.dashes])
    if style.fill:
        colour = QColor(style.fill)
        colour.setAlphaF(style.opacity)
        brush = QBrush(colour)
    return pen, brush


class Artist:
    def __init__(self, painter: QPainter, view: Affine, window: QRectF) -> None:
        """`view` takes millimetres to the pixels of `window`."""
        self.painter, self.view, self._window = painter, view, window
        self._density = painter.device().devicePixelRatioF()
        self._font, self._faint = QFont(painter.font()), theme.colours().faint
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def path(self, path: QPainterPath, style: Style, at: Affine | None = None) -> bool:
        """False if it is out of sight."""
        transform = transform_of(self.view @ at if at else self.view)
        if not transform.mapRect(path.controlPointRect()).adjusted(-2, -2, 2, 2).intersects(self._window):
            return False
        pen, brush = _tools(style, self._density)
        self.painter.setTransform(transform)
        self.painter.setPen(pen)
        self.painter.setBrush(brush)
        self.painter.drawPath(path)
        return True

    def shape(self, shape: Shape, at: Affine | None = None) -> None:
        self.path(path_of(shape.lines, shape.closed), shape.style, at)

    def sketch(self, points: Iterable[Point], style: Style, at: Affine | None = None, closed: bool = False) -> None:
        """A line that is drawn only once."""
        path = QPainterPath()
        path.addPolygon(QPolygonF(list(starmap(QPointF, points))))
        if closed:
            path.closeSubpath()
        self.path(path, style, at)

    def piece(self, piece: Piece, look: Look | None, at: Affine, style: Style | None = None, garment: int = 0) -> None:
        """As it lies on a marker."""
        style = style or Style(INK, fill=look.tint if look else FAINT_INK, opacity=TINT_OPACITY)
        if self.path(body_of(piece), style, at) and look:
            for shape in look.lines:
                self.shape(shape, at)
            name, text = look.name, f"{look.name.text} #{garment}"
            # With its number, the name takes the same room.
            self.caption(
                replace(name, text=text, size=name.size * (len(name.text) + 2) / (len(text) + 2)) if garment else name,
                at,
            )

    def photo(self, rgb: bytes, pixels: tuple[int, int], page: Point, at: Affine) -> None:
        (width, height), (across, up) = pixels, page
        self.painter.setTransform(transform_of(self.view @ at @ Affine(across / width, 0, 0, -up / height, 0, up)))
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.painter.drawImage(0, 0, QImage(rgb, width, height, 3 * width, QImage.Format.Format_RGB888))

    def caption(self, caption: Caption, at: Affine | None = None) -> None:
        matrix = self.view @ at if at else self.view
        if (size := min(round(caption.size * matrix.scale), _MOST_LETTER)) >= _LEAST_LETTER:
            colour = self._faint if caption.colour == FAINT_INK else caption.colour
            self.text(caption.text, matrix.point(caption.at), size, colour, upright(matrix.direction(caption.angle)))

    def text(self, text: str, pixel: Point, size: int, colour: str, angle: float = 0.0) -> None:
        self._font.setPixelSize(size)
        self.painter.setTransform(QTransform().translate(*pixel).rotate(angle))
        self.painter.setFont(self._font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(QRectF(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def dot(self, point: Point, radius: float, style: Style) -> None:
        """Its radius is in pixels."""
        pen, brush = _tools(style, self._density)
        self.painter.resetTransform()
        self.painter.setPen(pen)
        self.painter.setBrush(brush)
        self.painter.drawEllipse(QPointF(*self.view.point(point)), radius, radius)
