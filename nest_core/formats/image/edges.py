"""Placing an edge between pixels: halfway up the step from ground to piece, or in the middle of a drawn line."""

import cv2
import numpy as np

from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.masks import Patch

SAMPLE = 0.25
"""Pixels between samples across an edge."""
RIDGE = 0.65
"""An edge is a drawn line if the contrast behind it falls to this part of its peak."""


def edge_points(body: Patch, contrast: Contrast, hole: bool = False) -> np.ndarray:
    """The pixels of the patch's contour, moved onto the true edge."""
    points, inward = _frame(body)
    reach = contrast.blur + 0.5
    offsets = np.arange(-reach - 0.5, reach, SAMPLE)
    profile = _sample(contrast.levels, points, inward, offsets)
    if hole:
        profile = -profile
    middle = int(np.searchsorted(offsets, -0.5))
    low = profile[:, : middle + 1].min(axis=1, keepdims=True)
    high = profile[:, middle:].max(axis=1, keepdims=True)
    above = profile - (low + high) / 2
    rising = (above[:, :-1] <= 0) & (above[:, 1:] > 0)
    step = np.argmin(np.where(rising, np.abs(offsets[:-1] + 0.5), np.inf), axis=1)
    rows = np.arange(len(points))
    before, after = above[rows, step], above[rows, step + 1]
    shift = offsets[step] + SAMPLE * before / np.minimum(before - after, -1e-6)
    # Where there is no step, as on a bridged gap, the edge runs straight on to the next point that has one.
    found = rising.any(axis=1) & ((high - low)[:, 0] > 0.25 * np.median(high - low))
    return (points + inward * shift[:, None])[found] if found.sum() > max(3, len(found) / 3) else points - inward / 2


def stroke_width(body: Patch, contrast: Contrast, widest: float) -> float:
    """The width of the line drawn round a shape, filled or not; 0 if it has none."""
    points, inward = _frame(body)
    every = max(1, len(points) // 500)
    offsets = np.arange(-contrast.blur - 1, widest + contrast.blur + 1, SAMPLE)
    profile = _sample(
        contrast.levels if contrast.tone is None else contrast.tone, points[::every], inward[::every], offsets
    )
    first = offsets <= contrast.blur
    peak = profile[:, first].max(axis=1, keepdims=True)
    past_peak = np.arange(len(offsets)) > profile[:, first].argmax(axis=1)[:, None]
    floor = np.where(past_peak, profile, np.inf).min(axis=1, keepdims=True)
    has_line = (floor < RIDGE * peak)[:, 0]
    if has_line.mean() < 0.5:
        return 0.0
    start = np.argmax(profile > (peak + profile[:, :1]) / 2, axis=1)
    end = np.argmax(past_peak & (profile < (peak + floor) / 2), axis=1)
    widths = SAMPLE * (end - start)[has_line]
    low, middle, high = np.percentile(widths, (25, 50, 75))
    # The dips of a mottled material come at any depth; a line keeps its width.
    return float(middle) if high - low <= max(1.0, middle / 2) else 0.0


def _frame(body: Patch) -> tuple[np.ndarray, np.ndarray]:
    """The contour's pixels, and the direction into the patch at each."""
    points = body.contour.astype(float)
    along = sum(np.roll(points, -step, axis=0) - np.roll(points, step, axis=0) for step in (1, 2, 3))
    along = along / np.maximum(np.hypot(*np.transpose(along)), 1e-9)[:, None]
    # OpenCV runs an outer contour anticlockwise on the screen.
    return points, np.column_stack([along[:, 1], -along[:, 0]])


def _sample(levels: np.ndarray, points: np.ndarray, directions: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    places = (points[:, None] + directions[:, None] * offsets[None, :, None]).astype(np.float32)
    rows = 30_000  # cv2.remap takes fewer than 2**15
    chunks = [
        cv2.remap(levels, places[start : start + rows], None, cv2.INTER_LINEAR) for start in range(0, len(places), rows)
    ]
    return np.vstack(chunks).astype(np.float32)
