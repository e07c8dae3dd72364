"""The edges that drawn fold lines and brackets point to."""

import shapely

from nest_core.model import Piece, Point
from nest_core.model.affine import bounds
from nest_core.rules.folds.edges import PARALLEL, SHALLOW, STRAIGHTNESS, Side, direction_of, onto_axis, shaft_of

Line = tuple[Point, ...]

BRACKET_REACH = 30.0
"""Millimetres from the edge within which a drawn fold line or bracket is taken to mean that edge."""
TOUCH = 2 * STRAIGHTNESS


def marked_sides(piece: Piece, sides: list[Side], lines: list[Line], labelled: bool) -> list[Side]:
    """A plain line set in from the edge is a hem's crease, unless it stops short and a label speaks of the fold."""
    found = {_beside(line, sides, piece, BRACKET_REACH if _has_arms(line) else TOUCH) for line in lines} - {None}
    if labelled and not found:
        ring = shapely.LinearRing(piece.outline)
        short = (line for line in lines if shapely.distance(shapely.points([line[0], line[-1]]), ring).max() > TOUCH)
        found = {_beside(line, sides, piece, BRACKET_REACH) for line in short}
    return [side for side in sides if side in found]


def is_at_edge(line: Line, piece: Piece) -> bool:
    """Whether it is on the cut line, or is a bracket beside it, and so is no crease."""
    reach = BRACKET_REACH if len(line) == 4 and _has_arms(line) else TOUCH
    return bool(shapely.LineString(shaft_of(line)).centroid.distance(shapely.LinearRing(piece.outline)) <= reach)


def _has_arms(line: Line) -> bool:
    return any(abs(y) > TOUCH for _, y in onto_axis(shaft_of(line)).points(line))


def _beside(line: Line, sides: list[Side], piece: Piece, reach: float) -> Side | None:
    shaft = shaft_of(line)
    for side in sides:
        frame = onto_axis(side.edge)
        depth = bounds(frame.points(piece.outline))[3]
        is_near = max(abs(y) for _, y in frame.points(shaft)) <= min(reach, depth / 3) + side.bow
        if is_near and side.off(direction_of(shaft)) <= (SHALLOW if side.bow else 2 * PARALLEL):
            return side
    return None
