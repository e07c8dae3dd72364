"""One DXF entity as polylines in millimetres."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ezdxf import path as ezpath
from ezdxf.math import OCS, Vec3, bulge_to_arc

from nest_core.geometry.flatten import arc
from nest_core.model import Affine, Point

SMALLEST_BULGE = 1e-9
LEANING = 1e-3
"""An entity whose height changes by more than this part of its length does not lie in the XY plane."""
MOST_HALVINGS = 12
"""Of a spline's span. More are needed only by a damaged one."""
_FRAME_VERTEX = 16


@dataclass(frozen=True)
class Curve:
    points: tuple[Point, ...]
    closed: bool = False
    curved: bool = False
    flat: bool = True
    """False if it leaves the XY plane, so that only its shadow is given."""


def curves_of(entity: Any, matrix: Affine, flatness: float) -> list[Curve] | None:
    """None for a kind of entity that has no lines to read."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "POINT":
        return [Curve((matrix.point(_xy(dxf.location)),))]
    if kind == "LINE":
        return [_through([dxf.start, dxf.end], matrix)]
    if kind in ("CIRCLE", "ARC"):
        start = math.radians(dxf.start_angle) if kind == "ARC" else 0.0
        sweep = _sweep(start, math.radians(dxf.end_angle)) if kind == "ARC" else math.tau
        ellipse = Affine(abs(dxf.radius), 0, 0, abs(dxf.radius), *_xy(dxf.center))
        return [_arc(matrix @ own_plane(entity, dxf.center.z) @ ellipse, start, sweep, _is_level(entity), flatness)]
    if kind == "ELLIPSE":
        ellipse = Affine(*_xy(dxf.major_axis), *_xy(entity.minor_axis), *_xy(dxf.center))
        return [
            _arc(matrix @ ellipse, dxf.start_param, _sweep(dxf.start_param, dxf.end_param), _is_level(entity), flatness)
        ]
    if kind == "LWPOLYLINE":
        vertices = [tuple(map(float, vertex)) for vertex in entity.get_points("xyb")]
        return [
            _bulged(vertices, entity.closed, matrix @ own_plane(entity, dxf.elevation), _is_level(entity), flatness)
        ]
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A smoothed polyline also stores the frame that it was smoothed from.
        kept = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
        if entity.is_3d_polyline:
            return [_through([vertex.location for vertex in kept], matrix, entity.is_closed)]
        vertices = [(*_xy(vertex.location), vertex.bulge) for vertex in kept]
        return [
            _bulged(
                vertices, entity.is_closed, matrix @ own_plane(entity, dxf.elevation.z), _is_level(entity), flatness
            )
        ]
    if kind == "SPLINE":
        return [_through(list(_spline_points(entity, flatness / _stretch(matrix))), matrix, curved=True)]
    if kind in ("HATCH", "MPOLYGON"):
        loops = list(ezpath.from_hatch(entity))
        fine = _fineness([point for loop in loops for point in loop.control_vertices()], flatness / _stretch(matrix))
        return [_through(list(loop.flattening(fine)), matrix, True, loop.has_curves) for loop in loops]
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return [_through(list(entity.wcs_vertices()), matrix, True)]
    return None


def own_plane(entity: Any, height: float) -> Affine:
    """From an entity's own coordinates to the world's X and Y. CAD programs mirror by turning that plane over."""
    if entity.dxf.extrusion.is_null:
        return Affine()
    axes = OCS(entity.dxf.extrusion)
    return Affine(*_xy(axes.ux), *_xy(axes.uy), *_xy(axes.uz * height))


def _is_level(entity: Any) -> bool:
    normal = entity.dxf.extrusion
    return bool(normal.magnitude_xy <= LEANING * abs(normal.z))


def _xy(vector: Vec3) -> Point:
    return vector.x, vector.y


def _stretch(matrix: Affine) -> float:
    return max(math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d), 1e-12)


def _fineness(controls: Sequence[Vec3], flatness: float) -> float:
    """No finer than a millionth of the curve's size, so that an absurd one costs no more than any other."""
    return max(flatness, 1e-6 * max((point.distance(controls[0]) for point in controls), default=0.0))


def _sweep(start: float, end: float) -> float:
    """Anticlockwise from start to end. Ends that meet to within rounding make a whole turn."""
    sweep = (end - start) % math.tau
    return math.tau if min(sweep, math.tau - sweep) < 1e-5 and abs(end - start) > 1 else sweep


def _curve(points: Sequence[Point], closed: bool, curved: bool, flat: bool) -> Curve:
    kept = [point for index, point in enumerate(points) if not index or math.dist(point, points[index - 1]) > 1e-9]
    if len(kept) > 3 and math.dist(kept[0], kept[-1]) < 1e-6:
        kept, closed = kept[:-1], True
    # A line of no length is nothing; only a POINT is a drill.
    return Curve(tuple(kept) if len(kept) > 1 else (), closed and len(kept) > 2, curved, flat)


def _through(points: list[Vec3], matrix: Affine, closed: bool = False, curved: bool = False) -> Curve:
    spans = [max(axis) - min(axis) for axis in zip(*points, strict=True)] or [0.0] * 3
    return _curve(matrix.points(map(_xy, points)), closed, curved, spans[2] <= LEANING * math.hypot(*spans[:2]))


def _arc(ellipse: Affine, start: float, sweep: float, flat: bool, flatness: float) -> Curve:
    first = ellipse.point((math.cos(start), math.sin(start)))
    return _curve([first, *arc(ellipse, start, sweep, flatness)], sweep == math.tau, True, flat)


def _bulged(vertices: list[tuple[float, ...]], closed: bool, matrix: Affine, flat: bool, flatness: float) -> Curve:
    points, curved = [], False
    for index, (x, y, bulge) in enumerate(vertices):
        points.append(matrix.point((x, y)))
        after = vertices[(index + 1) % len(vertices)][:2]
        if abs(bulge) > SMALLEST_BULGE and (closed or index + 1 < len(vertices)) and after != (x, y):
            centre, _, _, radius = bulge_to_arc((x, y), after, bulge)
            circle = matrix @ Affine(radius, 0, 0, radius, centre.x, centre.y)
            points += arc(circle, math.atan2(y - centre.y, x - centre.x), 4 * math.atan(bulge), flatness)[:-1]
            curved = True
    return _curve(points, closed, curved, flat)


def _spline_points(entity: Any, flatness: float) -> Iterator[Vec3]:
    """Only between the knots that the curve is defined on: a closed spline stores more, which lead off it."""
    spline = entity.construction_tool()
    flatness = _fineness(spline.control_points, flatness)
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    yield spline.point(knots[0])
    for start, end in pairwise(knots):
        waiting = [(start, end, 0)]
        while waiting:
            low, high, depth = waiting.pop()
            first, *inner, last = (spline.point(low + (high - low) * step / 4) for step in range(5))
            chord = last - first
            strays = [
                (point - first).cross(chord).magnitude / chord.magnitude if not chord.is_null else point.distance(first)
                for point in inner
            ]
            if max(strays) > 0.9 * flatness and depth < MOST_HALVINGS:
                waiting += [((low + high) / 2, high, depth + 1), (low, (low + high) / 2, depth + 1)]
            else:
                yield last
