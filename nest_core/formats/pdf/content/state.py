"""The graphics state, which the commands of a page set and a form inherits."""

from dataclasses import dataclass, field
from typing import Any

import shapely

from nest_core.formats.pdf.content.colours import BLACK
from nest_core.formats.pdf.content.fonts import Font
from nest_core.formats.pdf.curves import Curve, overlap
from nest_core.formats.pdf.page import Clip
from nest_core.model import Affine
from nest_core.model.affine import signed_area

_MOST_CLIP_RINGS = 200
"""More than this is lettering or a texture, and its box serves."""


@dataclass
class State:
    matrix: Affine
    clip: Clip = field(default_factory=Clip)
    stroke: str | None = BLACK
    fill: str | None = BLACK
    stroke_space: Any = None
    fill_space: Any = None
    stroke_alpha: float = 1.0
    fill_alpha: float = 1.0
    group_alpha: float = 1.0
    is_blended: bool = False
    is_masked: bool = False
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    font: Font | None = None
    font_size: float = 0.0
    letter_spacing: float = 0.0
    word_spacing: float = 0.0
    stretch: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    text_mode: int = 0

    @property
    def inherited(self) -> tuple[object, ...]:
        """All that decides how a form comes out, but for its place."""
        linear = self.matrix.a, self.matrix.b, self.matrix.c, self.matrix.d
        alphas = self.stroke_alpha, self.fill_alpha, self.group_alpha, self.is_blended, self.is_masked
        return *linear, *alphas, self.stroke, self.fill, self.width, self.dashes, self.font, self.font_size


def both(clip: Clip, other: Clip) -> Clip:
    if clip.shape is None or other.shape is None:
        return Clip(overlap(clip.window, other.window), other.shape if clip.shape is None else clip.shape)
    return Clip(overlap(clip.window, other.window), clip.shape.intersection(other.shape).buffer(0))


def clip_of(curves: list[Curve], even_odd: bool) -> Clip:
    if len(curves) > _MOST_CLIP_RINGS:
        return Clip(tuple(shapely.total_bounds([shapely.box(*curve.reach) for curve in curves]).tolist()))
    shape = filled_area(curves, even_odd)
    return Clip(shape.bounds) if shape.area > 0.9999 * shape.envelope.area else Clip(shape=shape)


def filled_area(curves: list[Curve], even_odd: bool) -> shapely.Geometry:
    """Under the nonzero rule, a ring that runs against the largest is taken for a hole in those before it."""
    first, *others = sorted(curves, key=lambda curve: -curve.area.area)
    area, is_anticlockwise = first.area, bool(others) and signed_area(first.points) > 0
    for curve in others:
        is_against = (signed_area(curve.points) > 0) != is_anticlockwise
        area = area.symmetric_difference(curve.area) if even_odd or is_against else area.union(curve.area)
    return area
