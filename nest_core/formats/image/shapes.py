"""From ink to closed shapes: silhouettes and outlines, with small gaps bridged and stray lines set aside."""

from dataclasses import dataclass, field

import cv2
import numpy as np
import shapely

from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.masks import Patch, depth, grow, without_whiskers
from nest_core.formats.image.strokes import loose_ends

WIDEST_LINE_MM = 2.5
"""A band of ink up to this wide around blank paper is a drawn line; a wider one is a piece with a hole."""
WIDEST_LINE_PIXELS = 4.0
GAP_MM = 3.0
"""Breaks in an outline up to this long are bridged, which also joins up a dashed one."""
WHISKER_MM = 0.8
"""Anything thinner that stands far out of a silhouette is a line drawn over it."""
WHISKER_LENGTH = 15
"""In whisker radii. Shorter spurs are the tips of sharp corners."""
HOLLOW = 0.3
"""An outline encloses at least this part of its area as blank paper."""


@dataclass(frozen=True, eq=False)
class Shape:
    body: Patch
    """All that its outer edge encloses."""
    ink: Patch
    """The ink within that, in the same window."""
    line_width: float = 0.0
    """In pixels, of a drawn outline; 0 for a silhouette."""
    rounding: float = 0.0
    """The radius, in pixels, that cleaning has left on its corners."""


@dataclass
class Shapes:
    closed: list[Shape] = field(default_factory=list)
    stray: list[Patch] = field(default_factory=list)
    """Ink that encloses nothing."""
    bridges: list[np.ndarray] = field(default_factory=list)
    """Where an outline was joined up."""
    blots: dict[Patch, Patch] = field(default_factory=dict)
    """For each body and stray line, the connected ink that it is part of."""


def find_shapes(ink: Patch, contrast: Contrast, pixel: float, join: float = GAP_MM) -> Shapes:
    """The outermost shapes of the ink. `pixel` is a pixel's size and `join` the widest break, in millimetres."""
    plain = _split(ink, contrast, pixel)
    gap = max(GAP_MM, join) / pixel
    mended, bridges = _bridge(ink, plain.stray, gap)
    if not bridges:
        return plain
    joined = _split(mended, contrast, pixel)
    taken = np.zeros_like(ink.mask)
    for shape in plain.closed:
        Patch(shape.body.mask, shape.body.x - ink.x, shape.body.y - ink.y).paint(taken)
    # Bridges also join up lettering, so they count only where they close in something much wider than a gap.
    gains = [
        shape.body
        for shape in joined.closed
        if shape.line_width
        and shape.body.holding(shape.body.mask > shape.body.cut_from(ink.holding(taken))).thickness > 3 * GAP_MM / pixel
    ]
    useful = [
        bridge
        for bridge in bridges
        if any(
            abs(cv2.pointPolygonTest(body.contour, bridge.mean(axis=0).tolist(), True)) < GAP_MM / pixel
            for body in gains
        )
    ]
    if not useful:
        return plain
    shapes = _split(_draw_bridges(ink, useful), contrast, pixel)
    shapes.bridges = useful
    return shapes


def _split(ink: Patch, contrast: Contrast, pixel: float) -> Shapes:
    shapes = Shapes()
    widest = max(WIDEST_LINE_PIXELS, WIDEST_LINE_MM / pixel)
    for whole in ink.filled.parts():
        own = whole.holding(whole.cut_from(ink) & whole.mask)
        width = _line_width(whole, own, widest)
        if width:
            radius = width + 1
            kept = without_whiskers(whole.mask, radius)
        elif cv2.countNonZero(stout := without_whiskers(whole.mask, widest / 2)) < whole.area / 2:
            radius, kept = widest / 2, stout
        else:
            radius = contrast.blur if contrast.rough else max(1.0, WHISKER_MM / pixel / 2)
            kept = without_whiskers(whole.mask, radius)
            if not contrast.rough:
                for spur in whole.holding(whole.mask > kept).parts():
                    if max(spur.mask.shape) < WHISKER_LENGTH * radius and kept.any():
                        Patch(spur.mask, spur.x - whole.x, spur.y - whole.y).paint(kept)
        for body in whole.holding(kept).parts():
            rounding = radius + 1 if width or contrast.rough else 0.0
            shapes.closed.append(Shape(body, body.holding(body.cut_from(own) & body.mask), width, rounding))
            shapes.blots[body] = own
        for line in whole.holding(own.mask > grow(kept, 1.5) if kept.any() else own.mask).parts(2):
            shapes.stray.append(line)
            shapes.blots[line] = own
    return shapes


def _line_width(whole: Patch, ink: Patch, widest: float) -> float:
    """The width of the line that runs all round a shape, or 0 if it is solid."""
    blank = (whole.mask > ink.mask).view(np.uint8)
    if not blank.any():
        return 0.0
    to_blank = depth(1 - blank)
    near = whole.along_contour(to_blank)
    near = near[near <= widest + 0.5]
    if not len(near):
        return 0.0
    width = float(np.median(near))
    body = whole.holding(without_whiskers(whole.mask, width + 1))
    if not body.area or cv2.countNonZero(blank) < HOLLOW * body.area:
        return 0.0
    return width if np.percentile(body.along_contour(to_blank), 75) <= 1.5 * width + 1 else 0.0


def _bridge(ink: Patch, stray: list[Patch], gap: float) -> tuple[Patch, list[np.ndarray]]:
    """Join each loose end to the nearest one across a gap."""
    found = [(end, index) for index, patch in enumerate(stray) for end in loose_ends(patch)]
    if len(found) < 2:
        return ink, []
    ends = np.array([end for end, _ in found])
    owner = np.array([index for _, index in found])
    # Thinning draws each end back by half the line's width.
    reach = gap + np.array([patch.area / max(1, len(patch.contour) / 2) + 1 for patch in stray])[owner]
    points = shapely.points(ends)
    first, second = shapely.STRtree(points).query(points, "dwithin", reach)
    long = np.array([len(patch.contour) > 8 * gap for patch in stray])[owner]
    wanted = (first != second) & ((owner[first] != owner[second]) | long[first])
    first, second = first[wanted], second[wanted]
    order = np.argsort(-np.hypot(*(ends[first] - ends[second]).T), kind="stable")
    first, second = first[order], second[order]
    nearest = np.arange(len(ends))
    nearest[first] = second
    # A dot is a link in a chain, and needs a neighbour on its other side too.
    dot = np.array([patch.sides[0] < gap / 2 for patch in stray])[owner]
    behind = dot[first] & (((ends[second] - ends[first]) * (ends[nearest[first]] - ends[first])).sum(axis=1) < 0)
    pairs = [*zip(first, nearest[first], strict=True), *dict(zip(first[behind], second[behind], strict=True)).items()]
    bridges = [ends[list(pair)] for pair in sorted({(min(pair), max(pair)) for pair in pairs})]
    return _draw_bridges(ink, bridges), bridges


def _draw_bridges(ink: Patch, bridges: list[np.ndarray]) -> Patch:
    mask = ink.mask.copy()
    deep = depth(ink.mask)
    for bridge in bridges:
        start, end = (bridge - (ink.x, ink.y)).tolist()
        width = deep[start[1], start[0]] + deep[end[1], end[0]] - 1
        cv2.line(mask, start, end, (1,), max(1, int(width)))
    return ink.holding(mask)
