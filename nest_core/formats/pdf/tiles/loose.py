"""Pieces that run off their sheet. No part of one, and nothing drawn in it, may pass for a piece."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from nest_core.formats.pdf.clips import AT_EDGE
from nest_core.formats.pdf.curves import grown, holds, spans
from nest_core.formats.pdf.page import PAGE_WIDE, Line
from nest_core.formats.pdf.tiles.meeting import WIDEST_GAP
from nest_core.formats.pdf.tiles.sheet import Sheet
from nest_core.geometry.proximity import clusters, near
from nest_core.model import Point

_TOUCHES = 0.5
_SMALLEST = 25.0
"""Millimetres. What is shorter at the edge of a page is a mark or a letter."""
_SLIMMEST = 3.0


@dataclass
class Loose:
    lines: list[Line]
    area: shapely.Geometry
    at: Point
    is_whole: bool
    """The file holds its whole outline, but not the page that would show what is drawn in the rest."""


def loose_pieces(sheet: Sheet) -> list[Loose]:
    shown = sheet.shown
    shapely.prepare(shown)
    rings = [line for line in sheet.lines if line.curve.closed and line.curve.extent >= _SMALLEST]
    sides = _cut_sides(sheet)
    found, sound = [], []
    for ring in rings:
        is_border = ring.curve.is_rectangle and spans(ring.reach, sheet.box, PAGE_WIDE)
        is_off = not shown.covers(ring.curve.line) and not (is_border and _is_ground(ring, sheet))
        if is_off or (sheet.has_closed_parts and _runs_along(ring, sides)):
            found.append(Loose([ring], ring.curve.area, _spot_on(ring), is_off))
        else:
            sound.append(ring)
    lines = [line for line in sheet.lines if not line.curve.closed]
    for members, ends in _open_at_edges(lines, rings, shown, sides):
        hull = shapely.GeometryCollection([line.curve.line for line in members]).convex_hull
        is_piece = ends > 1 and hull.length > 2 * _SMALLEST and 4 * hull.area / hull.length > _SLIMMEST
        if is_piece and not any(holds(r.reach, hull.bounds) and r.curve.area.covers(hull) for r in sound):
            found.append(Loose(members, hull, _spot_on(max(members, key=lambda line: line.curve.extent)), False))
    return found


def scraps(sheet: Sheet) -> set[Line]:
    """The tips of pieces that reach just over the edge from another sheet."""
    sides, small = _cut_sides(sheet), [line for line in sheet.lines if line.curve.extent < _SMALLEST]
    edge = sheet.shown.boundary
    sides = [side for side in sides if edge.dwithin(side.centroid, WIDEST_GAP + AT_EDGE)]
    found = set()
    for index, side in near([line.curve.line for line in small], sides, AT_EDGE):
        line, (left, bottom, right, top) = small[index], sides[side].bounds
        is_flat = len(line.curve.points) > 2 and holds(grown((left, bottom, right, top), _TOUCHES), line.reach)
        is_shut = sheet.has_closed_parts and line.curve.closed and _runs_along(line, sides)
        found.update([line] * bool(is_flat or is_shut))
    return found


def _is_ground(ring: Line, sheet: Sheet) -> bool:
    return not ring.paint.stroke or holds(ring.reach, sheet.box, WIDEST_GAP)


def _cut_sides(sheet: Sheet) -> list[shapely.Geometry]:
    sides = []
    for tile, (left, bottom, right, top) in zip(sheet.tiles, sheet.views, strict=True):
        corners = (left, top), (left, bottom), (right, bottom), (right, top), (left, top)
        sides += [shapely.LineString(corners[side : side + 2]) for side in tile.cut_sides]
    return sides


def _runs_along(ring: Line, sides: Sequence[shapely.Geometry]) -> bool:
    met = [sides[side] for _, side in near([ring.curve.line], sides, AT_EDGE)]
    return any(ring.curve.line.intersection(side.buffer(AT_EDGE / 10)).length > WIDEST_GAP for side in met)


def _open_at_edges(
    lines: Sequence[Line], rings: Sequence[Line], shown: shapely.Geometry, sides: Sequence[shapely.Geometry]
) -> list[tuple[list[Line], int]]:
    """Runs of lines that meet, each with how often it leaves the sheet."""
    shapes = [line.curve.line for line in lines]
    ends = [shapely.Point(end) for line in lines for end in (line.curve.start, line.curve.end)]
    leaving = [2 * (not shown.covers(shape)) for shape in shapes]
    at_edge = {end for end, _ in near(ends, sides, AT_EDGE)}
    if not (at_edge or any(leaving)):
        return []
    links = [(end, line) for end, line in near(ends, shapes, _TOUCHES) if end // 2 != line]
    met = {end for end, _ in [*links, *near(ends, [ring.curve.line for ring in rings], _TOUCHES)]}
    for end in at_edge - met:
        leaving[end // 2] += 1
    groups = clusters(len(lines), ((end // 2, line) for end, line in links))
    return [([lines[n] for n in group], count) for group in groups if (count := sum(leaving[n] for n in group))]


def _spot_on(line: Line) -> Point:
    x, y = line.curve.line.interpolate(0.37, normalized=True).coords[0]
    return x, y
