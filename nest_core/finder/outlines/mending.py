"""Closing the small gaps in a drawing that was made for scissors, and only where that makes an outline."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from nest_core.finder.drawing import Stroke
from nest_core.finder.lines.enclosure import SMALL
from nest_core.finder.lines.figures import SLACK, Figure, join_strokes, place_of
from nest_core.finder.outlines import network
from nest_core.finder.report import Report
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable

_WIDEST_GAP = 3.0
"""Millimetres. Nobody who cuts by hand would notice less."""
_MENDED = translatable("{path}: gaps in outlines were closed with straight lines: {items}.")


def bridges(strokes: Sequence[Stroke], gap: float, report: Report) -> list[Stroke]:
    solid = [one for one in strokes if one.printed and one.stroked and not (one.dashed or one.role or one.arrowed)]
    figures = join_strokes(solid, SLACK / 2) if gap < _WIDEST_GAP and not all(one.closed for one in solid) else []
    lines = [one for one in figures if not one.closed and one.extent > SMALL]
    rings = [one.polygon for one in figures if one.closed and one.extent > SMALL and not one.is_rectangle]
    held = {line for line, ring in near([one.line for one in lines], rings) if rings[ring].covers(lines[line].line)}
    lines = [line for index, line in enumerate(lines) if index not in held]
    spans = [lines[index].redrawn(span) for index, span in _spans(lines, gap)]
    if not spans:
        return []
    before, after = (shapely.union_all(network.faces(own, gap)) for own in (lines, [*lines, *spans]))
    areas = [area for area in shapely.get_parts(after) if area.difference(before).area > SMALL**2]
    rims = [area.exterior for area in areas]
    middles = [shapely.Point(span.centre) for span in spans]
    used = [spans[index] for index in sorted({index for index, _ in near(middles, rims, SLACK)})]
    for span in used:
        report.warn(_MENDED, tr("{width:.1f} mm at {place} mm", width=span.length, place=place_of(span.centre)))
    return [replace(span.lead, points=span.points, closed=False, filled=False, source=None) for span in used]


def _spans(lines: Sequence[Figure], gap: float) -> list[tuple[int, shapely.Geometry]]:
    """From each free end to the nearest other end, or else to the nearest line."""
    ends = [shapely.Point(line.points[side]) for line in lines for side in (0, -1)]
    options: dict[int, list[tuple[float, shapely.Geometry]]] = {}
    for end, other in near(ends, ends, _WIDEST_GAP):
        if end != other:
            span = shapely.shortest_line(ends[min(end, other)], ends[max(end, other)])
            options.setdefault(end, []).append((span.length / 2 if span.length > gap else 0.0, span))
    for end, line in near(ends, [line.line for line in lines], _WIDEST_GAP):
        if end // 2 != line:
            span = shapely.shortest_line(ends[end], lines[line].line)
            options.setdefault(end, []).append((span.length if span.length > gap else 0.0, span))
    best = {end: min(own, key=lambda option: option[0]) for end, own in options.items()}
    return list({span.wkb: (end // 2, span) for end, (rank, span) in best.items() if rank}.values())
