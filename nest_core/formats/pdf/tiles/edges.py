"""Where the lines of a page are cut off, and where they cross a given line."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nest_core.formats.pdf.clips import AT_EDGE, MARGIN, OUTWARD
from nest_core.formats.pdf.curves import grown, holds
from nest_core.formats.pdf.dashes import with_dashes_joined
from nest_core.formats.pdf.likeness import Numbers
from nest_core.formats.pdf.page import PAGE_WIDE, Line
from nest_core.formats.pdf.tiles.tile import Tile
from nest_core.model import Point

_OUTERMOST = 4
_SHORTEST_EDGE = 2.0


class Edge(NamedTuple):
    at: float
    is_open: bool
    """Lines end at it. Otherwise only closed shapes have a side on it, as whole pieces may have too."""
    pages: int


class Crossings(NamedTuple):
    """One entry for each line that crosses."""

    tile: np.ndarray
    place: np.ndarray
    slope: np.ndarray
    look: np.ndarray

    def with_other_seam(self, other: "Crossings") -> "Crossings":
        """The other's looks are made unlike its own, so that the ends of two seams never meet."""
        return Crossings(*map(np.concatenate, zip(self, other._replace(look=-1 - other.look), strict=True)))


class Linework:
    """The lines of pages of one size, without what each page has at the same place."""

    def __init__(self, tiles: Sequence[Tile]) -> None:
        self.tiles = tiles
        counts = Counter(spot for tile in tiles for spot in tile.known)
        # A long strap is the same on all its pages but the first and the last.
        self.lines = {
            tile: [
                line
                for line in tile.page.lines
                if line not in tile.ruling
                if line not in tile.recurring or (_spans_page(line, tile) and counts[tile.spots[line]] < len(tiles) - 1)
            ]
            for tile in tiles
        }
        self._reaches = {tile: np.array([one.reach for one in own]).reshape(-1, 4) for tile, own in self.lines.items()}

    @cached_property
    def segments(self) -> np.ndarray:
        """Rows of x0, y0, x1, y1, the tile's place in `tiles`, and a number for the look."""
        looks: dict[object, int] = {}
        rows = [np.empty((0, 6))]
        for index, tile in enumerate(self.tiles):
            core = grown(tile.page.paper, -2 * MARGIN * min(tile.page.size))
            for line in with_dashes_joined(self.lines[tile]):
                if not holds(core, line.reach):
                    is_solid = line in tile.forms or line.curve.closed
                    points = np.array(line.curve.points) if is_solid else _prolonged(line)
                    look = (line.paint if line in tile.forms else line.paint._replace(dashes=())).look
                    own = np.empty((len(points) - 1, 6))
                    own[:, :2], own[:, 2:4] = points[:-1], points[1:]
                    own[:, 4:] = index, looks.setdefault(look, len(looks))
                    rows.append(own)
        return np.concatenate(rows)

    def crossings(self, axis: int, at: float, span: Point) -> Crossings:
        rows = self.segments
        rows = rows[(rows[:, axis] < at) != (rows[:, axis + 2] < at)]
        slope = (rows[:, 3 - axis] - rows[:, 1 - axis]) / (rows[:, axis + 2] - rows[:, axis])
        place = rows[:, 1 - axis] + slope * (at - rows[:, axis])
        shows = (span[0] + AT_EDGE < place) & (place < span[1] - AT_EDGE)
        return Crossings(rows[shows, 4].astype(int), place[shows], slope[shows], rows[shows, 5].astype(int))

    def edges(self, axis: int, voters: Sequence[Tile], taken: Sequence[float]) -> tuple[Edge | None, Edge | None]:
        """Where no line happens to reach one of them, the margins are taken to be even."""
        low, high = (self._edge(side, voters, taken) for side in (axis, axis + 2))
        paper = self.tiles[0].page.size[axis]
        return low or (high and Edge(paper - high.at, False, 0)), high or (low and Edge(paper - low.at, False, 0))

    def _edge(self, side: int, voters: Sequence[Tile], taken: Sequence[float]) -> Edge | None:
        """The place at which lines stop on the most pages. Ends at the `taken` edges of the other axis do not count."""
        places = Numbers(AT_EDGE)
        votes: dict[int, list[tuple[float, bool]]] = {}
        for tile in voters:
            own = {places.of(None, (at, 0)): (at, is_open) for at, is_open in self._stops(tile, side, taken)}
            for number, vote in own.items():
                votes.setdefault(number, []).append(vote)
        edges = [Edge(float(np.median([at for at, _ in v])), any(o for _, o in v), len(v)) for v in votes.values()]
        edges.sort(key=lambda edge: (-edge.pages, -OUTWARD[side] * edge.at))
        for edge in edges[:_OUTERMOST]:
            is_clip = any(abs(tile.view[side] - edge.at) < AT_EDGE for tile in voters)
            if is_clip or sum(bool(self._crossing(tile, side % 2, edge.at)) for tile in voters) < edge.pages:
                return edge
        return None

    def _crossing(self, tile: Tile, axis: int, at: float) -> list[Line]:
        reaches = self._reaches[tile]
        straddles = np.flatnonzero((reaches[:, axis] < at - AT_EDGE) & (reaches[:, axis + 2] > at + AT_EDGE))
        lines = (self.lines[tile][index] for index in straddles)
        return [one for one in lines if one.curve.box[axis] < at - AT_EDGE and one.curve.box[axis + 2] > at + AT_EDGE]

    def _stops(self, tile: Tile, side: int, taken: Sequence[float]) -> list[tuple[float, bool]]:
        axis, sign, limit = side % 2, OUTWARD[side], tile.view[side]
        lines = self.lines[tile]
        if any(line.paint.stroke or not line.curve.is_square for line in self._crossing(tile, axis, limit)):
            return [(limit, True)]
        ends = (end for end in free_ends(lines) if all(abs(end[1 - axis] - at) > AT_EDGE for at in taken))
        stops = {round(end[axis], 2): True for end in ends}
        for line in (line for line in lines if line.curve.closed):
            at = line.reach[side]
            for a, b in pairwise((line.curve.start, *(step[-1] for step in line.curve.steps))):
                if max(abs(a[axis] - at), abs(b[axis] - at)) < 0.01 and abs(a[1 - axis] - b[1 - axis]) > _SHORTEST_EDGE:
                    stops.setdefault(round(at, 2), False)
        outer = [at for at in stops if -AT_EDGE < sign * (limit - at) < MARGIN * tile.page.size[axis]]
        outer.sort(key=lambda at: -sign * at)
        return [(at, stops[at]) for at in reversed(outer[:_OUTERMOST]) if not self._crossing(tile, axis, at)]


def _prolonged(line: Line) -> np.ndarray:
    """A line of separate dashes may stop a gap short of the edge."""
    points = np.array(line.curve.points)
    inner = [line.curve.line.interpolate(along).coords[0] for along in (1.0, -1.0)]
    ways = points[[0, -1]] - inner
    tips = points[[0, -1]] + ways / np.maximum(np.hypot(*ways.T), 1e-6)[:, None] * (line.paint.dashes[1] + AT_EDGE)
    return np.vstack([tips[0], points, tips[1]])


def free_ends(lines: Sequence[Line]) -> list[Point]:
    ends = [end for line in lines if not line.curve.closed for end in (line.curve.start, line.curve.end)]
    counts = Counter((round(x, 2), round(y, 2)) for x, y in ends)
    return [(x, y) for x, y in ends if counts[round(x, 2), round(y, 2)] == 1]


def _spans_page(line: Line, tile: Tile) -> bool:
    left, bottom, right, top = line.reach
    is_wide, is_tall = right - left > PAGE_WIDE * tile.page.size[0], top - bottom > PAGE_WIDE * tile.page.size[1]
    return is_wide != is_tall
