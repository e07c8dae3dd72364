"""The pattern as it was read. A click on a line changes what it is, and the grain turns by its arrow."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPixmap
from PySide6.QtWidgets import QLabel

from nest_core.finder import Use
from nest_core.i18n import tr
from nest_core.marker.picture.pattern import ROLES
from nest_core.model import Affine, Feature, Point, Role
from nest_core.style import WHITE, Style
from nest_core.window.session import Session
from nest_core.window.widgets import pattern, theme
from nest_core.window.widgets.artist import Artist, body_of, path_of
from nest_core.window.widgets.basics import Flow, holding, label, pop_up, row
from nest_core.window.widgets.canvas import Canvas
from nest_core.window.work import lines
from nest_core.window.work.answers import with_rows
from nest_core.window.work.pointing import Line, Pointer
from nest_core.window.work.reading import Reading

Entry = tuple[str, Callable[[], object]]

_LINE_PIXELS = 4
_HANDLE_PIXELS = 9
_MOST_HANDLES = 50
_GRAIN_STEP = 15
_LEAST_CLICKABLE = 24
"""Pixels. In a piece that shows smaller, a click can only mean the whole piece."""


class PatternCanvas(Canvas):
    measured = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._reading, self._pointer = session, Reading(), Pointer(Reading())
        self._hovered: Line | None = None
        self._turning: tuple[int, float] | None = None
        """The piece whose arrow is held, and where that points."""
        self._loose_end: Point | None = None
        self.ends: list[Point] | None = None
        """While a distance is being measured, the points clicked so far."""
        self.setAccessibleName(tr("Picture of the pattern"))
        session.opened_files.connect(self._begin)
        session.changed.connect(self._refresh)
        session.selected.connect(self.update)

    def _begin(self) -> None:
        self.measure(False)
        self.fit()

    def _refresh(self) -> None:
        reading = self._session.reading
        if reading is not self._reading:
            self._reading, self._pointer, self._hovered, self._turning = reading, Pointer(reading), None, None
        self.box, self.message = None, reading.fault or tr("Reading the pattern…")
        self.redraw(reading.box)

    def scene(self, artist: Artist) -> Iterator[None]:
        reading = self._reading
        for photo in reading.photos:
            artist.photo(photo.rgb, photo.pixels, photo.page, photo.shift)
        paper = replace(pattern.PAPER, opacity=0.2) if reading.photos else pattern.PAPER
        cut = {one.index for one in reading.rows if one.cut.quantity}
        for index, drawn in sorted(enumerate(reading.pieces), key=lambda one: -one[1].piece.area):
            yield from pattern.draw_piece(artist, drawn, paper if index in cut else pattern.NOT_CUT)
            yield
        for item, shift in reading.left_out:
            artist.path(path_of((item.points,), False), pattern.LEFT, shift)
            yield
        for number, question in enumerate(reading.questions, 1):
            if place := pattern.place_of(reading, question):
                pattern.draw_badge(artist, place, str(number))

    def overlay(self, artist: Artist) -> None:
        accent = theme.LIGHT.accent
        selected = self._selected()
        are_few = len(selected) <= _MOST_HANDLES
        chosen = (
            Style(theme.colours().accent, 2.5, fill=accent, opacity=0.16)
            if are_few
            else Style(fill=accent, opacity=0.3)
        )
        for index in selected:
            drawn = self._reading.pieces[index]
            artist.path(body_of(drawn.piece), chosen, drawn.shift)
            if are_few and not (self._turning and self._turning[0] == index):
                artist.dot(self._tip(index, drawn.grain), 4.5, Style(accent, 1.5, fill=WHITE))
        if self._turning:
            index, grain = self._turning
            pattern.draw_arrow(artist, self._reading.pieces[index], grain, Style(accent, 2.5))
        if self._hovered:
            artist.path(path_of((self._hovered.points,), False), Style(theme.QUESTION_MARK, 3.0), self._hovered.shift)
        if self.ends is not None:
            ends = [*self.ends, *filter(None, [self._loose_end])][:2]
            artist.sketch(ends, Style(accent, 2.0))
            for end in ends:
                artist.dot(end, 4, Style(WHITE, fill=accent))

    def _selected(self) -> set[int]:
        return {
            self._reading.rows[number].index for number in self._session.selection if number < len(self._reading.rows)
        }

    def _rows_of(self, index: int | None) -> set[int]:
        return {number for number, one in enumerate(self._reading.rows) if one.index == index}

    def _tip(self, index: int, grain: float) -> Point:
        pose, half = pattern.arrow_pose(self._reading.pieces[index], grain)
        return pose.point((half, 0))

    def _arrow_at(self, point: Point) -> int | None:
        pieces = self._reading.pieces
        near = [one for one in (self._pointer.piece_at(point), *self._selected()) if one is not None][
            : _MOST_HANDLES + 1
        ]
        reach = self.reach(_HANDLE_PIXELS)
        return next((one for one in near if math.dist(self._tip(one, pieces[one].grain), point) <= reach), None)

    def _line_at(self, point: Point) -> Line | None:
        if (index := self._pointer.piece_at(point)) is not None:
            left, bottom, right, top = self._reading.pieces[index].box
            if min(right - left, top - bottom) < self.reach(_LEAST_CLICKABLE):
                return None
        return self._pointer.line_at(point, self.reach(_LINE_PIXELS))

    # Measuring

    def measure(self, is_on: bool) -> None:
        self.ends, self._loose_end, self._hovered = [] if is_on else None, None, None
        self.setCursor(Qt.CursorShape.CrossCursor if is_on else Qt.CursorShape.ArrowCursor)
        self.hinted.emit(tr("Click two points whose distance you know.") if is_on else "")
        self.measured.emit()
        self.update()

    def measured_length(self) -> float | None:
        """At the scale that holds now."""
        return math.dist(*self.ends) * self._reading.scale if self.ends and len(self.ends) == 2 else None

    # The mouse and the keys

    def hover(self, point: Point) -> None:
        if self.ends is not None:
            self._loose_end = self._pointer.snapped(point, self.reach(_HANDLE_PIXELS))
            self.update()
            return
        is_on_arrow = self._arrow_at(point) is not None
        line = None if is_on_arrow else self._line_at(point)
        shapes = Qt.CursorShape
        self.setCursor(
            shapes.OpenHandCursor if is_on_arrow else shapes.PointingHandCursor if line else shapes.ArrowCursor
        )
        self.hinted.emit(tr("Drag the arrow to turn the grain.") if is_on_arrow else _describe(line) if line else "")
        if line is not self._hovered:
            self._hovered = line
            self.update()

    def click(self, point: Point, event: QMouseEvent) -> None:
        if self.ends is not None:
            self.ends = [*self.ends[: len(self.ends) % 2], self._pointer.snapped(point, self.reach(_HANDLE_PIXELS))]
            self.measured.emit()
            self.update()
            return
        adds = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
        line = None if adds or self._arrow_at(point) is not None else self._line_at(point)
        index = line.index if line else self._pointer.piece_at(point)
        self._session.select(self._session.selection ^ self._rows_of(index) if adds else self._rows_of(index))
        if not line and index is not None and event.button() == Qt.MouseButton.RightButton:
            line = self._pointer.outline_of(index)
        if line:
            pop_up(self, event.position().toPoint(), _describe(line), self._entries(line, point))

    def begin_drag(self, point: Point) -> bool:
        if self.ends is not None or (index := self._arrow_at(point)) is None:
            return False
        self._turning = index, self._reading.pieces[index].grain
        self._session.select(self._rows_of(index))
        return True

    def drag(self, point: Point, event: QMouseEvent) -> None:
        if self._turning:
            index = self._turning[0]
            x, y = pattern.arrow_pose(self._reading.pieces[index], 0.0)[0].inverse().point(point)
            step = 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _GRAIN_STEP
            self._turning = index, round(math.degrees(math.atan2(y, x)) / step) * step % 360
            self.hinted.emit(tr("Grain {angle:g}°. Hold Shift for single degrees.", angle=self._turning[1]))
            self.update()

    def drop(self) -> None:
        if self._turning:
            (index, grain), self._turning = self._turning, None
            self._set(index, grain=f"{grain:g}")
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.ends is not None:
            self.measure(False)
        else:
            super().keyPressEvent(event)

    # What a line can become

    def _entries(self, line: Line, point: Point) -> Iterator[Entry]:
        give = partial(self._give_role, line)
        if line.feature:
            roles = [role for role in lines.roles_for(line.feature) if role is not line.feature.role]
            yield from ((_role_name(role), partial(give, role)) for role in roles)
            if line.feature.closed:
                yield tr("A piece of its own"), partial(give, Use.OUTLINE)
            yield tr("Leave it out"), partial(give, Use.IGNORE)
        elif line.left_out:
            is_closed = lines.is_closed(line.left_out)
            yield tr("Keep it as a piece") if is_closed else tr("Keep it as a cut line"), partial(give, Use.OUTLINE)
            if self._pointer.piece_at(line.shift.point(self._pointer.own_place(line))) is not None:
                roles = lines.roles_for(Feature(Role.MARK, line.points, is_closed))
                yield from ((_role_name(role), partial(give, role)) for role in roles)
        elif line.index is not None:
            yield from self._edge_entries(line.index, point)
            yield tr("Leave this piece out"), partial(give, Use.IGNORE)
        if lines.with_role(self._session.setup, line.points, None, point) != self._session.setup:
            yield tr("Let Raskroy decide"), partial(give, None)

    def _edge_entries(self, index: int, point: Point) -> Iterator[Entry]:
        drawn = self._reading.pieces[index]
        if found := self._pointer.edge_at(index, point, self.reach(2 * _LINE_PIXELS)):
            word, ((x0, y0), (x1, y1)) = found
            along = math.degrees(math.atan2(y1 - y0, x1 - x0))
            if word != drawn.fold_side:
                yield tr("Fold on this edge"), partial(self._set, index, fold=word)
            grain = (along + 180 * (abs(math.remainder(along - drawn.grain, 360)) > 90)) % 360
            yield tr("Grain along this edge"), partial(self._set, index, grain=f"{round(grain, 2) % 360:g}")
        if drawn.fold:
            yield tr("No fold: it is whole, as drawn"), partial(self._set, index, fold="no")

    def _set(self, index: int, **settings: str) -> None:
        rows = self._rows_of(index)
        self._session.edit(lambda setup: with_rows(setup, self._reading, rows, lambda _: settings))

    def _give_role(self, line: Line, role: Role | Use | None) -> None:
        self._session.edit(lambda setup: lines.with_role(setup, line.points, role, self._pointer.own_place(line)))


def _role_name(role: Role) -> str:
    name = tr(ROLES[role][0])
    return name[:1].upper() + name[1:]


def _describe(line: Line) -> str:
    if line.left_out:
        return tr("Left out: {reason}", reason=line.left_out.reason)
    return _role_name(line.feature.role) if line.feature else tr("Cut line")


class Legend(Flow):
    """Of the kinds of line that the pattern has."""

    def __init__(self, session: Session) -> None:
        super().__init__(margin=6)
        self._session = session
        self._shown: list[tuple[str, Style]] = []
        session.changed.connect(self._refresh)

    def _refresh(self) -> None:
        reading = self._session.reading
        used = {one.role for drawn in reading.pieces for one in drawn.piece.features}
        used |= {Role.FOLD for drawn in reading.pieces if drawn.fold}
        used = used - {Role.GRAIN} | {Role.GRAIN for drawn in reading.pieces if not drawn.grain_is_assumed}
        entries = [(tr("cut line"), pattern.PAPER)] * bool(reading.pieces)
        entries += [(tr(name), style) for role, (name, style) in ROLES.items() if role in used]
        entries += [(tr("assumed grain"), pattern.ASSUMED_GRAIN)] * any(one.grain_is_assumed for one in reading.pieces)
        entries += [(tr("left out"), pattern.LEFT)] * bool(reading.left_out)
        if entries != self._shown:
            self._shown = entries
            self.fill(holding(row(self._sample(style), label(f"{name}  ", "faint"))) for name, style in entries)

    def _sample(self, style: Style) -> QLabel:
        density, widget = self.devicePixelRatioF(), label()
        pixmap = QPixmap(round(24 * density), round(12 * density))
        pixmap.setDevicePixelRatio(density)
        pixmap.fill(pattern.PAPER.fill or WHITE)
        with QPainter(pixmap) as painter:
            line = Style(style.stroke, 2.0, tuple(length / 2 for length in style.dashes))
            Artist(painter, Affine(), QRectF(0, 0, 24, 12)).sketch(((2, 6), (22, 6)), line)
        widget.setPixmap(pixmap)
        return widget
