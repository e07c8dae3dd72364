"""A picture of material with pieces on it: a marker, a lay, or the bare stock."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF

from nest_core.marker import summary
from nest_core.marker.picture import material
from nest_core.model import Affine, Layout, Placement, Point, StockKind
from nest_core.model.affine import bounds
from nest_core.style import FAINT_INK, Caption
from nest_core.units import MM_PER_UNIT
from nest_core.window.widgets import theme
from nest_core.window.widgets.artist import Artist, body_of
from nest_core.window.widgets.canvas import Box, Canvas
from nest_core.window.work.arranging import Spot
from nest_core.window.work.looks import Key, Look
from nest_core.window.work.preferences import Preferences

_LETTER_PIXELS = 11
_SPACE_SHARE = 0.08
_PICTURE_SHAPE = 1.7


class SheetsCanvas(Canvas):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.shown: Layout | None = None
        self.looks: Mapping[Key, Look] = {}
        self.shifts: list[Affine] = []
        """From each sheet to the picture."""
        self._boxes: list[Box] = []

    def show_layout(self, layout: Layout | None, looks: Mapping[Key, Look], keeps_view: bool = False) -> None:
        was = len(self.shifts)
        self.shown, self.looks = layout if layout and layout.sheets else None, looks
        extents = [material.extent(sheet) for sheet in self.shown.sheets] if self.shown else []
        if keeps_view and was == len(extents):
            self._boxes = _shifted(extents, self.shifts)
            self.redraw()
            return
        self.shifts, self.box = _spread(extents), None
        self._boxes = _shifted(extents, self.shifts)
        if not extents:
            self.redraw()
            return
        left, bottom, right, top = bounds(corner for box in self._boxes for corner in (box[:2], box[2:]))
        room = 0.025 * max(right - left, top - bottom)
        self.redraw((left - room, bottom - room, right, top + room))

    def sheet_at(self, point: Point) -> int:
        """The nearest."""
        x, y = point
        gaps = [math.hypot(max(a - x, 0, x - c), max(b - y, 0, y - d)) for a, b, c, d in self._boxes]
        return gaps.index(min(gaps))

    def spot_at(self, point: Point) -> Spot | None:
        """The smallest piece there, as one may lie on another or in its hole."""
        found = []
        for number, sheet in enumerate(self.shown.sheets if self.shown else ()):
            on_sheet = self.shifts[number].inverse().point(point)
            for index, placed in enumerate(sheet.placements):
                if body_of(placed.piece).contains(QPointF(*placed.matrix.inverse().point(on_sheet))):
                    found.append((placed.piece.area, (number, index)))
        return min(found)[1] if found else None

    def draw_piece(self, artist: Artist, spot: Spot, placed: Placement, at: Affine) -> None:
        artist.piece(placed.piece, self.looks.get(placed.piece.key), at, garment=placed.garment)

    def scene(self, artist: Artist) -> Iterator[None]:
        layout, shifts, colours = self.shown, self.shifts, theme.colours()
        letter = _LETTER_PIXELS / artist.view.scale
        if layout is None:
            return
        for number, (sheet, shift) in enumerate(zip(layout.sheets, shifts, strict=True)):
            artist.shape(material.edge(sheet), shift)
            for hole in map(material.hole, sheet.stock.holes):
                artist.shape(replace(hole, style=replace(hole.style, fill=colours.desk)), shift)
            for zone in sheet.stock.zones:
                if material.is_in_view(zone.outline, sheet):
                    artist.shape(material.zone(zone), shift)
            left, _, right, top = bounds(sheet.outline)
            has_room = (right - left) > 12 * letter
            for guide in (
                material.guides(sheet, layout.job, letter, MM_PER_UNIT[self._preferences.unit]) if has_room else ()
            ):
                artist.caption(guide, shift) if isinstance(guide, Caption) else artist.shape(guide, shift)
            title = summary.sheet_title(layout, number)
            if len(shifts) > 1 and right - left < 0.55 * letter * (len(title) - 4):
                name = sheet.stock.name if sheet.stock.kind is StockKind.HIDE else sheet.material
                title = f"{number + 1}. {name}" if name and right - left > 0.4 * letter * len(name) else str(number + 1)
            artist.caption(Caption(title, ((left + right) / 2, top + letter), 1.1 * letter, 0, FAINT_INK), shift)
            yield
            for index, placed in enumerate(sheet.placements):
                self.draw_piece(artist, (number, index), placed, shift @ placed.matrix)
                yield


def _spread(extents: Sequence[Box]) -> list[Affine]:
    """In rows, so that the whole has about the shape of a screen."""
    if not extents:
        return []
    sizes = [(right - left, top - bottom) for left, bottom, right, top in extents]
    space = _SPACE_SHARE * math.sqrt(sum(width * height for width, height in sizes))

    def laid(most: float) -> tuple[float, list[Affine]]:
        shifts, x, y, tallest, widest = [], 0.0, 0.0, 0.0, 0.0
        for (left, _, _, top), (width, height) in zip(extents, sizes, strict=True):
            if x and x + width > most:
                x, y, tallest = 0.0, y - tallest - 2 * space, 0.0
            shifts.append(Affine(e=x - left, f=y - top))
            x, tallest, widest = x + width + space, max(tallest, height), max(widest, x + width)
        return max(widest, _PICTURE_SHAPE * (tallest - y)), shifts

    whole = sum(width + space for width, _ in sizes)
    return min((laid(whole * share / 24) for share in range(1, 25)), key=lambda one: one[0])[1]


def _shifted(extents: Sequence[Box], shifts: Sequence[Affine]) -> list[Box]:
    return [bounds(shift.points((box[:2], box[2:]))) for box, shift in zip(extents, shifts, strict=True)]
