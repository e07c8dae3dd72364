"""Clips. One at a page's margin only says how much of the sheet the page shows; any other shapes the drawing."""

from collections import Counter

import shapely

from nest_core.formats.pdf.curves import Box, holds, overlap, rings_of, spans
from nest_core.formats.pdf.page import PAGE_WIDE, Clip, Line, Page

AT_EDGE = 0.3
"""Millimetres within which a line is on an edge."""
MARGIN = 0.25
"""The widest share of a page that is margin or overlap, on one side."""
OUTWARD = -1, -1, 1, 1
"""For each side of a box."""
_LONG = 120.0
"""Millimetres. What stands in a margin, such as a scale bar, is shorter or runs along it."""


def settle_clips(page: Page) -> None:
    """Sets the page's view, and cuts its lines to every clip within that."""
    for item in page.lines:
        shape = item.clip.shape
        if shape and spans(shape.bounds, page.paper, PAGE_WIDE) and shape.area > 0.98 * shape.envelope.area:
            item.clip = Clip(overlap(item.clip.window, shape.bounds))
    left, bottom, right, top = (_view_side(page, side) for side in range(4))
    page.view = left, bottom, right, top
    page.lines = [part for line in page.lines for part in _clipped(line, page.view)]
    page.words = [w for w in page.words if w.clip.shape is None or w.clip.shape.intersects(shapely.box(*w.reach))]


def _view_side(page: Page, side: int) -> float:
    sign, edge, axis = OUTWARD[side], page.paper[side], side % 2
    cuts: Counter[float] = Counter()
    for line in page.lines:
        at = line.clip.window[side]
        is_cut = sign * (line.reach[side] - at) > AT_EDGE
        if abs(at - edge) < MARGIN * page.size[axis] and (is_cut or spans(line.clip.window, page.paper, PAGE_WIDE)):
            cuts[round(at, 3)] += 1000 * is_cut + (at != edge)
    for at, _ in cuts.most_common():
        shown = (overlap(line.reach, line.clip.window) for line in page.lines if not line.curve.is_square)
        if not any(sign * (box[side] - at) > AT_EDGE and box[axis + 2] - box[axis] > _LONG for box in shown):
            return at
    return edge


def _clipped(line: Line, view: Box) -> list[Line]:
    slack, reach = line.paint.width / 2 + AT_EDGE, line.reach
    if line.clip.shape is None and holds(line.clip.window, reach, slack):
        return [line]
    left, bottom, right, top = (
        at if sign * (at - edge) < -AT_EDGE else end + sign
        for at, edge, end, sign in zip(line.clip.window, view, reach, OUTWARD, strict=True)
    )
    if line.clip.shape is None and holds((left, bottom, right, top), line.curve.box, slack):
        return [line]
    if left >= right or bottom >= top:
        return []
    region = shapely.box(left, bottom, right, top)
    region = region if line.clip.shape is None else region.intersection(line.clip.shape)
    if not region.area:
        return []
    if region.buffer(slack, 2).covers(line.curve.line):
        return [line]
    if line.paint.stroke:
        line.paint = line.paint._replace(fill=None)
        return [line.along(part) for part, shows in line.curve.stretches(region.buffer(0)) if shows]
    return [line.along(ring) for ring in rings_of(line.curve.area.intersection(region))]
