"""One shape of an image as a piece: its fitted outline, holes and marks."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from nest_core.formats.image.edges import edge_points, stroke_width
from nest_core.formats.image.fitting import fit_line, fit_outline
from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.inner import look_inside
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.scale import Scale
from nest_core.formats.image.shapes import WIDEST_LINE_MM, WIDEST_LINE_PIXELS, Shape
from nest_core.model import Feature, Piece, Point, Role

SOFT_CORNER = 0.75
"""The radius that an image's own blur puts on a sharp corner, as a part of `Contrast.blur`."""
DECIMALS = 3


@dataclass(frozen=True)
class Traced:
    """In pixels."""

    shape: Shape
    outline: np.ndarray
    holes: list[np.ndarray]
    marks: list[np.ndarray]
    cover: shapely.Geometry
    """All that its ink may cover, out to the tips of its corners."""

    def piece(self, name: str, scale: Scale) -> Piece:
        features = [Feature(Role.HOLE, points_mm(hole, scale), closed=True) for hole in self.holes]
        for mark in self.marks:
            closed = len(mark) > 3 and np.array_equal(mark[0], mark[-1])
            features.append(Feature(Role.MARK, points_mm(mark[:-1] if closed else mark, scale), closed=closed))
        return Piece(name, points_mm(self.outline, scale), tuple(features))


def points_mm(pixels: np.ndarray, scale: Scale) -> tuple[Point, ...]:
    return tuple((x, y) for x, y in scale.to_mm(pixels).round(DECIMALS).tolist())


def trace_shape(shape: Shape, picture: Picture, contrast: Contrast, pixel: float) -> tuple[Traced, list[Shape]]:
    """The piece, and the shapes that lie in its holes. A drawn outline is followed along the middle of its line."""
    widest = min(max(WIDEST_LINE_PIXELS, WIDEST_LINE_MM / pixel), shape.body.sides[1] / 3)
    stroke = stroke_width(shape.body, contrast, widest) or shape.line_width
    soft = SOFT_CORNER * contrast.blur + math.sqrt(2) * contrast.calming
    area = _polygon(fit_outline(edge_points(shape.body, contrast), max(soft, shape.rounding)), -stroke / 2)
    if area.is_empty:
        area = shapely.MultiPoint(shape.body.contour).convex_hull.buffer(0.5, join_style="mitre")
    inside = look_inside(shape, picture, contrast, pixel, stroke)
    holes = [_polygon(fit_outline(edge_points(hole, contrast, hole=True), soft), stroke / 2) for hole in inside.holes]
    shapely.prepare(area)
    holes = [hole for hole in holes if not hole.is_empty and area.contains_properly(hole)]
    cover = area.buffer(stroke / 2 + contrast.blur, join_style="mitre", mitre_limit=20)
    marks = [fit_line(mark) for mark in inside.marks]
    return Traced(shape, _ring(area), [_ring(hole) for hole in holes], marks, cover), inside.guests


def _polygon(ring: np.ndarray, offset: float) -> shapely.Polygon:
    """The ring as a valid polygon, grown by `offset`."""
    area = shapely.make_valid(
        shapely.Polygon(ring if len(ring) > 2 else None), method="structure", keep_collapsed=False
    )
    if offset:
        area = area.buffer(offset, join_style="mitre", mitre_limit=4)
    return max(shapely.get_parts(area), key=lambda part: part.area, default=shapely.Polygon())


def _ring(area: shapely.Polygon) -> np.ndarray:
    return shapely.get_coordinates(area.exterior)[:-1]
