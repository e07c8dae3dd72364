"""The sheets side by side, as on a cutting table, with all taken off that must not reach the finder."""

import math
from collections.abc import Iterable, Sequence

import shapely

from nest_core.finder import Use
from nest_core.finder.lines.figures import SLACK
from nest_core.finder.roles.stated import RoleTable
from nest_core.formats.pdf.curves import area_of, grown, holds, overlap
from nest_core.formats.pdf.page import Line, Words
from nest_core.formats.pdf.telling import Telling
from nest_core.formats.pdf.tiles.loose import Loose, loose_pieces, scraps
from nest_core.formats.pdf.tiles.sheet import Sheet
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable
from nest_core.model import LeftOut, Ring
from nest_core.model.affine import rectangle

_APART = 50.0
_FRAMED = 0.4
"""A box that pictures fill so far is their frame."""
_AROUND = 1.0


class Table:
    def __init__(self, sheets: Sequence[Sheet], telling: Telling) -> None:
        self._telling = telling
        self.sheets = [sheet for sheet in sheets if sheet.lines or sheet.words]
        answers, unanswered, left = RoleTable(telling.options.role).places, [], 0.0
        for sheet in self.sheets:
            sheet.move(left - sheet.paper[0], -sheet.paper[1])
            left = math.ceil(max(sheet.paper[2], *(line.reach[2] for line in sheet.lines), 0)) + _APART
            self._note(translatable("frames and marks of tiles"), sheet.furniture)
            self._take_off(translatable("frames of pictures"), sheet, set(_picture_frames(sheet)))
            self._take_off(translatable("pieces that run off the pages"), sheet, {*scraps(sheet)})
            loose = []
            for one in loose_pieces(sheet):
                role = next((role for at, role in answers.items() if math.dist(at, one.at) < SLACK), None)
                if not (role is Use.OUTLINE and one.is_whole):
                    loose.append(one)
                    unanswered += [one] * (role is None)
            self._take_off(translatable("pieces that run off the pages"), sheet, _with_contents(sheet, loose))
        if unanswered:
            telling.about_loose(unanswered, sheets)

    @property
    def lines(self) -> list[Line]:
        return [line for sheet in self.sheets for line in sheet.lines]

    @property
    def words(self) -> list[Words]:
        return [words for sheet in self.sheets for words in sheet.words]

    @property
    def pages(self) -> list[Ring]:
        return [rectangle(*sheet.paper) for sheet in self.sheets]

    def _note(self, reason: str, lines: Iterable[Line]) -> None:
        self._telling.left_out += [LeftOut(tr(reason), line.curve.points) for line in lines]

    def _take_off(self, reason: str, sheet: Sheet, items: set[Line | Words]) -> None:
        self._note(reason, (line for line in sheet.lines if line in items))
        sheet.lines = [line for line in sheet.lines if line not in items]
        sheet.words = [words for words in sheet.words if words not in items]


def _picture_frames(sheet: Sheet) -> list[Line]:
    boxes = {tuple(round(side) for side in picture.reach) for picture in sheet.pictures if picture.clip.shape is None}
    rings = [line for line in sheet.lines if line.curve.is_rectangle] if boxes else []
    filled = dict.fromkeys(rings, 0.0)
    pictures = [(left, bottom, right, top) for left, bottom, right, top in boxes]
    for ring, index in near([line.curve.area for line in rings], [shapely.box(*box) for box in pictures]):
        if holds(grown(rings[ring].reach, 2 * _AROUND), pictures[index]):
            filled[rings[ring]] += area_of(overlap(pictures[index], rings[ring].reach))
    return [ring for ring, area in filled.items() if area >= _FRAMED * area_of(ring.reach)]


def _with_contents(sheet: Sheet, loose: Sequence[Loose]) -> set[Line | Words]:
    items: list[Line | Words] = [*sheet.lines, *sheet.words] if loose else []
    shapes = [item.curve.line if isinstance(item, Line) else shapely.Point(item.middle) for item in items]
    areas = [one.area.buffer(_AROUND) for one in loose]
    inside = {items[item] for area, item in near(areas, shapes) if areas[area].covers(shapes[item])}
    return inside.union(*(one.lines for one in loose))
