"""The edges of a piece that could lie on a fold, each from corner to corner."""

import math
from dataclasses import dataclass
from itertools import pairwise

import shapely

from nest_core.model import Affine, Piece, Point
from nest_core.model.affine import bounds
from nest_core.rules.settings import SIDES

Edge = tuple[Point, Point]

STRAIGHTNESS = 0.3
"""Millimetres by which an edge may waver and still lie on the fold; digitised patterns are that rough."""
BOW_SHARE, LEAST_BOW, MOST_BOW = 0.005, 1.0, 3.0
"""An edge is nearly straight if it bows by no more than this share of its length, held between these millimetres."""
SHALLOW = 10.0
"""Degrees. A cut line that turns by less has no corner there: the edge goes on."""
ROUNDING_SHARE = 0.15
"""A straight stretch is a whole edge if it goes on for less than this share of itself, as into a rounded corner."""
LEAST_EDGE_SHARE = 0.15
"""A fold edge is at least this share of the piece's extent along it."""
PARALLEL = 1.0
"""Degrees within which a grain line, or a drawn fold line, counts as parallel to the fold."""
SQUARE = 15.0
"""Degrees by which a corner may miss a right angle and still open to a smooth line."""

_OUTWARD = dict(zip(SIDES, ((-1.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, -1.0)), strict=True))


@dataclass(frozen=True)
class Side:
    edge: Edge
    """The piece is on its left."""
    bow: float = 0.0
    """Millimetres by which the cut line strays from it, where that is more than a waver."""

    @property
    def length(self) -> float:
        return math.dist(*self.edge)

    @property
    def is_straight(self) -> bool:
        return self.bow <= most_bow(self.length)

    def faces(self, side: str) -> bool:
        x, y = Affine.rigid(direction_of(self.edge)).vector((0.0, -1.0))
        return x * _OUTWARD[side][0] + y * _OUTWARD[side][1] > math.sqrt(0.5) - 1e-6

    def off(self, direction: float) -> float:
        """Degrees from parallel."""
        return abs(math.remainder(direction - direction_of(self.edge), 180))

    def share(self, piece: Piece) -> float:
        left, _, right, _ = bounds(onto_axis(self.edge).points(piece.outline))
        return self.length / (right - left)

    def has_square_ends(self, piece: Piece) -> bool:
        line = shapely.LinearRing(piece.outline)
        step = self.length / 25
        for end in self.edge:
            at = line.project(shapely.Point(end))
            near = (line.interpolate((at + way * step) % line.length) for way in (1, -1))
            if max(self.off(direction_of((end, (one.x, one.y)))) for one in near) < 90 - SQUARE:
                return False
        return True


def most_bow(length: float) -> float:
    return min(max(BOW_SHARE * length, LEAST_BOW), MOST_BOW)


def waver_of(piece: Piece) -> float:
    return max(STRAIGHTNESS, 2 * piece.tolerance)


def sides_of(piece: Piece) -> list[Side]:
    """The straight and the gently bowed edges that have the whole piece on one side, the longest first."""
    slack = waver_of(piece)
    hull = shapely.orient_polygons(shapely.Polygon(piece.outline).convex_hull.simplify(slack))
    corners = [(x, y) for x, y in shapely.get_coordinates(hull).tolist()]
    steps: list[Edge] = list(pairwise(corners))
    line = shapely.LinearRing(piece.outline)
    sides: list[Side] = []
    taken: set[int] = set()
    for index in sorted(range(len(steps)), key=lambda index: -math.dist(*steps[index])):
        if index in taken:
            continue
        run = _run(steps, index)
        taken.update(run)
        seed, whole = steps[index], (steps[run[0]][0], steps[run[-1]][1])
        edge = seed if math.dist(*whole) <= (1 + ROUNDING_SHARE) * math.dist(*seed) else whole
        # An edge that bows too much is kept, to be refused by name. A deep hollow, such as an armhole, is no edge.
        side = Side(edge, _bow(line, edge, slack))
        if edge != whole and (nearly := Side(whole, _bow(line, whole, slack))).is_straight:
            side = nearly if nearly.length - side.length > 10 * MOST_BOW else side
        if side.bow <= side.length * math.radians(SHALLOW) / 2 and side.share(piece) >= LEAST_EDGE_SHARE:
            sides.append(side)
    return sorted(sides, key=lambda side: -side.length)


def _run(steps: list[Edge], index: int) -> list[int]:
    """The step with those on either side that go nearly its way."""
    run, direction = [index], direction_of(steps[index])
    for way in (1, -1):
        at = (index + way) % len(steps)
        while at not in run and abs(math.remainder(direction_of(steps[at]) - direction, 360)) <= SHALLOW:
            run.insert(len(run) if way > 0 else 0, at)
            at = (at + way) % len(steps)
    return run


def _bow(line: shapely.LinearRing, edge: Edge, slack: float) -> float:
    """0 where most of the edge is on the cut line: the rest is a notch or a bite, which opens to a hole."""
    along = shapely.line_interpolate_point(shapely.LineString(edge), [n / 20 for n in range(1, 20)], normalized=True)
    gaps = sorted(shapely.distance(along, line).tolist())
    return 0.0 if gaps[len(gaps) // 2] <= slack else float(gaps[-1])


def direction_of(edge: Edge) -> float:
    return math.degrees(math.atan2(edge[1][1] - edge[0][1], edge[1][0] - edge[0][0]))


def onto_axis(edge: Edge) -> Affine:
    """Takes the edge's start to the origin and lays it along +X."""
    return Affine.rigid(direction_of(edge), False, *edge[0]).inverse()


def shaft_of(line: tuple[Point, ...]) -> Edge:
    """The longest stroke of an arrow or a bracket."""
    return max(pairwise(line), key=lambda ends: math.dist(*ends))


def is_axis(line: tuple[Point, ...], piece: Piece) -> bool:
    """Whether the line runs down the middle of the piece."""
    _, bottom, _, top = bounds(onto_axis(shaft_of(line)).points(piece.outline))
    return abs(top + bottom) <= 2 * STRAIGHTNESS
