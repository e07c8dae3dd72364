"""One subpath as the file draws it, in millimetres. It can be moved, cut and joined, and its curves stay curves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from nest_core.geometry.flatten import FLATNESS, cubic
from nest_core.model import Point
from nest_core.model.affine import bounds

Box = tuple[float, float, float, float]
Step = tuple[Point, ...]
"""The end of a straight step, or the two handles and the end of a Bézier curve."""

SAME_POINT = 1e-4
_LEVEL = 0.1


@dataclass(frozen=True, eq=False)
class Curve:
    start: Point
    steps: tuple[Step, ...]
    closed: bool = False
    """The last step then ends at `start`."""

    @property
    def end(self) -> Point:
        return self.steps[-1][-1]

    @cached_property
    def is_curved(self) -> bool:
        return any(len(step) > 1 for step in self.steps)

    @cached_property
    def reach(self) -> Box:
        """A box that surely holds it, found without flattening it."""
        return bounds([self.start, *(point for step in self.steps for point in step)])

    @cached_property
    def box(self) -> Box:
        return bounds(self.points) if self.is_curved else self.reach

    @property
    def extent(self) -> float:
        left, bottom, right, top = self.box
        return max(right - left, top - bottom)

    @cached_property
    def _runs(self) -> list[Sequence[Point]]:
        return self._flattened(FLATNESS)

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """From its start to its end, which for a closed curve are the same."""
        return (self.start, *(point for run in self._runs for point in run))

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.linestrings(self.points)

    @cached_property
    def area(self) -> shapely.Geometry:
        if len(self.points) < 4:
            return shapely.Polygon()
        polygon = shapely.polygons(self.points)
        return polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)

    @cached_property
    def is_rectangle(self) -> bool:
        """With its sides along the axes."""
        left, bottom, right, top = self.reach
        return self.closed and len(self.steps) < 10 and self.area.area > 0.998 * (right - left) * (top - bottom) > 0

    @property
    def is_square(self) -> bool:
        """A rectangle, or straight steps along the axes, as frames and rules are."""
        steps = pairwise(self.points)
        return len(self.steps) < 6 and all(min(abs(x - u), abs(y - v)) < _LEVEL for (x, y), (u, v) in steps)

    def points_within(self, flatness: float) -> tuple[Point, ...]:
        if flatness == FLATNESS:
            return self.points
        return (self.start, *(point for run in self._flattened(flatness) for point in run))

    def _flattened(self, flatness: float) -> list[Sequence[Point]]:
        return [
            step if len(step) == 1 else cubic(before[-1], step[0], step[1], step[2], flatness)
            for before, step in pairwise(((self.start,), *self.steps))
        ]

    def moved(self, dx: float, dy: float) -> "Curve":
        if not dx and not dy:
            return self
        steps = tuple(tuple((x + dx, y + dy) for x, y in step) for step in self.steps)
        return Curve((self.start[0] + dx, self.start[1] + dy), steps, self.closed)

    def reversed(self) -> "Curve":
        steps = [(*step[-2::-1], before[-1]) for before, step in pairwise(((self.start,), *self.steps))]
        return Curve(self.end, tuple(steps[::-1]), self.closed)

    def stretches(self, region: shapely.Geometry) -> list[tuple["Curve", bool]]:
        """Its stretches in order, each with whether it lies in the region."""
        points = np.array(self.points)
        times = np.array([0, *(n + k / len(run) for n, run in enumerate(self._runs) for k in range(1, len(run) + 1))])
        chords = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
        edge = region.boundary
        shapely.prepare(edge)
        crossing = np.flatnonzero(shapely.intersects(edge, chords))
        spots, which = shapely.get_coordinates(shapely.intersection(chords[crossing], edge), return_index=True)
        at = crossing[which]
        shares = np.hypot(*(spots - points[at]).T) / np.maximum(np.hypot(*(points[at + 1] - points[at]).T), 1e-12)
        cuts = np.unique(np.round([0, *(times[at] + shares * (times[at + 1] - times[at])), len(self.steps)], 9))
        middles = (cuts[:-1] + cuts[1:]) / 2
        inside = shapely.intersects_xy(region, *(np.interp(middles, times, axis) for axis in points.T))
        turns = [0, *(np.flatnonzero(inside[1:] != inside[:-1]) + 1), len(inside)]
        if len(turns) == 2:
            return [(self, bool(inside[0]))]
        found = [(self._between(float(cuts[a]), float(cuts[b])), bool(inside[a])) for a, b in pairwise(turns)]
        if self.closed and found[0][1] == found[-1][1]:
            found[0] = chained([found.pop()[0], found[0][0]]), found[0][1]
        return found

    def _between(self, early: float, late: float) -> "Curve":
        """Times count its steps: 2.5 is the middle of the third."""
        parts = []
        for index in range(int(early), min(math.ceil(late), len(self.steps))):
            nodes = (self.steps[index - 1][-1] if index else self.start, *self.steps[index])
            low, high = max(early - index, 0.0), min(late - index, 1.0)
            if len(nodes) > 2 and len(self._runs[index]) == 1:
                nodes = nodes[0], nodes[-1]
            nodes = _halves(nodes, high)[0] if high < 1 else nodes
            parts.append(_halves(nodes, low / high)[1] if low > 0 else nodes)
        return Curve(parts[0][0], tuple(nodes[1:] for nodes in parts))


def _halves(nodes: Step, share: float) -> tuple[Step, Step]:
    """De Casteljau's construction."""
    rows = [nodes]
    while len(rows[-1]) > 1:
        rows.append(tuple((x + (u - x) * share, y + (v - y) * share) for (x, y), (u, v) in pairwise(rows[-1])))
    return tuple(row[0] for row in rows), tuple(row[-1] for row in reversed(rows))


def chained(curves: Sequence[Curve], closed: bool = False) -> Curve:
    """One after another, with a straight step over each gap."""
    steps = list(curves[0].steps)
    for curve in curves[1:]:
        steps += [(curve.start,)] * (math.dist(steps[-1][-1], curve.start) > SAME_POINT)
        steps += curve.steps
    return ended(curves[0].start, steps, closed)


def ended(start: Point, steps: list[Step], closed: bool) -> Curve:
    """A curve that comes back to its start is closed, whether the file says so or not."""
    if math.dist(steps[-1][-1], start) <= SAME_POINT:
        return Curve(start, (*steps[:-1], (*steps[-1][:-1], start)), len(steps) > 2 or any(len(s) > 1 for s in steps))
    return (
        Curve(start, (*steps, (start,)), True) if closed and len(steps) + len(steps[0]) > 2 else Curve(start, (*steps,))
    )


def rings_of(area: shapely.Geometry) -> list[Curve]:
    rings = (list(ring.coords) for ring in shapely.get_rings(shapely.get_parts(area)))
    return [Curve(first, tuple((point,) for point in rest), True) for first, *rest in rings]


def overlap(a: Box, b: Box) -> Box:
    """It is turned inside out where they do not meet."""
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def meet(a: Box, b: Box) -> bool:
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def holds(outer: Box, inner: Box, slack: float = 0.0) -> bool:
    return max(outer[0] - inner[0], outer[1] - inner[1], inner[2] - outer[2], inner[3] - outer[3]) <= slack


def shifted(box: Box, dx: float, dy: float) -> Box:
    return box[0] + dx, box[1] + dy, box[2] + dx, box[3] + dy


def grown(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def around(boxes: Iterable[Box]) -> Box:
    lefts, bottoms, rights, tops = zip(*boxes, strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


def middle_of(box: Box) -> Point:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def area_of(box: Box) -> float:
    return max(box[2] - box[0], 0.0) * max(box[3] - box[1], 0.0)


def spans(box: Box, outer: Box, share: float) -> bool:
    """Whether it has this share of the other's width and of its height."""
    return all(box[axis + 2] - box[axis] >= share * (outer[axis + 2] - outer[axis]) for axis in (0, 1))
