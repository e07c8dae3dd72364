"""What a projector throws on the cutting table: the calibration's rectangle, and the marker at its true size."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.model import Affine, Layout, Point, Role
from nest_core.model.affine import bounds, rectangle
from nest_core.options.wording import value_label
from nest_core.style import FEATURE_STYLES
from nest_core.window.widgets.artist import body_of, path_of, transform_of, upright
from nest_core.window.widgets.canvas import ARROWS, latin_key
from nest_core.window.widgets.forms import in_unit
from nest_core.window.work.looks import Key, Look
from nest_core.window.work.projection import Calibration

_ON_BLACK = {"ground": "#000000", "cut": "#4dff6a", "mark": "#ffffff", "faint": "#8f9ba8", "held": "#ffd23f"}
_ON_WHITE = {"ground": "#ffffff", "cut": "#000000", "mark": "#1040c0", "faint": "#66717d", "held": "#c00000"}
_CUT_STYLES = FEATURE_STYLES[Role.SLIT], FEATURE_STYLES[Role.NOTCH]
_GRID = {"mm": 100.0, "cm": 100.0, "in": 101.6}
_MOST_GRID_LINES = 100
_TEXT_PIXELS = 17
_GRIP_PIXELS = 22


class Beam(QWidget):
    def __init__(self, calibration: Calibration, unit: str) -> None:
        super().__init__()
        self.calibration, self._unit, self._colours = calibration, unit, _ON_BLACK
        self.setWindowTitle(tr("Projector"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def perspective(self) -> QTransform:
        """From millimetres on the table, counted from the rectangle's lower left corner, to pixels."""
        own, transform = self.calibration, QTransform()
        table, screen = (
            QPolygonF([QPointF(*at) for at in one]) for one in (rectangle(0, 0, own.length, own.width), own.corners)
        )
        QTransform.quadToQuad(table, screen, transform)
        return transform

    def draw(self, painter: QPainter) -> str:
        """Gives the words for the foot of the screen."""
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._colours["ground"]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(_TEXT_PIXELS)
            painter.setFont(font)
            words = self.draw(painter)
            painter.setPen(QColor(self._colours["faint"]))
            flags = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
            foot = self.rect().adjusted(12, 0, -12, -8)
            painter.fillRect(painter.boundingRect(foot, flags, words), QColor(self._colours["ground"]))
            painter.drawText(foot, flags, words)

    def stroke(
        self, painter: QPainter, path: QPainterPath, colour: str, width: float = 1.0, dashed: bool = False
    ) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        painter.strokePath(path, QPen(QColor(self._colours[colour]), width, style))

    def write(self, painter: QPainter, text: str, at: QPointF, colour: str = "mark", angle: float = 0.0) -> None:
        painter.setPen(QColor(self._colours[colour]))
        painter.setTransform(QTransform().translate(at.x(), at.y()).rotate(upright(angle)))
        painter.drawText(QRectF(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        painter.resetTransform()

    def measure(self, millimetres: float) -> str:
        return f"{in_unit(millimetres, self._unit)} {value_label(self._unit)}"

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()
        elif latin_key(event) == Qt.Key.Key_I:
            self._colours = _ON_WHITE if self._colours is _ON_BLACK else _ON_BLACK
        self.update()


class CalibrationBeam(Beam):
    def __init__(self, calibration: Calibration, unit: str, keep: Callable[[Calibration], None]) -> None:
        super().__init__(calibration, unit)
        self._keep, self._corner, self._grip = keep, 0, 0j

    def draw(self, painter: QPainter) -> str:
        own, view, step = self.calibration, self.perspective(), _GRID[self._unit]
        along, across = (range(1, min(math.ceil(side / step), _MOST_GRID_LINES)) for side in (own.length, own.width))
        grid = [((n * step, 0.0), (n * step, own.width)) for n in along]
        grid += [((0.0, n * step), (own.length, n * step)) for n in across]
        self.stroke(painter, view.map(path_of(grid, False)), "faint")
        self.stroke(painter, path_of([own.corners], True), "cut", 2)
        self.write(painter, self.measure(own.length), view.map(QPointF(own.length / 2, 0)) - QPointF(0, _GRIP_PIXELS))
        self.write(painter, self.measure(own.width), view.map(QPointF(0, own.width / 2)) + QPointF(3 * _GRIP_PIXELS, 0))
        for number, corner in enumerate(own.corners):
            ring = QPainterPath()
            ring.addEllipse(QPointF(*corner), _GRIP_PIXELS, _GRIP_PIXELS)
            self.stroke(painter, ring, "held" if number == self._corner else "mark", 2)
        return tr(
            "Drag each corner onto the rectangle. Space takes the next corner, and the arrows move it finely. "
            "The grid's squares must measure {step}. Enter keeps it, and Esc does not.",
            step=self.measure(step),
        )

    def _move_corner(self, to: complex) -> None:
        corners = list(self.calibration.corners)
        corners[self._corner] = min(max(to.real, 0), self.width()), min(max(to.imag, 0), self.height())
        if (moved := replace(self.calibration, corners=tuple(corners))).is_sound:
            self.calibration = moved
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = complex(event.position().x(), event.position().y())
        ways = [complex(*corner) - at for corner in self.calibration.corners]
        self._corner, self._grip = min(enumerate(ways), key=lambda one: abs(one[1]))
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move_corner(complex(event.position().x(), event.position().y()) + self._grip)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := ARROWS.get(Qt.Key(event.key())):
            step = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 0.5
            self._move_corner(complex(*self.calibration.corners[self._corner]) + step * way.conjugate())
        elif event.key() == Qt.Key.Key_Space:
            self._corner = (self._corner + 1) % len(self.calibration.corners)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._keep(self.calibration)
            self.close()
        super().keyPressEvent(event)


class MarkerBeam(Beam):
    def __init__(self, calibration: Calibration, unit: str, marker: Layout, looks: Mapping[Key, Look]) -> None:
        super().__init__(calibration, unit)
        self._marker, self._looks, self._number = marker, looks, 0
        self.origin = 0j
        """The point of the material, from its lower left corner, that lies on the rectangle's."""
        self._grip = 0j

    def _table_point(self, event: QMouseEvent) -> complex:
        at = self.perspective().inverted()[0].map(event.position())
        return complex(at.x(), at.y())

    def draw(self, painter: QPainter) -> str:
        sheet, own = self._marker.sheets[self._number], self.calibration
        left, bottom, _, _ = bounds(sheet.outline)
        to_table = Affine(e=-left - self.origin.real, f=-bottom - self.origin.imag)
        perspective, screen = self.perspective(), QRectF(self.rect())

        def seen(path: QPainterPath, at: Affine) -> QPainterPath:
            return (transform_of(to_table @ at) * perspective).map(path)

        for ring in (sheet.outline, *sheet.stock.holes, *(zone.outline for zone in sheet.stock.zones)):
            self.stroke(painter, seen(path_of([ring], True), Affine()), "held")
        for corner in own.corners:
            self.write(painter, "+", QPointF(*corner), "faint")
        for placed in sheet.placements:
            if not (body := seen(body_of(placed.piece), placed.matrix)).controlPointRect().intersects(screen):
                continue
            self.stroke(painter, body, "cut", 2)
            if look := self._looks.get(placed.piece.key):
                for shape in look.lines:
                    colour, width = ("cut", 2) if shape.style in _CUT_STYLES else ("mark", 1)
                    line = seen(path_of(shape.lines, shape.closed), placed.matrix)
                    self.stroke(painter, line, colour, width, dashed=bool(shape.style.dashes))
                at: Point = (to_table @ placed.matrix).point(look.name.at)
                self.write(
                    painter,
                    look.name.text,
                    perspective.map(QPointF(*at)),
                    angle=-placed.matrix.direction(look.name.angle),
                )
        return tr(
            "{marker}. From {along} along and {across} across.\n"
            "Drag or use the arrows to move it. Page Down: next marker. I: invert. Esc: close.",
            marker=summary.sheet_title(self._marker, self._number),
            along=self.measure(self.origin.real),
            across=self.measure(self.origin.imag),
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = self.origin + self._table_point(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.origin = self._grip - self._table_point(event)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := ARROWS.get(Qt.Key(event.key())):
            self.origin += way * (1.0 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _GRID[self._unit])
        elif step := {Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}.get(Qt.Key(event.key())):
            self._number, self.origin = (self._number + step) % len(self._marker.sheets), 0j
        super().keyPressEvent(event)
