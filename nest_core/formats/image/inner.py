"""What lies inside a traced piece. Only the ground showing through a silhouette is a hole; the rest is marks."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.lettering import find_lettering
from nest_core.formats.image.masks import Patch, fill, shrink, strongest_channel
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.shapes import Shape, find_shapes
from nest_core.formats.image.strokes import centre_lines

SMALLEST_HOLE_MM = 0.8
SMALLEST_HOLE_PIXELS = 3
"""Smaller gaps in a silhouette are dust. On a mottled ground the least is three times its blur."""
SLIT_MM = 1.2
"""A long gap narrower than this is a line drawn on the piece."""
SEE_THROUGH = 0.3
"""Within a hole the contrast is at most this part of the piece's: more is a pale spot or a label."""
MARK_CONTRAST = 60
FAINT_MARK = 0.5
"""Lines under this part of the outline's strength are the paper's ruling, or show through from its back."""
MOTTLED = 8
"""A mark differs from the material round it by at least this many times the material's own grain."""
SHADING = 200
"""A piece's own colour is modelled at this many pixels a side."""
BOLDEST_STROKE = 1 / 10
"""Of its length: how thick a curved stroke of chalk or an arrow's shaft may be."""
SMALLEST_MARK_MM = 1.0
THICKEST_STROKE_MM = 3.0
"""Thicker marks are traced round, thinner ones along their middle."""
MAX_MARKS = 3000


@dataclass
class Inside:
    holes: list[Patch] = field(default_factory=list)
    marks: list[np.ndarray] = field(default_factory=list)
    """Lines of whole pixels. A closed one ends on its first point."""
    guests: list[Shape] = field(default_factory=list)
    """Pieces that lie in its holes."""


def look_inside(shape: Shape, picture: Picture, contrast: Contrast, pixel: float, stroke: float) -> Inside:
    """`stroke` is the width, in pixels, of the line drawn round the piece."""
    inside = Inside()
    field_mask = shrink(
        shape.body.mask, max(stroke, shape.line_width) + contrast.blur * (1 if shape.line_width else 2.5)
    )
    if shape.line_width:
        levels = shape.body.cut_from(contrast.levels if contrast.tone is None else contrast.tone)
        peaks = cv2.dilate(levels, np.ones((2 * round(contrast.blur) + 3,) * 2, np.uint8))
        outline = float(np.median(shape.body.along_contour(peaks)))
        # Each line is cut at half its own strength, which sheds the ripples that JPEG leaves beside it.
        marked = ((levels > peaks // 2) & (peaks > max(MARK_CONTRAST, FAINT_MARK * outline))).view(
            np.uint8
        ) & field_mask
    else:
        _find_holes(shape, contrast, pixel, inside)
        for hole in inside.holes:
            field_mask &= shrink(1 - shape.body.cut_from(hole), stroke + contrast.blur)
        marked = _off_colour(shape.body.cut_from(picture.colours), field_mask)
    parts = list(shape.body.holding(marked).parts(max(3, round(SMALLEST_MARK_MM / pixel))))
    if len(parts) <= MAX_MARKS:
        for part in parts:
            if part.thickness <= max(3, THICKEST_STROKE_MM / pixel):
                inside.marks += centre_lines(part)
            else:
                rings, _ = cv2.findContours(part.mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE, offset=(part.x, part.y))
                inside.marks += [np.vstack([ring[:, 0], ring[0]]).astype(float) for ring in rings if len(ring) > 8]
    return inside


def _find_holes(shape: Shape, contrast: Contrast, pixel: float, inside: Inside) -> None:
    least = max(SMALLEST_HOLE_PIXELS, SMALLEST_HOLE_MM / pixel, 3 * contrast.blur * contrast.rough)
    blank = shape.body.holding(shape.body.mask > shape.ink.mask)
    if not blank.area:
        return
    wholes = list(blank.filled.parts(round(least)))
    gaps = [whole.holding(whole.cut_from(blank) & whole.mask) for whole in wholes]
    letters = find_lettering(gaps, pixel, shape.body.sides[0])
    own = float(np.median(shape.ink.cut_from(contrast.levels)[shape.ink.mask > 0]))
    for index, (whole, gap) in enumerate(zip(wholes, gaps, strict=True)):
        line_like = gap.thickness <= max(2, SLIT_MM / pixel) and gap.sides[0] > 3 * gap.thickness
        core = shrink(gap.mask, min(contrast.blur, gap.thickness / 2 - 0.5))
        clear = np.median(gap.cut_from(contrast.levels)[core > 0]) <= max(SEE_THROUGH * own, 2 * contrast.noise)
        # A band of even width round more of the piece is a drawn line, such as a seam, and no gap.
        ring = gap.area < whole.area / 2 and gap.thickness <= 2 * THICKEST_STROKE_MM / pixel
        if (
            index not in letters
            and clear
            and not (line_like or ring or _is_drawn(whole))
            and gap.thickness >= least - 1
        ):
            inside.holes.append(whole.holding(fill(whole.mask)))
            if gap.area < whole.area:
                inside.guests += find_shapes(whole.holding(whole.mask > gap.mask), contrast, pixel).closed


def _is_drawn(gap: Patch) -> bool:
    """Whether it is an arrow or a curling stroke, such as an open ring, in chalk of the ground's colour."""
    length, breadth = gap.sides
    if 2 * gap.area > BOLDEST_STROKE * length * len(gap.contour):
        return False
    if gap.area < cv2.contourArea(cv2.convexHull(gap.contour)) / 2:
        return True
    points = np.argwhere(gap.mask).astype(float)
    along = points @ np.linalg.eigh(np.cov(points.T))[1][:, -1]
    widths, _ = np.histogram(along, 20)
    return bool(length > 3 * breadth and max(*widths[:4], *widths[-4:]) > 1.4 * widths[6:14].mean())


def _off_colour(colours: np.ndarray, within: np.ndarray) -> np.ndarray:
    """Where a piece differs from its own colour, which light and dye may vary slowly."""
    step = max(1, max(within.shape) // SHADING)
    small, known = colours[::step, ::step].copy(), within[::step, ::step] > 0
    if not known.any():
        return np.zeros_like(within)
    usual = np.median(small[known], axis=0).astype(np.uint8)
    # What is far from the usual colour is a mark however large it is, and must not pass for shading.
    plain = known & (strongest_channel(cv2.absdiff(small, np.full_like(small, usual))) <= MARK_CONTRAST)
    own = cv2.medianBlur(np.where(plain[..., None], small, usual), 15)
    grain = float(np.median(strongest_channel(cv2.absdiff(small, own))[known]))
    off = strongest_channel(cv2.absdiff(colours, cv2.resize(own, within.shape[::-1])))
    return (off > max(MARK_CONTRAST, MOTTLED * grain)).view(np.uint8) & within
