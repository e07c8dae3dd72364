"""Closed contours from a tool's strokes, which lift at corners and notches, run past their start and share edges."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from nest_core.cutting.dialects.plot import Trace
from nest_core.cutting.toolpath.cuts import Line, length_of, line_of, pairs_of

LONGEST_NOTCH = 15.0
WIDEST_SLOT = 0.3
"""Some systems plot a slit notch as a slot that is a hair wide."""
SMALLEST_AREA = 1.0
"""A loop of fewer square millimetres is a wiggle in a line."""


@dataclass
class Contours:
    rings: list[Line] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    notches: list[Line] = field(default_factory=list)


def contours_of(traces: Iterable[Trace], gap: float) -> Contours:
    """`gap` is how far apart two points may be and still be meant as one."""
    found = Contours()
    chains: list[list[complex]] = []
    for trace in traces:
        points = trace.points
        if len(points) - 2 in trace.notches:
            found.notches.append(np.array(points[-2:]))
            points = points[:-1]
            if len(points) == 1:
                continue
        last = chains[-1] if chains else []
        if len(last) > 1 and points[0] == last[-2] and abs(last[-1] - last[-2]) <= LONGEST_NOTCH and len(points) > 1:
            last.pop()  # an overcut at a lifted corner
        if last and points[0] == last[-1] and not (len(last) > 3 and last[0] == last[-1]):
            last += points[1:]
        else:
            chains.append(list(points))
    for chain in chains:
        _take_loops(_without_spurs(chain, found), gap, found)
    return found


def _without_spurs(points: list[complex], found: Contours) -> list[complex]:
    """A short move in and straight back out is a notch."""
    kept: list[complex] = []
    for point in points:
        if len(kept) > 1 and point == kept[-2] and abs(point - kept[-1]) <= LONGEST_NOTCH:
            found.notches.append(np.array([point, kept.pop()]))
        elif len(kept) > 2 and _is_slot(kept[-3], kept[-2], kept[-1], point):
            found.notches.append(np.array([kept[-3], kept[-2]]))
            del kept[-2:]
        else:
            kept.append(point)
    return kept


def _is_slot(mouth: complex, tip: complex, other_tip: complex, other_mouth: complex) -> bool:
    width = max(abs(other_mouth - mouth), abs(other_tip - tip))
    return width <= WIDEST_SLOT and 4 * WIDEST_SLOT <= abs(tip - mouth) <= LONGEST_NOTCH


def _take_loops(points: list[complex], gap: float, found: Contours) -> None:
    """A chain that comes back to its start is a ring. What follows is an overcut if it is short."""
    while len(points) > 3:
        back = np.flatnonzero(np.abs(np.array(points[3:]) - points[0]) <= gap) + 3
        closing = [end for end in back if shapely.polygons(pairs_of(np.array(points[: end + 1]))).area > SMALLEST_AREA]
        if not closing:
            break
        end = min(closing, key=lambda index: abs(points[index] - points[0]))
        found.rings.append(np.array([*points[:end], points[0]]))
        points = points[end:]
        if length_of(np.array(points)) <= LONGEST_NOTCH:
            return
    found.lines.append(np.array(points))


def rings_between(lines: list[Line], rings: list[Line], gap: float) -> list[Line]:
    """The pieces whose outlines are left open because a neighbour's cut, or another line, closes them.

    The cuts part the material into faces. A knife keeps its piece on one side, which tells pieces from waste.
    """
    lines = [line for line in lines if len(line) > 1]
    if not lines:
        return []
    drawn = [shapely.linestrings(pairs_of(line)) for line in (*lines, *rings)]
    kerfs = shapely.get_parts(shapely.union_all(shapely.buffer(drawn, gap, cap_style="square", join_style="mitre")))
    faces = [shapely.Polygon(ring) for kerf in kerfs for ring in kerf.interiors]
    faces = [face for face in faces if face.area > SMALLEST_AREA]
    if not faces:
        return []
    starts, ends = np.array([pair for line in lines for pair in pairwise(line)]).T
    left = 1j * (ends - starts) / np.abs(ends - starts) * 2 * gap
    on_left, on_right = (_face_at(faces, (starts + ends) / 2 + side) for side in (left, -left))
    parting = on_left != on_right
    # The outside of the marker is no face, so the side that meets it more is the side of the waste.
    lengths = np.abs(ends - starts)
    waste_is_left = lengths[parting & (on_left < 0)].sum() >= lengths[parting & (on_right < 0)].sum()
    inner = on_right if waste_is_left else on_left
    shares = np.bincount(inner[parting] + 1, lengths[parting], len(faces) + 1)[1:]
    chosen = shares > 10 * gap
    # A piece that its neighbours have cut all round has no stroke of its own. It is known by being a copy.
    sizes = np.array([(face.area, face.length) for face in faces])
    for index in np.flatnonzero(~chosen):
        chosen[index] = np.isclose(sizes[index], sizes[shares > 10 * gap], rtol=1e-3).all(axis=1).any()
    closed = shapely.STRtree([shapely.polygons(pairs_of(ring)) for ring in rings])
    grown = [_grown(face, gap) for face, is_piece in zip(faces, chosen, strict=True) if is_piece]
    return [line_of(shape.exterior.coords) for shape in grown if not _is_among(shape, closed)]


def _face_at(faces: list[shapely.Polygon], points: Line) -> np.ndarray:
    """The smallest face around each point, or -1."""
    inside, face = shapely.STRtree(faces).query(shapely.points(pairs_of(points)), predicate="within")
    largest_first = np.argsort(-shapely.area(faces)[face])
    found = np.full(len(points), -1)
    found[inside[largest_first]] = face[largest_first]
    return found


def _grown(face: shapely.Polygon, gap: float) -> shapely.Polygon:
    """Back out to the cut line. A little further and back again closes the kerfs of slits and notches."""
    wide = face.buffer(1.5 * gap, join_style="mitre", mitre_limit=50)
    shape = wide.buffer(-0.5 * gap, join_style="mitre", mitre_limit=50)
    return max(shapely.get_parts(shape), key=lambda part: part.area).simplify(gap / 20)


def _is_among(shape: shapely.Polygon, closed: shapely.STRtree) -> bool:
    around = closed.geometries[closed.query(shape.point_on_surface(), predicate="within")]
    return any(abs(ring.area - shape.area) < 0.05 * ring.area for ring in around)
