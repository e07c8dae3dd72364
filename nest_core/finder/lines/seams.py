"""Telling a seam line from a hole."""

import numpy as np
import shapely

from nest_core.finder.lines.figures import SLACK, Figure

WIDEST_ALLOWANCE = 26.0
"""Millimetres: an inch, with slack. A hem may be wider, but takes up a small part of the way round."""
_SAMPLES = 96
_DRIFT = 0.12
"""A stretch is parallel if its distance to the outline changes by no more than this share of its length."""
_PARALLEL_SHARE = 0.6
_LEAST_AREA_SHARE = 0.2
_LEAST_ROUND_SHARE = 0.5
"""A circle in a circle is a washer, unless it is this large."""


def follows(inner: Figure, outline: Figure) -> bool:
    """Whether a closed line runs most of the way round inside the outline, close to it and parallel."""
    (left, bottom, right, top), box = inner.bounds, outline.bounds
    margins = sorted((left - box[0], bottom - box[1], box[2] - right, box[3] - top))
    if margins[1] > 2 * WIDEST_ALLOWANCE or inner.extent < outline.extent / 3:
        return False
    if inner.is_round and outline.is_round:
        return inner.area >= _LEAST_ROUND_SHARE * outline.area
    if inner.area < _LEAST_AREA_SHARE * outline.area:
        # A small piece with a wide allowance: only the very same width all round will do.
        distances = shapely.distance(_samples(inner), outline.line)
        return bool(np.ptp(distances) <= SLACK and distances[0] <= WIDEST_ALLOWANCE and not inner.is_round)
    close = shapely.distance(_samples(outline), inner.line) <= WIDEST_ALLOWANCE * 2**0.5
    # A dart takes the seam line far from the edge, but leaves the edge beside the seam line.
    return bool(close.mean() >= _PARALLEL_SHARE) and (runs_beside(inner, outline) or runs_beside(outline, inner))


def runs_beside(line: Figure, other: Figure) -> bool:
    distances = shapely.distance(_samples(line), other.line)
    steady = np.abs(np.diff(distances)) <= _DRIFT * line.length / _SAMPLES
    return bool((steady & (distances[1:] <= WIDEST_ALLOWANCE)).mean() >= _PARALLEL_SHARE)


def _samples(figure: Figure) -> np.ndarray:
    return np.asarray(shapely.line_interpolate_point(figure.line, np.linspace(0, 1, _SAMPLES + 1), normalized=True))
