"""The Marker page: the search as it goes, and moving pieces by hand."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.model import Affine, Layout, Placement, Point, Rotation, StockKind
from nest_core.model.affine import bounds
from nest_core.options.wording import value_label
from nest_core.style import ALARM, FAINT_INK, INK, WHITE, Style
from nest_core.verify.messages import listed
from nest_core.window.session import Session
from nest_core.window.widgets import theme
from nest_core.window.widgets.artist import Artist, body_of
from nest_core.window.widgets.basics import Lines, button, column, flat, label, row, side_panel
from nest_core.window.widgets.canvas import ARROWS, latin_key
from nest_core.window.widgets.forms import OptionForm, in_unit
from nest_core.window.widgets.sheets import SheetsCanvas
from nest_core.window.work import arranging
from nest_core.window.work.arranging import Spot
from nest_core.window.work.sliding import Slider

_BROKEN = Style(ALARM, 1.0, fill=ALARM, opacity=0.65)
_OUTDATED = Style(FAINT_INK, fill=FAINT_INK, opacity=0.12)
_STICKY_PIXELS = 40
"""How far the pointer may push a piece into its neighbour before it jumps over."""
_NUDGE = 1.0


class MarkerCanvas(SheetsCanvas):
    picked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session.preferences)
        self._session = session
        self.spot: Spot | None = None
        self.pins: set[Spot] = set()
        self._broken: set[Spot] = set()
        self.held: tuple[int, Placement, bool] | None = None
        """The piece in the hand: the sheet under it, where it is, and whether it fits there."""
        self._grip, self._sliders = 0j, dict[int, Slider]()
        self._is_own_change = False
        self.setAccessibleName(tr("Picture of the marker"))
        session.marker_changed.connect(self._refresh)
        session.opened_files.connect(self.fit)

    @property
    def is_editable(self) -> bool:
        return self._session.marker is not None and self._session.is_read and not self._session.search

    def _refresh(self) -> None:
        session = self._session
        layout, is_new = session.marker or session.outdated_marker, session.marker is not self.shown
        if is_new and not self._is_own_change:
            self.spot, self.held = None, None
        self.pins = arranging.pins_of(layout) if layout else set()
        self._broken = {(one.sheet, at) for one in session.violations if one.sheet is not None for at in one.placements}
        self.message = session.reading.fault or tr("Press Nest to lay out the pieces.")
        self.show_layout(layout, session.reading.looks, keeps_view=self._is_own_change or not is_new)
        self.picked.emit()

    def draw_piece(self, artist: Artist, spot: Spot, placed: Placement, at: Affine) -> None:
        if self._session.marker is None:
            artist.piece(placed.piece, None, at, _OUTDATED)
        elif not (self.held and spot == self.spot):
            artist.piece(
                placed.piece,
                self.looks.get(placed.piece.key),
                at,
                _BROKEN if spot in self._broken else None,
                placed.garment,
            )
            if spot in self.pins and (look := self.looks.get(placed.piece.key)):
                x, y = at.point(look.name.at)
                head = x, y + self.reach(min(look.name.size * self.view.scale, 22) / 2 + 12)
                artist.sketch((head, (x, head[1] - self.reach(11))), Style(INK, 1.6))
                artist.dot(head, 4.5, Style(WHITE, fill=INK))

    def overlay(self, artist: Artist) -> None:
        accent = Style(theme.LIGHT.accent, 2.5)
        if self.held:
            number, placed, fits = self.held
            at = self.shifts[number] @ placed.matrix
            artist.piece(placed.piece, self.looks.get(placed.piece.key), at, None if fits else _BROKEN, placed.garment)
            artist.path(body_of(placed.piece), accent if fits else Style(ALARM, 2.5), at)
        elif self.spot and self.shown:
            placed = self._placed(self.shown, self.spot)
            artist.path(body_of(placed.piece), accent, self.shifts[self.spot[0]] @ placed.matrix)

    @staticmethod
    def _placed(layout: Layout, spot: Spot) -> Placement:
        return layout.sheets[spot[0]].placements[spot[1]]

    def pick(self, spot: Spot | None) -> None:
        self.spot = spot if self.is_editable else None
        self.picked.emit()
        self.update()

    def click(self, point: Point, event: QMouseEvent) -> None:
        self.pick(self.spot_at(point))

    def begin_drag(self, point: Point) -> bool:
        if not (self.is_editable and self.shown and (spot := self.spot_at(point))):
            return False
        self.pick(spot)
        placed = self._placed(self.shown, spot)
        self._grip = complex(*self.shifts[spot[0]].inverse().point(point)) - complex(placed.x, placed.y)
        self.held, self._sliders = (spot[0], placed, True), {}
        self.redraw()
        return True

    def drag(self, point: Point, event: QMouseEvent) -> None:
        if not (self.held and self.shown and self.spot):
            return
        layout, number = self.shown, self.sheet_at(point)
        placed = self._placed(layout, self.spot)
        if layout.sheets[number].material != placed.piece.material:
            number = self.held[0]
        if number not in self._sliders:
            leaving = self.spot[1] if number == self.spot[0] else None
            self._sliders[number] = Slider(layout.job, layout.sheets[number], placed, leaving)
        slider, target = self._sliders[number], complex(*self.shifts[number].inverse().point(point)) - self._grip
        position = slider.toward(target, self.reach(_STICKY_PIXELS))
        self.held = number, slider.at(position), slider.fits(position)
        self.update()

    def drop(self) -> None:
        held, self.held = self.held, None
        if held and self.is_editable:
            self._lay(*held[:2])
        self.redraw()

    def _lay(self, number: int, placed: Placement) -> None:
        if self.shown and self.spot and (number, placed) != (self.spot[0], self._placed(self.shown, self.spot)):
            layout, self.spot = arranging.moved(self.shown, self.spot, number, placed)
            self._arrange(layout)

    def _arrange(self, layout: Layout) -> None:
        self._is_own_change = True
        try:
            self._session.arrange(layout)
        finally:
            self._is_own_change = False

    def _chosen(self) -> tuple[Layout, Spot] | None:
        return (self.shown, self.spot) if self.is_editable and self.shown and self.spot and not self.held else None

    def turn(self, degrees: float | None = None, flip: bool = False) -> None:
        """With no angle, to the next turn that its rules allow. It then slides to the nearest room."""
        if chosen := self._chosen():
            layout, (number, index) = chosen
            placed = self._placed(*chosen)
            if degrees is None:
                degrees = 90.0 if layout.job.rotation_of(placed.piece) in (Rotation.QUARTER, Rotation.FREE) else 180.0
            placed = arranging.turned(placed, degrees, flip)
            slider = Slider(layout.job, layout.sheets[number], placed, index)
            self._lay(number, slider.at(slider.toward(complex(placed.x, placed.y), self.reach(_STICKY_PIXELS))))

    def flip(self) -> None:
        self.turn(0.0, flip=True)

    def pin(self) -> None:
        if chosen := self._chosen():
            self._arrange(arranging.with_pins(chosen[0], self.pins ^ {chosen[1]}))

    def unpin_all(self) -> None:
        if self.shown and not self._session.search:
            self._arrange(arranging.with_pins(self.shown, ()))

    def _push(self, way: complex, is_far: bool) -> None:
        if chosen := self._chosen():
            layout, (number, index) = chosen
            placed, sheet = self._placed(*chosen), layout.sheets[number]
            slider, here = Slider(layout.job, sheet, placed, index), complex(placed.x, placed.y)
            left, bottom, right, top = bounds(sheet.outline)
            far = right - bounds(placed.outline)[2] if way == 1 else max(right - left, top - bottom)
            self._lay(number, slider.at(slider.pushed(here, way * (far if is_far and slider.fits(here) else _NUDGE))))

    def _pick_next(self, way: int) -> None:
        sheets = self.shown.sheets if self.shown else ()
        if spots := [(number, at) for number, sheet in enumerate(sheets) for at in range(len(sheet.placements))]:
            self.pick(spots[(spots.index(self.spot) + way) % len(spots)] if self.spot else spots[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_shifted = latin_key(event), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        actions: dict[Qt.Key, Callable[[], None]] = {
            Qt.Key.Key_R: self.turn,
            Qt.Key.Key_F: self.flip,
            Qt.Key.Key_P: self.pin,
            Qt.Key.Key_BracketLeft: partial(self.turn, 1.0),
            Qt.Key.Key_BracketRight: partial(self.turn, -1.0),
            Qt.Key.Key_Space: partial(self._pick_next, -1 if is_shifted else 1),
        }
        if key in actions:
            actions[key]()
        elif key in ARROWS and self.spot:
            self._push(ARROWS[key], is_shifted)
        elif key == Qt.Key.Key_Escape and self.spot:
            self.held = None
            self.pick(None)
            self.redraw()
        else:
            super().keyPressEvent(event)


class MarkerPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.canvas = canvas = MarkerCanvas(session)
        self.turn = button(tr("Turn"), canvas.turn, "R")
        self.flip = button(tr("Flip"), canvas.flip, "F")
        self.pin = button(tr("Pin"), canvas.pin, "P", tr("A pinned piece stays, and Nest lays the rest around it."))
        self.pin.setCheckable(True)
        self.unpin = flat(button(tr("Unpin all"), canvas.unpin_all))
        self.improve = button(tr("Improve"), partial(session.nest, True), "F6", tr("Go on from this marker."))
        self._hint = label(look="faint")
        self._hint.setMinimumWidth(1)
        for tool in (self.turn, self.flip, self.pin):
            tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        fit = flat(button(tr("Show all"), canvas.fit, "Home"))
        tools = row(self.turn, self.flip, self.pin, self.unpin, self._hint, None, fit, margin=6)
        self.figures = [(label(look="faint"), label(look="figure")) for _ in range(4)]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for number, (name, value) in enumerate(self.figures):
            name.setContentsMargins(0, 8 * (number > 1), 0, 0)
            grid.addWidget(name, number // 2 * 2, number % 2)
            grid.addWidget(value, number // 2 * 2 + 1, number % 2)
            grid.setColumnStretch(number % 2, 1)
        self.lines, self._material = Lines(), label(look="heading", wraps=True)
        panel = side_panel(self._material, grid, self.improve, OptionForm(session, "time"), self.lines, letters=42)
        self.setLayout(row(column(tools, canvas, spacing=0), panel))
        canvas.picked.connect(self._refresh)
        session.activity.connect(self._show_tools)
        self._refresh()

    def first_field(self) -> QWidget:
        return self.canvas

    def _show_tools(self) -> None:
        canvas, session = self.canvas, self._session
        for tool in (self.turn, self.flip, self.pin):
            tool.setEnabled(canvas.is_editable and canvas.spot is not None)
        self.pin.setChecked(canvas.spot in canvas.pins)
        self.unpin.setVisible(bool(canvas.pins))
        self.improve.setEnabled(canvas.is_editable)
        self._hint.setText(tr("Drag a piece to move it.") if canvas.is_editable and not canvas.spot else "")
        if session.search == "nest" and not canvas.shown:
            canvas.message = tr("Laying out the pieces… The very first time, this takes up to a minute.")
            canvas.update()

    def _refresh(self) -> None:
        session, colours = self._session, theme.colours()
        layout = session.marker
        for (name, value), (title, figure) in zip(self.figures, self._figures(layout), strict=True):
            name.setText(title)
            value.setText(figure)
        faults = [one.message for one in session.violations]
        faults += [summary.unplaced_line(one) for one in layout.unplaced] if layout else []
        if session.outdated_marker and not session.search:
            faults.append(tr("The pieces or the material have changed since this marker was made. Press Nest."))
        facts = summary.summary_lines(replace(layout, unplaced=()), session.reading.options) if layout else []
        self.lines.show_lines(
            [
                *((session.worded(text), colours.alarm) for text in listed(list(dict.fromkeys(faults)))),
                *((text, colours.text) for text in session.reading.warnings if layout),
                *((session.worded(text), colours.faint) for text in listed(facts[1:])),
            ]
        )
        self._show_tools()

    def _figures(self, layout: Layout | None) -> list[tuple[str, str]]:
        """Lengths of different materials do not add up, so these are of the chosen piece's, or the first."""
        unit, every, spot = self._session.preferences.unit, layout.sheets if layout else (), self.canvas.spot
        material = every[spot[0] if spot else 0].material if every else ""
        sheets = tuple(one for one in every if one.material == material)
        self._material.setText(f"{tr('Material')}: {material or tr('main')}")
        self._material.setVisible(len(sheets) < len(every))
        if all(sheet.stock.kind is StockKind.ROLL for sheet in sheets):
            first = f"{tr('Length')}, {value_label(unit)}", in_unit(sum(sheet.length for sheet in sheets), unit)
        else:
            first = tr("Markers"), str(len(sheets))
        layout = layout and replace(layout, sheets=sheets)
        laid = sum(len(one.placements) for one in sheets)
        cost = summary.cost(layout, self._session.reading.options) if layout else None
        missing = sum(one.count for one in layout.unplaced if one.piece.material == material) if layout else 0
        figures = [
            first,
            (tr("Utilisation"), summary.percent(layout.utilisation if layout else 0.0)),
            (tr("Pieces"), f"{laid} / {laid + missing}" if missing else str(laid)),
            (tr("Cost"), "–" if cost is None else summary.money(cost)),
        ]
        return [(title, figure if layout else "–") for title, figure in figures]
