"""Joining the parts of lines that the tiles cut apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from nest_core.formats.pdf.clips import AT_EDGE
from nest_core.formats.pdf.curves import Box, Curve, chained, grown, holds
from nest_core.formats.pdf.page import Line
from nest_core.formats.pdf.tiles.meeting import WIDEST_GAP
from nest_core.geometry.proximity import near
from nest_core.model import Point

_REACH = 80.0
"""Millimetres. A line that only grazes a gap between tiles is lost for much longer than the gap is wide."""
_GRAZING = 0.3
_POKE, _CORNER = 1.0, 8.0
"""Millimetres by which a line may reach over an edge and be missing there: of any tile, and of a lost strip."""
_HAIR = 0.005
_DASH = 15.0


class Part(NamedTuple):
    line: Line
    cell: Box
    """The share of the sheet that its page is trusted with."""
    gaps: frozenset[int]
    """The sides of the cell at which a strip is lost before the next one."""
    is_shut: bool
    """It is a stroked ring that does not reach beyond its page."""


@dataclass
class Stitched:
    lines: list[Line] = field(default_factory=list)
    paths: list[tuple[int, int]] = field(default_factory=list)
    """Pairs of numbers that were one path."""
    mismatch: float = 0.0
    has_closed_parts: bool = False
    """The writer closed each part of an outline along the tile's edge."""


@dataclass(eq=False)
class _End:
    part: Part
    stretch: int
    is_last: bool
    at: Point
    heading: Point
    side: int
    partner: "_End | None" = None


def stitch(parts: Sequence[Part]) -> Stitched:
    result = Stitched()
    stretches: list[tuple[Part, Curve]] = []
    ends: list[_End] = []
    outside: list[tuple[Part, Curve, _End | None, _End | None]] = []
    for part in parts:
        # A ring may run along the cell's edge where it was cut. That side must fall outside.
        cell = grown(part.cell, -AT_EDGE / 2 if part.line.curve.closed else _HAIR)
        curve = part.line.curve
        found = [(curve, True)] if holds(cell, curve.reach) else curve.stretches(shapely.box(*cell))
        own: dict[int, tuple[_End, _End]] = {}
        for index, (piece, is_inside) in enumerate(found):
            if is_inside and piece.closed:
                result.lines.append(part.line)
            elif is_inside:
                own[index] = _end(part, len(stretches), piece, False), _end(part, len(stretches), piece, True)
                stretches.append((part, piece))
                ends += own[index]
        for index, (piece, is_inside) in enumerate(found):
            early, late = (own.get(n % len(found) if curve.closed else n) for n in (index - 1, index + 1))
            if not is_inside and (early or late):
                outside.append((part, piece, early[1] if early else None, late[0] if late else None))
    result.mismatch = _pair([end for end in ends if end.side >= 0])
    result.has_closed_parts = any(end.partner and end.part.is_shut for end in ends)
    for part, piece, before, after in outside:
        # With nothing to go on in the next tile, a line keeps what its own page drew.
        if not any(end and end.partner for end in (before, after)):
            first, last = _end(part, len(stretches), piece, False), _end(part, len(stretches), piece, True)
            stretches.append((part, piece))
            ends += first, last
            for one, other in ((first, before), (last, after)):
                if other:
                    one.partner, other.partner = other, one
    _close_over_gaps([end for end in ends if not end.partner and end.side >= 0], stretches)
    _follow(stretches, ends, result)
    return result


def _end(part: Part, stretch: int, curve: Curve, is_last: bool) -> _End:
    points = curve.points[::-1] if is_last else curve.points
    at = points[0]
    back = next((point for point in points if math.dist(point, at) > _HAIR), points[-1])
    length = math.dist(at, back) or 1.0
    distance, side = min((abs(at[side % 2] - part.cell[side]), side) for side in range(4))
    heading = (at[0] - back[0]) / length, (at[1] - back[1]) / length
    return _End(part, stretch, is_last, at, heading, side if distance <= AT_EDGE else -1)


def _pair(ends: list[_End]) -> float:
    """The best fits first. Gives the worst."""
    points, fits = [shapely.Point(end.at) for end in ends], []
    for first, second in near(points, points, _REACH):
        a, b = ends[first], ends[second]
        if first < second and a.part.cell != b.part.cell and a.part.line.paint.look == b.part.line.paint.look:
            distance = math.dist(a.at, b.at)
            turn = 1 + a.heading[0] * b.heading[0] + a.heading[1] * b.heading[1]
            is_ahead = turn < _GRAZING and abs(a.at[a.side % 2] - b.at[a.side % 2]) <= WIDEST_GAP + AT_EDGE
            miss = min(_aside(a, b.at), _aside(b, a.at)) if is_ahead or distance <= WIDEST_GAP else distance
            are_dashes = max(one.part.line.curve.extent for one in (a, b)) < _DASH and not (a.part.gaps or b.part.gaps)
            if are_dashes and distance > 2 * AT_EDGE:
                continue
            if miss <= (WIDEST_GAP if distance <= 2 * WIDEST_GAP else AT_EDGE * 2):
                fits.append((miss + distance / 10 + turn / 4, miss, first, second))
    worst = 0.0
    for _, miss, first, second in sorted(fits):
        if not (ends[first].partner or ends[second].partner):
            ends[first].partner, ends[second].partner = ends[second], ends[first]
            worst = max(worst, miss)
    return worst


def _aside(end: _End, point: Point) -> float:
    return abs((point[0] - end.at[0]) * end.heading[1] - (point[1] - end.at[1]) * end.heading[0])


def _close_over_gaps(ends: list[_End], stretches: list[tuple[Part, Curve]]) -> None:
    """A corner or a bulge that lay wholly in the lost strip leaves two ends on one side of it."""
    ends = [end for end in ends if not _is_sliver(end, stretches) and end.part.line.curve.extent > _DASH]
    points = [shapely.Point(end.at) for end in ends]
    for first, second in sorted(
        near(points, points, 3 * _REACH), key=lambda pair: points[pair[0]].distance(points[pair[1]])
    ):
        a, b = ends[first], ends[second]
        is_alike = (a.part.cell, a.side, a.part.line.paint.look) == (b.part.cell, b.side, b.part.line.paint.look)
        if a is not b and is_alike and not (a.partner or b.partner):
            depth = math.dist(a.at, b.at) * min(abs(a.heading[a.side % 2]), abs(b.heading[a.side % 2]))
            if depth <= (_CORNER if a.side in a.part.gaps else _POKE):
                a.partner, b.partner = b, a


def _is_sliver(end: _End, stretches: list[tuple[Part, Curve]]) -> bool:
    box, axis = stretches[end.stretch][1].box, end.side % 2
    return box[axis + 2] - box[axis] <= _POKE


def _follow(stretches: list[tuple[Part, Curve]], ends: list[_End], result: Stitched) -> None:
    other_end = {(end.stretch, not end.is_last): end for end in ends}
    used: set[int] = set()
    for start in sorted(ends, key=lambda end: end.partner is not None):
        members, end = [], start if start.stretch not in used else None
        while end and end.stretch not in used:
            used.add(end.stretch)
            part, curve = stretches[end.stretch]
            members.append((part.line, curve.reversed() if end.is_last else curve))
            end = other_end[end.stretch, end.is_last].partner
        if members:
            lead = members[0][0]
            result.lines.append(lead.along(chained([curve for _, curve in members], closed=end is not None)))
            result.paths += [(lead.path, line.path) for line, _ in members[1:]]
