"""An unfolded piece's cut line, put together from the curves of the half that the user drew and of its mirror image."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from nest_core.formats.svg.document import Document, Node
from nest_core.formats.svg.paths import Segment, Subpath
from nest_core.formats.svg.shapes import lines_of
from nest_core.geometry.flatten import FLATNESS
from nest_core.marker.svg.lines import keeps_shape
from nest_core.model import Affine, Point, Ring
from nest_core.model.piece import HALF

# Millimetres. Two curves that end this near need no line between them.
_JOINED = 1e-4


@dataclass(frozen=True)
class Curve:
    start: Point
    segment: Segment
    """A cubic or an arc, as in a Subpath."""

    @property
    def end(self) -> Point:
        return self.segment[-2], self.segment[-1]

    def moved(self, matrix: Affine) -> "Curve":
        if len(self.segment) == 6:
            points = matrix.points(zip(self.segment[::2], self.segment[1::2], strict=True))
            return Curve(matrix.point(self.start), tuple(value for point in points for value in point))
        rx, ry, tilt, large, onward = self.segment[:5]
        onward = onward if matrix.determinant > 0 else 1 - onward
        shape = rx * matrix.scale, ry * matrix.scale, matrix.direction(tilt), large, onward
        return Curve(matrix.point(self.start), (*shape, *matrix.point(self.end)))

    def backwards(self) -> "Curve":
        if len(self.segment) == 6:
            return Curve(self.end, (*self.segment[2:4], *self.segment[:2], *self.start))
        return Curve(self.end, (*self.segment[:4], 1 - self.segment[4], *self.start))


def halves_around(node: Node) -> set[str]:
    """Empty in a piece that was drawn whole. It holds "mirrored" in any copy but the user's own."""
    return {half for one in node.lineage() if (half := one.element.get(HALF))}


def curves_of(document: Document, nodes: Sequence[Node]) -> Iterator[Curve]:
    """In the piece's coordinates. A stretched arc is left out, and the piece's own points stand in for it."""
    for node in nodes:
        for subpath in (line.subpath for line in lines_of(document, node) if line.subpath):
            here = subpath.start
            for segment in subpath.segments:
                curve = Curve(here, segment)
                if len(segment) == 6 or (len(segment) == 7 and keeps_shape(node.matrix)):
                    yield curve.moved(node.matrix)
                here = curve.end


def retraced(ring: Ring, curves: Sequence[Curve], slack: float, frame: Affine) -> Subpath:
    """The ring in `frame`, with each curve that lies on it in place of the points that were made of that curve."""
    line = shapely.LinearRing(ring)
    corners = np.array((*ring, ring[0]))
    marks = np.concatenate(([0.0], np.cumsum(np.hypot(*np.diff(corners, axis=0).T))))
    stretches = sorted(_stretches(line, curves, slack), key=lambda one: one[0])
    if not stretches:
        first, *rest = frame.points(ring)
        return Subpath(first, list(rest), closed=True)
    # Twice round, as the path starts with a curve and not where the ring does.
    marks, points = np.concatenate((marks[:-1], marks[:-1] + line.length)), ring + ring
    reached, _, first_curve = stretches[0]
    last, here = reached + line.length, first_curve.start
    path = Subpath(frame.point(here), closed=True)

    def lines_to(mark: float) -> None:
        low, high = np.searchsorted(marks, (reached + slack, mark - slack))
        path.segments += frame.points(points[low:high])

    for start, end, curve in stretches:
        if start >= reached - slack and end <= last + slack:
            lines_to(start)
            path.segments += [frame.point(curve.start)] * (math.dist(here, curve.start) > _JOINED)
            path.segments.append(curve.moved(frame).segment)
            reached, here = end, curve.end
    lines_to(last)
    return path


def _stretches(line: shapely.LinearRing, curves: Sequence[Curve], slack: float) -> Iterator[tuple[float, float, Curve]]:
    """Each curve that lies on the line, turned to run its way, with the distances along it to the curve's ends."""
    band = line.buffer(slack, quad_segs=2)
    shapely.prepare(band)
    for curve in curves:
        (points,) = Subpath(curve.start, [curve.segment]).flattened(Affine(), FLATNESS)
        drawn = shapely.LineString([curve.start, *points])
        if drawn.length > slack and band.covers(drawn):
            start, middle, end = (line.project(drawn.interpolate(at, normalized=True)) for at in (0, 0.5, 1))
            if (middle - start) % line.length > (end - start) % line.length:
                start, end, curve = end, start, curve.backwards()
            yield start, start + (end - start) % line.length, curve
