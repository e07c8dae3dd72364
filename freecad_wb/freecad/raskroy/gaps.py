"""Outlines that are not quite closed. A hair's gap is joined; a wider one is refused, lest a hole become the piece."""

from __future__ import annotations

from typing import NamedTuple

import Part
from FreeCAD import Vector

from raskroy_client import EngineError, tr

from .figure import Figure

JOINED_GAP = 0.1
"""Millimetres. No knife cuts so finely, so joining changes no piece."""

UNCLOSED_SHARE = 0.05
"""Lines whose gaps are each under this share of their length were meant to be closed."""

UNCLOSED_ROUND_HOLE = 0.5
"""So were those with gaps up to this share, if they run round a closed shape."""

POINTS = 128
"""A wire is followed by this many to tell what is inside it."""


class Gap(NamedTuple):
    start: Vector
    end: Vector

    @property
    def width(self) -> float:
        return float((self.end - self.start).Length)


class Loop(NamedTuple):
    """Open wires that follow one another round, with the gap after each."""

    members: list[int]
    gaps: list[Gap]
    points: list[Vector]


def _loops(wires: list[Part.Wire], widest: float) -> list[Loop]:
    """The loops that open wires make when their ends are paired, nearest first, across gaps up to `widest`."""
    ends = [vertex.Point for wire in wires for vertex in (wire.OrderedVertexes[0], wire.OrderedVertexes[-1])]
    partner: dict[int, int] = {}
    lengths = [wire.Length for wire in wires for _ in range(2)]
    # Where a notch meets the outline, the two longer lines are the outline.
    pairs = sorted(_near_pairs(ends, widest), key=lambda p: (round(p[0], 3), -min(lengths[p[1]], lengths[p[2]])))
    for width, one, other in pairs:
        # A short or straight line is nearest to its own other end, and closes nothing.
        is_flat = one // 2 == other // 2 and width > UNCLOSED_ROUND_HOLE * lengths[one]
        if one not in partner and other not in partner and not is_flat:
            partner[one], partner[other] = other, one
    loops, seen = [], set()
    for first in range(0, len(ends), 2):
        entries, end = [], first
        while end // 2 not in seen and end ^ 1 in partner:
            seen.add(end // 2)
            entries.append(end)
            end = partner[end ^ 1]
        if entries and end == first:
            gaps = [Gap(ends[entry ^ 1], ends[partner[entry ^ 1]]) for entry in entries]
            points = [point for entry in entries for point in _points_from(wires[entry // 2], ends[entry])]
            loops.append(Loop([entry // 2 for entry in entries], gaps, points))
    return loops


def bridges(wires: list[Part.Wire]) -> list[Part.Edge]:
    """The short lines that close these open wires into outlines."""
    gaps = [gap for loop in _loops(wires, JOINED_GAP) for gap in loop.gaps]
    return [Part.makeLine(*gap) for gap in gaps if gap.width > 1e-6]


def refuse_unclosed(level: list[Figure]) -> None:
    """The figures share one frame. Lines that lie on a piece may be its stitching, which has gaps by design."""
    rings = [figure.face.OuterWire.discretize(Number=POINTS) for figure in level if figure.face]
    names, wires = [], []
    for figure in level:
        for _, wire in [] if figure.defaults else figure.lines:
            if wire.ShapeType != "Wire" or wire.isClosed():
                continue
            gap = Gap(wire.OrderedVertexes[0].Point, wire.OrderedVertexes[-1].Point)
            if figure.face is None and gap.width < UNCLOSED_SHARE * wire.Length:
                raise _refusal(figure.name, gap)
            if not any(_is_inside(gap.start, ring) and _is_inside(gap.end, ring) for ring in rings):
                names.append(figure.name)
                wires.append(wire)
    for loop in _loops(wires, max((wire.Length for wire in wires), default=0)):
        length = sum(wires[index].Length for index in loop.members)
        gap, index = max(zip(loop.gaps, loop.members), key=lambda pair: pair[0].width)
        is_narrow = gap.width < UNCLOSED_SHARE * length and _area(loop.points) > gap.width * length
        has_hole = any(all(_is_inside(point, loop.points) for point in ring[::8]) for ring in rings)
        if is_narrow or (has_hole and sum(one.width for one in loop.gaps) <= UNCLOSED_ROUND_HOLE * length):
            raise _refusal(names[index], gap)


def _refusal(name: str, gap: Gap) -> EngineError:
    return EngineError(
        tr(
            'The outline of "{name}" has a gap of {gap:.3g} mm at x = {x:.1f}, y = {y:.1f}. Close it.',
            name=name,
            gap=gap.width,
            x=gap.start.x,
            y=gap.start.y,
        )
    )


def _near_pairs(points: list[Vector], widest: float) -> list[tuple[float, int, int]]:
    order = sorted((point.x, point.y, index) for index, point in enumerate(points))
    pairs = []
    for place, (x, y, one) in enumerate(order):
        for later in range(place + 1, len(order)):
            other_x, other_y, other = order[later]
            if other_x - x > widest:
                break
            if (width := ((other_x - x) ** 2 + (other_y - y) ** 2) ** 0.5) <= widest:
                pairs.append((width, one, other))
    return pairs


def _points_from(wire: Part.Wire, start: Vector) -> list[Vector]:
    points: list[Vector] = wire.discretize(Number=POINTS)
    return points if (points[0] - start).Length <= (points[-1] - start).Length else points[::-1]


def _area(ring: list[Vector]) -> float:
    return float(abs(sum(a.x * b.y - b.x * a.y for a, b in zip(ring, ring[1:] + ring[:1])))) / 2


def _is_inside(point: Vector, ring: list[Vector]) -> bool:
    crossing = [(a, b) for a, b in zip(ring, ring[1:] + ring[:1]) if (a.y > point.y) != (b.y > point.y)]
    return sum(bool(a.x + (point.y - a.y) * (b.x - a.x) / (b.y - a.y) > point.x) for a, b in crossing) % 2 == 1
