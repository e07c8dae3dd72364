"""A picture that zooms and pans. It is drawn a little at a time, and kept, so that even a huge one never blocks."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from nest_core.model import Affine, Point
from nest_core.window.widgets import theme
from nest_core.window.widgets.artist import Artist, transform_of

Box = tuple[float, float, float, float]

ARROWS = {Qt.Key.Key_Left: -1 + 0j, Qt.Key.Key_Right: 1 + 0j, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}
_UNDER_RUSSIAN = {russian: Qt.Key(ord(latin)) for russian, latin in zip("казшхъ", "RFPI[]", strict=True)}
_SLICE_SECONDS = 0.012
_BORDER = 24
_MOST_PIXELS_A_MM = 100.0
_ZOOM_STEP = 1.25


def latin_key(event: QKeyEvent) -> Qt.Key:
    """The same key works under a Russian layout."""
    return _UNDER_RUSSIAN.get(event.text().lower(), Qt.Key(event.key()))


@dataclass
class _Picture:
    image: QImage
    view: Affine
    painter: QPainter
    steps: Iterator[None]

    def __del__(self) -> None:
        if self.painter.isActive():  # Qt crashes if the image goes first.
            self.painter.end()


class Canvas(QWidget):
    """A subclass gives `box` and `scene`, and may answer the mouse. Points are in millimetres."""

    hinted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.view = Affine(d=-1.0)
        self.box: Box | None = None
        self.message = ""
        """Shown where there is no picture."""
        self._is_fitted, self._is_stale = True, True
        self._shown: _Picture | None = None
        self._growing: _Picture | None = None
        self._pressed: QPointF | None = None
        self._gesture = ""
        self._timer = QTimer(self, interval=0, singleShot=True)
        self._timer.timeout.connect(self._grow)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(240, 160)

    def scene(self, artist: Artist) -> Iterator[None]:
        """Draws, and yields now and then. It must hold on to what it draws, which may change meanwhile."""
        yield

    def overlay(self, artist: Artist) -> None:
        """What changes with every move of the mouse."""

    def hover(self, point: Point) -> None:
        pass

    def click(self, point: Point, event: QMouseEvent) -> None:
        pass

    def begin_drag(self, point: Point) -> bool:
        """False lets the drag pan the picture."""
        return False

    def drag(self, point: Point, event: QMouseEvent) -> None:
        pass

    def drop(self) -> None:
        pass

    @property
    def is_drawn(self) -> bool:
        return not (self._is_stale or self._growing)

    def reach(self, pixels: float) -> float:
        return pixels / self.view.scale

    def redraw(self, box: Box | None = None) -> None:
        self.box = box or self.box
        if box and self._is_fitted:
            self.fit()
        self._is_stale = True
        self.update()

    def fit(self) -> None:
        if self.box:
            self.look_at(self.box)
        self._is_fitted = True

    def look_at(self, box: Box) -> None:
        left, bottom, right, top = box
        width, height = max(self.width() - 2 * _BORDER, 1), max(self.height() - 2 * _BORDER, 1)
        scale = min(width / max(right - left, 1.0), height / max(top - bottom, 1.0))
        x, y = self.width() / 2 - scale * (left + right) / 2, self.height() / 2 + scale * (bottom + top) / 2
        self._move_view(Affine(scale, 0, 0, -scale, x, y))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = about or QRectF(self.rect()).center()
        span = max(self.box[2] - self.box[0], self.box[3] - self.box[1], 1.0) if self.box else 1.0
        factor = min(max(self.view.scale * factor, self.height() / span / 4), _MOST_PIXELS_A_MM) / self.view.scale
        self._move_view(Affine(factor, 0, 0, factor, about.x() * (1 - factor), about.y() * (1 - factor)) @ self.view)

    def _move_view(self, view: Affine) -> None:
        self.view, self._is_fitted, self._is_stale = view, False, True
        self.update()

    def _point(self, pixel: QPointF) -> Point:
        return self.view.inverse().point((pixel.x(), pixel.y()))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._is_stale and not self._growing and self.box:
            self._start()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours().desk))
            if not self.box:
                painter.setPen(QColor(theme.colours().faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(60, 0, -60, 0), flags, self.message)
                self._shown, self._is_stale = None, False
            elif picture := self._shown or self._growing:
                if picture.view != self.view:
                    painter.setTransform(transform_of(self.view @ picture.view.inverse()))
                painter.drawImage(0, 0, picture.image)
                self.overlay(Artist(painter, self.view, QRectF(self.rect())))

    def _start(self) -> None:
        density = self.devicePixelRatioF()
        image = QImage(self.size() * density, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(density)
        image.fill(QColor(theme.colours().desk))
        painter = QPainter(image)
        painter.setFont(self.font())
        steps = self.scene(Artist(painter, self.view, QRectF(self.rect())))
        self._growing, self._is_stale = _Picture(image, self.view, painter, steps), False
        self._grow()

    def _grow(self) -> None:
        picture, self._growing, end = self._growing, None, time.monotonic() + _SLICE_SECONDS
        if picture is None:
            return
        for _ in picture.steps:
            if time.monotonic() > end:
                self._growing = picture
                self._timer.start()
                return
        picture.painter.end()
        self._shown = picture
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw(self.box)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(_ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._gesture:
            self._pressed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._pressed is None or not event.buttons():
            self.hover(self._point(at))
            return
        if not self._gesture and (at - self._pressed).manhattanLength() >= QApplication.startDragDistance() / 2:
            is_own = event.buttons() == Qt.MouseButton.LeftButton and self.begin_drag(self._point(self._pressed))
            self._gesture = "drag" if is_own else "pan"
        if self._gesture == "drag":
            self.drag(self._point(at), event)
        elif self._gesture == "pan":
            step, self._pressed = at - self._pressed, at
            self._move_view(Affine(e=step.x(), f=step.y()) @ self.view)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, pressed, self._gesture, self._pressed = self._gesture, self._pressed, "", None
        if gesture == "drag":
            self.drop()
        elif not gesture and pressed is not None and event.button() != Qt.MouseButton.MiddleButton:
            self.click(self._point(event.position()), event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(1 / _ZOOM_STEP if key == Qt.Key.Key_Minus else _ZOOM_STEP)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        elif way := ARROWS.get(key):
            self._move_view(Affine(e=-60 * way.real, f=60 * way.imag) @ self.view)
        else:
            super().keyPressEvent(event)
