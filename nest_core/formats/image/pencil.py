"""Pencil lies in grains on the paper's tooth, and fades where the hand was light. This makes an even line of it."""

import cv2
import numpy as np

from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.ink import edge_contact
from nest_core.formats.image.masks import Patch, joined_to, shrink

SIDE = 800
"""The line is judged at no more than about this many pixels a side."""
FAINTEST = 4.0
"""Levels of 255 over the paper, once its grain is smoothed away."""
UNEVEN = 0.5
"""The light stretches of an uneven line have less than this part of the strength of its dark ones."""
GRAINS = 0.05
"""A grainy line has more than this many separate spots and pores in a length equal to its width."""
SOLID = 0.1
"""A line has less than this part of its ink far from any edge."""
STRONG = 200


def evened(contrast: Contrast) -> Contrast:
    """The contrast with every stretch of a pencil line equally strong. Any other picture is left as it is."""
    width = _pencil_width(contrast.levels) if contrast.tone is None and not contrast.calming else 0
    if not width:
        return contrast
    # Sixteenths of a level keep the faintest stretches apart from the paper.
    smooth = cv2.GaussianBlur(contrast.levels.astype(np.uint16) * 16, (0, 0), max(0.8, width / 2))
    paper, least = _paper(smooth, 16 * FAINTEST)
    smooth = cv2.subtract(smooth, np.full_like(smooth, paper))
    # Only what hangs on a plain stroke is line; the rest is the paper's own unevenness.
    faint = cv2.dilate((smooth > least).view(np.uint8), _around(width))
    levels = _levelled(smooth, width, 2 * least) * joined_to(faint, smooth > 3 * least)
    # Dark grains no longer outweigh the light ones between them, so now the two run together.
    levels = _levelled(cv2.GaussianBlur(levels, (0, 0), max(0.8, 0.7 * width)), width, STRONG / 3)
    return Contrast(cv2.threshold(levels, STRONG / 3, 0, cv2.THRESH_TOZERO)[1], 0.0, max(2.0, width))


def _levelled(levels: np.ndarray, width: float, weakest: float) -> np.ndarray:
    """Each line at full strength, unless it is under `weakest`."""
    peaks = np.maximum(cv2.dilate(levels, _around(width)), round(weakest))
    return cv2.divide(levels, peaks, scale=STRONG, dtype=cv2.CV_8U)


def _around(width: float) -> np.ndarray:
    return np.ones((2 * round(width) + 3,) * 2, np.uint8)


def _paper(levels: np.ndarray, faintest: float) -> tuple[float, float]:
    """The level of blank paper, and how far above that a line must be. Faint ruling counts as paper."""
    places = np.random.default_rng(0).random((20_000, 2))
    middle, high = np.percentile(levels[*(places * levels.shape).astype(int).T], (50, 90))
    return float(middle), max(faintest, 3 * float(high - middle))


def _pencil_width(levels: np.ndarray) -> float:
    """In pixels, of the picture's longest line, if that is grainy or uneven; otherwise 0."""
    step = -(-max(levels.shape) // SIDE)
    size = max(1, levels.shape[1] // step), max(1, levels.shape[0] // step)
    small = cv2.resize(levels[: size[1] * step, : size[0] * step], size, interpolation=cv2.INTER_AREA)
    paper, least = _paper(small, FAINTEST)
    ink = (small > paper + least).view(np.uint8)
    parts = Patch(cv2.dilate(ink, np.ones((3, 3), np.uint8))).parts(max(size) // 20)
    free = [part for part in parts if not edge_contact(part, small.shape)]
    line = max(free, key=lambda part: sum(part.mask.shape), default=None)
    if line is None or cv2.countNonZero(shrink(line.mask, 6)) >= SOLID * line.area:
        return 0.0
    peaks = cv2.dilate(line.cut_from(small), np.ones((7, 7), np.uint8))
    light, dark = np.percentile(line.along_contour(peaks) - paper, (5, 90))

    # Lettering that touches the line from within has pores of its own.
    rim = line.mask & (1 - shrink(line.filled.mask, 6))
    window = Patch(
        cv2.resize(rim, None, fx=step, fy=step, interpolation=cv2.INTER_NEAREST), line.x * step, line.y * step
    )
    own = window.cut_from(levels) * window.mask
    cut = max(paper + least, float(np.percentile(own[window.mask > 0], 98)) / 3)
    marked = (own > cut).view(np.uint8)
    spots, _ = cv2.findContours(marked, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    joined = cv2.morphologyEx(marked, cv2.MORPH_CLOSE, np.ones((step | 1,) * 2, np.uint8))
    banks, _ = cv2.findContours(joined, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    length = max(1.0, sum(cv2.arcLength(bank, True) for bank in banks) / 2)
    width = max(1.0, cv2.countNonZero(joined) / length)
    return width if light < UNEVEN * dark or len(spots) > GRAINS * length / width else 0.0
