"""Pages as candidates for a place on a sheet, and the board on which they are laid out."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from nest_core.formats.pdf.clips import AT_EDGE
from nest_core.formats.pdf.curves import Box, holds
from nest_core.formats.pdf.likeness import ALIKE, Forms, Numbers
from nest_core.formats.pdf.page import PAGE_WIDE, Line, Page
from nest_core.model import Point

_LEAST_RULES = 4
_MOST_OVERLAP = 0.6
"""Of a page's view. Two pages that share more are not neighbours, but rivals for one place."""


@dataclass(eq=False)
class Tile:
    page: Page
    index: int
    forms: dict[Line, int]
    spots: dict[Line, int]
    """The same number on lines of one form at one place of their pages."""
    recurring: set[Line] = field(default_factory=set)
    """Those that many pages have at that place, as they have a frame."""
    ruling: set[Line] = field(default_factory=set)
    """A grid that is printed over the whole of every page."""
    cut_sides: set[int] = field(default_factory=set)
    """The sides of its view at which the writer cut lines off."""

    @property
    def view(self) -> Box:
        return self.page.view

    @cached_property
    def reaches(self) -> np.ndarray:
        return np.array([line.reach for line in self.page.lines]).reshape(-1, 4)

    @cached_property
    def known(self) -> set[int]:
        return set(self.spots.values())

    def overhangs(self, line: Line) -> bool:
        return not holds(self.view, line.reach, AT_EDGE)

    def lines_meeting(self, box: Box) -> Iterator[Line]:
        meets = (self.reaches[:, :2] <= box[2:]).all(axis=1) & (self.reaches[:, 2:] >= box[:2]).all(axis=1)
        return (self.page.lines[index] for index in np.flatnonzero(meets))


def by_paper(tiles: Sequence[Tile]) -> list[list[Tile]]:
    sizes, groups = Numbers(1.0), defaultdict(list)
    for tile in tiles:
        groups[sizes.of(None, tile.page.size)].append(tile)
    return list(groups.values())


def _find_ruling(tiles: Sequence[Tile]) -> None:
    ruled: dict[Hashable, list[tuple[Tile, list[Line]]]] = defaultdict(list)
    for tile in tiles:
        pens: dict[Hashable, tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
        for line in tile.page.lines:
            left, bottom, right, top = line.reach
            axis = int(top - bottom > right - left)
            if min(right - left, top - bottom) < AT_EDGE and line.curve.extent > PAGE_WIDE * tile.page.size[axis]:
                pens[line.paint.look, line.paint.width][axis].append(line)
        for pen, (across, down) in pens.items():
            ruled[pen] += [(tile, across + down)] * (min(len(across), len(down)) >= _LEAST_RULES)
    for tile, lines in (one for own in ruled.values() if len(own) > max(1, len(tiles) / 2) for one in own):
        tile.ruling.update(lines)
        tile.recurring.update(lines)


def _near(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    meets = (boxes[:, :2] < others[:, 2:].max(axis=0)) & (boxes[:, 2:] > others[:, :2].min(axis=0))
    return np.asarray(boxes[meets.all(axis=1)])


class Board:
    """Each tile starts as a sheet of its own."""

    def __init__(self, pages: Sequence[Page]) -> None:
        forms, self._spots = Forms(), Numbers(2 * ALIKE)
        self.tiles = []
        for index, page in enumerate(pages):
            own = {line: forms.of(line.curve, line.paint.look) for line in page.lines}
            spots = {line: self._spots.of(form, line.curve.start) for line, form in own.items()}
            self.tiles.append(Tile(page, index, own, spots))
        for group in by_paper(self.tiles):
            counts = Counter(spot for tile in group for spot in tile.known)
            least = max(min(3, len(group)), len(group) / 4, 2)
            for tile in group:
                tile.recurring = {line for line, spot in tile.spots.items() if counts[spot] >= least}
            _find_ruling(group)
        self._places = np.zeros((len(pages), 2))
        self._views = np.array([page.view for page in pages]).reshape(-1, 4)
        self._sheet = np.arange(len(pages))

    def has(self, tile: Tile, form: int, start: Point) -> bool:
        return self._spots.find(form, start) in tile.known

    def place(self, tile: Tile) -> Point:
        """Of its lower left corner, on its sheet."""
        x, y = self._places[tile.index].tolist()
        return x, y

    def set_view(self, tile: Tile, view: Box) -> None:
        tile.page.view = self._views[tile.index] = view

    def are_together(self, a: Tile, b: Tile) -> bool:
        return bool(self._sheet[a.index] == self._sheet[b.index])

    def sheet_of(self, tile: Tile) -> list[Tile]:
        return [self.tiles[index] for index in self._members(tile)]

    def sheets(self) -> list[list[Tile]]:
        groups = defaultdict(list)
        for tile, sheet in zip(self.tiles, self._sheet.tolist(), strict=True):
            groups[sheet].append(tile)
        return list(groups.values())

    def fits(self, a: Tile, b: Tile, offset: Point) -> bool:
        """Whether b's sheet can be laid with b at this offset from a, and no page on top of another."""
        if self.are_together(a, b):
            return False
        ours, theirs = (self._views[one] + np.tile(self._places[one], 2) for one in map(self._members, (a, b)))
        theirs += np.tile(self._shift(a, b, offset), 2)
        ours, theirs = _near(ours, theirs), _near(theirs, ours)
        sides = np.minimum(ours[:, None, 2:], theirs[:, 2:]) - np.maximum(ours[:, None, :2], theirs[:, :2])
        areas = [(boxes[:, 2:] - boxes[:, :2]).prod(axis=1) for boxes in (ours, theirs)]
        return bool((sides.clip(0).prod(axis=2) <= _MOST_OVERLAP * np.minimum(areas[0][:, None], areas[1])).all())

    def neighbours(self) -> dict[Tile, set[int]]:
        """The sides at which each page has another beside it."""
        found: dict[Tile, set[int]] = {tile: set() for tile in self.tiles}
        for axis in (0, 1):
            order = np.lexsort((self._places[:, axis], self._places[:, 1 - axis].round(), self._sheet))
            for a, b in pairwise(self.tiles[index] for index in order):
                away = self._places[b.index] - self._places[a.index]
                if self.are_together(a, b) and abs(away[1 - axis]) < 1 and away[axis] < a.page.size[axis] + 1:
                    found[a].add(axis + 2)
                    found[b].add(axis)
        return found

    def join(self, a: Tile, b: Tile, offset: Point) -> None:
        members = self._members(b)
        self._places[members] += self._shift(a, b, offset)
        self._sheet[members] = self._sheet[a.index]

    def _members(self, tile: Tile) -> np.ndarray:
        return np.flatnonzero(self._sheet == self._sheet[tile.index])

    def _shift(self, a: Tile, b: Tile, offset: Point) -> np.ndarray:
        return np.asarray(self._places[a.index] + offset - self._places[b.index])
