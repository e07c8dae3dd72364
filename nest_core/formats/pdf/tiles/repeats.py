"""Most writers give each page the whole of every path that it shows. The same path on two pages gives their offset."""

from bisect import bisect
from collections import Counter, defaultdict
from dataclasses import dataclass

import shapely

from nest_core.formats.pdf.clips import AT_EDGE, MARGIN
from nest_core.formats.pdf.curves import grown, shifted
from nest_core.formats.pdf.likeness import ALIKE, Numbers, minus
from nest_core.formats.pdf.page import Line
from nest_core.formats.pdf.tiles.tile import Board, Tile
from nest_core.model import Point

_VOTERS = 12
"""Of one page's lines that run off it, the longest so many are looked for on other pages."""
_NEAREST = 20
"""Copies of a line that are tried, before and after its own page."""
_WEIGHTIEST = 100.0


@dataclass
class _Link:
    a: Tile
    b: Tile
    offset: Point
    weight: float = 0.0
    step: int = 0
    """The same number on offsets of one length along one axis; 0 for any other."""


class Repeats:
    def __init__(self, board: Board) -> None:
        self._board = board
        links = _links(board)
        self._uses = Counter(link.step for link in links if link.step)
        links.sort(key=lambda link: (-self._uses[link.step], -round(link.weight), link.b.index - link.a.index))
        self.steps = [
            list(dict.fromkeys(abs(link.offset[axis]) for link in links if link.step and _axis(link) == axis))[:3]
            for axis in (0, 1)
        ]
        """Likely steps from page to page, across and down. The likeliest is first."""
        self._is_grid = max(self._uses.values(), default=0) > 2
        self._waiting = links

    def join(self, off_grid: bool) -> None:
        """Where most pages lie in a grid, a path at another offset is more likely a second copy of its piece."""
        board, waiting = self._board, []
        for link in self._waiting:
            is_odd = self._is_grid and not link.step
            if is_odd and not off_grid:
                waiting.append(link)
            elif not board.are_together(link.a, link.b):
                joins_sheets = is_odd and min(len(board.sheet_of(link.a)), len(board.sheet_of(link.b))) > 1
                if not joins_sheets and board.fits(link.a, link.b, link.offset) and self._agree(link):
                    board.join(link.a, link.b, link.offset)
        self._waiting = waiting

    def _agree(self, link: _Link) -> bool:
        """What one page draws into the other's view must be on the other too."""
        found = missed = 0.0
        is_shared = False
        for tile, other, offset in ((link.a, link.b, link.offset), (link.b, link.a, minus((0, 0), link.offset))):
            view = grown(shifted(other.view, *offset), -AT_EDGE)
            theirs, ours = shapely.box(*view), shapely.box(*grown(tile.view, -AT_EDGE))
            for line in tile.lines_meeting(view):
                weight = min(line.curve.extent, _WEIGHTIEST)
                if self._board.has(other, tile.forms[line], minus(line.curve.start, offset)):
                    found += weight
                    is_shared = is_shared or (tile.overhangs(line) and _shows(line, ours) and _shows(line, theirs))
                elif line not in tile.recurring and line.curve.line.intersects(theirs):
                    missed += weight * line.curve.line.intersects(ours)
        return is_shared and found > 3 * missed


def _shows(line: Line, view: shapely.Geometry) -> bool:
    """A page in the middle of a piece shows it too, though none of its line."""
    return bool(line.curve.line.intersects(view) or (line.curve.closed and line.curve.area.intersects(view)))


def _axis(link: _Link) -> int:
    return int(abs(link.offset[1]) > abs(link.offset[0]))


def _links(board: Board) -> list[_Link]:
    copies: dict[int, list[tuple[Tile, Line]]] = defaultdict(list)
    for tile in board.tiles:
        for line, form in tile.forms.items():
            if line not in tile.recurring or _is_large(line, tile):
                copies[form].append((tile, line))
    offsets, steps = Numbers(2 * ALIKE), Numbers(2 * ALIKE)
    links: dict[int, _Link] = {}
    for tile in board.tiles:
        voters = [line for line in tile.page.lines if tile.overhangs(line)]
        voters = [line for line in voters if line not in tile.recurring or _is_large(line, tile)]
        for line in sorted(voters, key=lambda line: -line.curve.extent)[:_VOTERS]:
            others = copies[tile.forms[line]]
            at = bisect(others, tile.index, key=lambda copy: copy[0].index)
            for other, twin in others[max(at - _NEAREST - 1, 0) : at + _NEAREST]:
                if other is tile:
                    continue
                link = _Link(tile, other, minus(line.curve.start, twin.curve.start))
                link = link if tile.index < other.index else _Link(other, tile, minus((0, 0), link.offset))
                axis = _axis(link)
                along, side = abs(link.offset[axis]), tile.page.size[axis]
                if abs(link.offset[1 - axis]) <= 2 * ALIKE and (1 - 2 * MARGIN) * side < along < side + 1:
                    link.step = steps.of(axis, (along, 0))
                elif len(others) > 2 * _NEAREST:
                    continue
                link = links.setdefault(offsets.of((link.a, link.b), link.offset), link)
                link.weight += min(line.curve.extent, _WEIGHTIEST) * min(len(line.curve.steps), 5)
    return list(links.values())


def _is_large(line: Line, tile: Tile) -> bool:
    """Larger than any frame. Equal pieces may lie at the same place of their pages."""
    left, bottom, right, top = line.reach
    return not line.curve.is_square and (right - left > tile.page.size[0] / 2 or top - bottom > tile.page.size[1] / 2)
