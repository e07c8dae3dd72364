"""Outlines with a break too wide to join unasked. What is drawn inside one must not pass for a piece."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from nest_core.formats.image.masks import Patch
from nest_core.formats.image.scale import Scale
from nest_core.formats.image.shapes import GAP_MM
from nest_core.i18n import tr
from nest_core.model import Answer, Question
from nest_core.rules.rings import ringed

SHORTEST_MM = 25.0
"""Shorter lines, and rings narrower than this, are lettering or symbols."""
WIDEST_MM = 50
"""The most that --join-gap takes."""
OPEN_SHARE = 0.15
"""A line that lacks more of its way round than this was not meant to close."""


@dataclass(frozen=True)
class Break:
    area: shapely.Polygon
    """In pixels: what the outline would enclose."""
    at: np.ndarray
    length: float
    """In millimetres, of its widest gap."""

    def text(self, scale: Scale) -> str:
        x, y = scale.to_mm(self.at[None])[0]
        return tr(
            "An outline has a break of {length:.0f} mm at ({x:.0f}, {y:.0f}), so it is left out with all inside it.",
            length=self.length,
            x=x,
            y=y,
        )

    @property
    def join(self) -> Answer:
        gap = min(WIDEST_MM, math.ceil(1.1 * self.length + 1))
        return Answer(tr("Join it with a straight line"), ("--join-gap", str(gap)))

    def question(self, scale: Scale) -> Question:
        x, y = scale.to_mm(self.at[None])[0].round(1).tolist()
        leave = Answer(tr("Leave the outline out"), ("--join-gap", f"{GAP_MM:g}"))
        return Question(
            "outline", f"{self.text(scale)} {tr('Is this outline a piece?')}", (leave, self.join), at=(x, y)
        )


def find_breaks(lines: list[Patch], pixel: float) -> list[Break]:
    """`lines` is the ink that encloses nothing."""
    if all(line.sides[0] * pixel < SHORTEST_MM for line in lines):
        return []
    strokes = [shapely.LineString(line.contour * pixel).simplify(0.2).buffer(0.1, quad_segs=1) for line in lines]
    ink = shapely.union_all(strokes)
    drawn = ink.buffer(1, quad_segs=2)
    breaks = []
    for area in ringed(strokes, math.inf):
        gaps = shapely.get_parts(shapely.line_merge(area.exterior - drawn))
        if not len(gaps) or area.buffer(-SHORTEST_MM / 2).is_empty:
            continue
        tips = shapely.points([gap.coords[end] for gap in gaps for end in (0, -1)])
        ends = shapely.get_coordinates(shapely.shortest_line(ink, tips))[::2].reshape(-1, 2, 2)
        lengths = np.hypot(*(ends[:, 0] - ends[:, 1]).T)
        if GAP_MM < lengths.max() <= WIDEST_MM and lengths.sum() <= OPEN_SHARE * area.length:
            in_pixels = shapely.transform(area, lambda points: points / pixel)
            breaks.append(Break(in_pixels, ends[lengths.argmax()].mean(axis=0) / pixel, float(lengths.max())))
    return breaks
