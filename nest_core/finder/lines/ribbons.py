"""Lines that were turned into thin filled shapes, as "Stroke to path" and many exports do, become lines again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from nest_core.finder.drawing import Stroke
from nest_core.finder.lines.figures import SLACK, shows_edge
from nest_core.geometry.proximity import near
from nest_core.model import Point

PEN_WIDTH = 1.5
"""Millimetres. No piece is as thin as this."""
_FINE_PEN_WIDTH = 0.5
"""Up to this width a ring keeps its outer edge, whose corners are as they were drawn."""
_BOLD_PEN_WIDTH = 3.0
"""A lace may be, so such a shape is a line only where it is a ring or meets another."""
_SLENDER, _SLENDER_RING = 12, 25
"""The least length in widths. A letter's stem and a letter O are stouter."""


def as_lines(strokes: Sequence[Stroke]) -> Sequence[Stroke]:
    paths: dict[int, list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        is_ring = len(stroke.points) > 2 and (stroke.closed or stroke.points[0] == stroke.points[-1])
        if is_ring and stroke.filled and stroke.shape is not None and not (stroke.lettering or shows_edge(stroke)):
            paths[stroke.shape].append(stroke)
    redrawn: dict[Stroke, Stroke | None] = {}
    slivers: list[tuple[Stroke, shapely.Polygon, float]] = []
    for members in paths.values():
        shapes = [shapely.Polygon(member.points) for member in members]
        redrawn |= _rings(members, shapes)
        for member, shape in zip(members, shapes, strict=True):
            width = 2 * shape.area / (shape.length or 1)
            if (
                member not in redrawn
                and 0 < width <= _BOLD_PEN_WIDTH
                and shape.length / 2 >= max(_SLENDER * width, PEN_WIDTH)
            ):
                slivers.append((member, shape, width))
    edges = [shape.exterior for _, shape, _ in slivers]
    meeting = {one for one, other in near(edges, edges, SLACK) if one != other}
    for index, (member, shape, width) in enumerate(slivers):
        is_alone = len(paths[member.shape or 0]) == 1 and width <= PEN_WIDTH
        if (is_alone or index in meeting) and (middle := _middle_of_sliver(shape, width)):
            redrawn[member] = _line(member, middle, False, width)
    return [line for stroke in strokes if (line := redrawn.get(stroke, stroke))] if redrawn else strokes


def _rings(members: list[Stroke], shapes: list[shapely.Polygon]) -> dict[Stroke, Stroke | None]:
    """A closed line has an outer and an inner edge. It gets the first one's place, and the second goes."""
    found: dict[Stroke, Stroke | None] = {}
    for first, second in near(shapes, shapes) if len(shapes) > 1 else ():
        outer, inner = shapes[first], shapes[second]
        width = 2 * (outer.area - inner.area) / (outer.length + inner.length or 1)
        left, bottom, right, top = outer.bounds
        is_circle = abs((right - left) - (top - bottom)) < SLACK and 4 * np.pi * outer.area > 0.99 * outer.length**2
        least = (_SLENDER * 2 / 3 if is_circle else _SLENDER_RING) * width
        is_thin = 0 < width <= _BOLD_PEN_WIDTH and max(right - left, top - bottom) >= least
        if is_thin and outer.is_valid and inner.is_valid and outer.covers(inner) and members[first] not in found:
            middle = inner.buffer(width / 2, join_style="mitre").simplify(SLACK / 20)
            edge = outer if round(width, 2) <= _FINE_PEN_WIDTH else middle
            found[members[first]] = _line(members[first], tuple(edge.exterior.coords[:-1]), True, width)
            found[members[second]] = None
    return found


def _middle_of_sliver(shape: shapely.Polygon, width: float) -> tuple[Point, ...] | None:
    """Its two ends are where its edge turns back within about a width."""
    ring = shapely.orient_polygons(shapely.remove_repeated_points(shape)).exterior
    corners = shapely.get_coordinates(ring)
    steps = np.diff(corners @ np.array([1, 1j]))
    along, total = np.cumsum(np.abs(steps)) - np.abs(steps), ring.length
    turns, places = np.tile(np.angle(steps / np.roll(steps, 1)), 2), np.concatenate([along, along + total])
    last = np.searchsorted(places, along + 1.7 * width, side="right")
    turned, moments = (np.concatenate([[0], np.cumsum(values)]) for values in (turns, turns * places))
    sums = turned[last] - turned[: len(along)]
    start = int(np.argmax(sums))
    is_opposite = np.abs((along - along[start]) % total - total / 2) < total / 8
    end = int(np.argmax(np.where(is_opposite, sums, 0)))
    if min(sums[start], sums[end]) < 0.7 * np.pi or not is_opposite[end]:
        return None
    low, high = sorted((moments[last[at]] - moments[at]) / sums[at] % total for at in (start, end))
    tips = shapely.get_coordinates(shapely.line_interpolate_point(ring, [low, high]))
    side = corners[:-1][(along > low + width) & (along < high - width)]
    other = shapely.linestrings([tips[1], *corners[:-1][along > high], *corners[:-1][along < low], tips[0]])
    across = shapely.get_coordinates(shapely.shortest_line(shapely.points(side), other)).reshape(-1, 2, 2)
    middle = shapely.linestrings([tips[0], *across.mean(axis=1), tips[1]])
    return tuple(middle.coords) if middle.buffer(1.5 * width).covers(ring) else None


def _line(shape: Stroke, points: tuple[Point, ...], closed: bool, width: float) -> Stroke:
    return replace(
        shape, points=points, closed=closed, filled=False, fill="", stroked=True, width=round(width, 1), redrawn=True
    )
