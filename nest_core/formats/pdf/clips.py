"""Clips. One at a page's margin only says how much of the sheet the page shows; any other shapes the drawing."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import shapely

from nest_core.formats.pdf.curves import Box, holds, overlap, rings_of, spans
from nest_core.formats.pdf.page import PAGE_WIDE, Clip, Line, Page

AT_EDGE = 0.3
"""Millimetres within which a line is on an edge."""
MARGIN = 0.25
"""The widest share of a page that is margin or overlap, on one side."""
OUTWARD = -1, -1, 1, 1
"""For each side of a box."""
_LONG = 60.0
"""Millimetres. What stands in a margin, such as a scale bar, is shorter or runs along it."""


def settle_clips(pages: Sequence[Page]) -> None:
    """Sets each page's view, and cuts its lines to every clip within that."""
    for page in pages:
        for item in page.lines:
            shape = item.clip.shape
            if shape and spans(shape.bounds, page.paper, PAGE_WIDE) and shape.area > 0.98 * shape.envelope.area:
                item.clip = Clip(overlap(item.clip.window, shape.bounds))
    cuts = {page: [_cut_at(page, side) for side in range(4)] for page in pages}
    usual: dict[tuple[int, int, int], Counter[float]] = defaultdict(Counter)
    for page, own in cuts.items():
        for side, at in enumerate(own):
            usual[side, round(page.size[0]), round(page.size[1])].update([] if at is None else [at])
    for page, own in cuts.items():
        # Where nothing is cut off, a page shows as much as its fellows do.
        others = (usual[side, round(page.size[0]), round(page.size[1])].most_common(1) for side in range(4))
        left, bottom, right, top = (
            next((at for at, _ in common if _is_margin(page, side, at)), page.paper[side]) if at is None else at
            for side, (at, common) in enumerate(zip(own, others, strict=True))
        )
        page.view = left, bottom, right, top
        page.lines = [part for line in page.lines for part in _clipped(line, page.view)]
        page.words = [w for w in page.words if w.clip.shape is None or w.clip.shape.intersects(shapely.box(*w.reach))]


def _cut_at(page: Page, side: int) -> float | None:
    cuts, sign = Counter[float](), OUTWARD[side]
    for line in page.lines:
        at = line.clip.window[side]
        is_outer = abs(at - page.paper[side]) < MARGIN * page.size[side % 2]
        if is_outer and sign * (line.reach[side] - at) > AT_EDGE and sign * (line.curve.box[side] - at) > AT_EDGE:
            cuts[round(at, 3)] += round(min(line.curve.extent, _LONG))
    return next((at for at, _ in cuts.most_common() if _is_margin(page, side, at)), None)


def _is_margin(page: Page, side: int, at: float) -> bool:
    """Whether nothing long reaches out beyond it."""
    shown = (overlap(line.reach, line.clip.window) for line in page.lines)
    beyond = (line for line, box in zip(page.lines, shown, strict=True) if OUTWARD[side] * (box[side] - at) > AT_EDGE)
    boxes = (overlap(line.curve.box, line.clip.window) for line in beyond if not line.curve.is_square)
    return not any(
        OUTWARD[side] * (box[side] - at) > AT_EDGE and box[side % 2 + 2] - box[side % 2] > _LONG for box in boxes
    )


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
