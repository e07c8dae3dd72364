"""How far each pixel stands out from the ground that the pieces lie on, however that is lit."""

from dataclasses import dataclass

import cv2
import numpy as np

from nest_core.formats.image.masks import fill, shrink, strongest_channel
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.shadows import without_shadows

THUMBNAIL = 160
"""The ground is modelled at this many pixels a side: enough for shading, too few for lines and grain."""
RIM = 0.04
"""The ground is first looked for in this outer part of the image."""
SHADING = 1.5
"""Thumbnail pixels over which the ground's colour is averaged."""
GROWTH_STEPS = 60
LEAST_TOLERANCE = 7.0
"""Levels of 255 by which a thumbnail pixel may differ from the ground beside it and still be ground."""
WHITE = 245
WHITE_SHARE = 0.15
"""A rim with this much pure white is a drawing cropped close: white is its ground, even as a minority."""
MOST_BLUR = 15
CALMING = 1.5
"""In blurs: the radius of the median that evens out a photo."""
GRAINY = 4.5
"""Levels of 255. Less than this is a sensor's noise, which needs no median."""
LEAST_SOLID = 0.01
ROUGH = 2.5
"""Noise, in levels of 255, above which the image is treated as a photo."""


@dataclass(frozen=True)
class Contrast:
    levels: np.ndarray
    """0 on the ground, up to 255."""
    noise: float
    blur: float
    """Pixels that an edge spreads over, to either side."""
    calming: int = 0
    """The radius of the median that has been run over `levels`. It rounds corners."""
    tone: np.ndarray | None = None
    """Where the ground is transparent and `levels` is opacity: how dark the colours are."""
    merged: np.ndarray | None = None
    """Pixels at which a piece runs into its own shadow with no edge between them."""

    @property
    def rough(self) -> bool:
        return self.noise > ROUGH


def measure_contrast(picture: Picture, region: np.ndarray | None = None, hidden: np.ndarray | None = None) -> Contrast:
    """Contrast within `region`, whose rim shows the ground. Pixels of `hidden` are neither ground nor piece."""
    blur = max(2.0, max(picture.size) / 1000)
    if picture.alpha is not None and region is None:
        return Contrast(
            picture.alpha, 0.0, max(blur, _edge_spread(picture.alpha)), tone=strongest_channel(255 - picture.colours)
        )
    ratio = min(1.0, THUMBNAIL / max(picture.size))
    size = max(8, round(picture.size[0] * ratio)), max(8, round(picture.size[1] * ratio))
    # A median, unlike a mean, leaves no trace of thin lines.
    finer = cv2.resize(picture.colours, (4 * size[0], 4 * size[1]), interpolation=cv2.INTER_AREA)
    small = cv2.resize(cv2.medianBlur(finer, 11), size, interpolation=cv2.INTER_AREA).astype(np.float32)
    usable = np.ones(size[::-1], np.uint8) if region is None else shrink(_nearest(region, size), 1)
    rim = usable > shrink(np.pad(usable, 1), max(2, RIM * min(size)))[1:-1, 1:-1]
    if hidden is not None:
        usable &= shrink(1 - _nearest(hidden, size), 1)
    ground, is_ground = _grow_ground(small, rim & (usable > 0), usable > 0)

    ground = ground.round().clip(0, 255).astype(np.uint8)
    levels = strongest_channel(cv2.absdiff(picture.colours, cv2.resize(ground, picture.size)))
    noise = _noise(levels, is_ground)
    levels, merged = without_shadows(levels, picture.colours, ground, noise, max(blur, _edge_spread(levels)))
    if noise > ROUGH:
        levels = cv2.GaussianBlur(levels, (0, 0), blur / 3)
    if region is not None:
        levels *= region
    if hidden is not None:
        levels *= 1 - hidden
    return _calmed(Contrast(levels, noise, max(blur, _edge_spread(levels)), merged=merged))


def _noise(levels: np.ndarray, is_ground: np.ndarray) -> float:
    """Sampled at scattered places, since even steps could keep time with a ruled ground."""
    places = np.random.default_rng(0).random((20_000, 2))
    sample = levels[*(places * levels.shape).astype(int).T][is_ground[*(places * is_ground.shape).astype(int).T]]
    return 1.48 * float(np.median(sample)) if len(sample) else 0.0


def _calmed(contrast: Contrast) -> Contrast:
    """Evens out the grain of felt, wood or a ruled mat, unless that would wipe out pieces drawn in thin lines."""
    levels = contrast.levels
    radius = round(CALMING * contrast.blur)
    here, beside = levels[::8, :-radius], levels[::8, radius:]
    roughness = cv2.absdiff(here, beside)[np.minimum(here, beside) > 2 * LEAST_TOLERANCE]
    if not len(roughness) or max(float(np.median(roughness)), contrast.noise) <= GRAINY:
        return contrast
    calm = cv2.medianBlur(levels, 2 * radius + 1)
    threshold, _ = cv2.threshold(calm, 0, 1, cv2.THRESH_OTSU)
    solid = _clear_of_edge(calm > max(threshold, 2 * LEAST_TOLERANCE))
    if shrink(solid, 3 * contrast.blur).mean() < LEAST_SOLID:
        return contrast
    grain = float(np.median(cv2.absdiff(levels, calm)[solid > 0]))
    if max(grain, contrast.noise) <= GRAINY:
        return contrast
    if solid.sum() < 0.85 * _clear_of_edge(levels > max(threshold, 4 * contrast.noise, 2 * LEAST_TOLERANCE)).sum():
        return contrast
    return Contrast(calm, max(contrast.noise, min(grain, 2 * ROUGH)), contrast.blur, radius, merged=contrast.merged)


def _clear_of_edge(ink: np.ndarray) -> np.ndarray:
    """All that is enclosed by ink that does not reach the image's edge."""
    framed = np.pad(ink.view(np.uint8), 1, constant_values=1)
    cv2.floodFill(framed, None, (0, 0), (0,), flags=8)
    return fill(framed[1:-1, 1:-1])


def _edge_spread(levels: np.ndarray) -> float:
    """The blur of the strongest edges, from their height and slope along a sample of rows."""
    rows = np.ascontiguousarray(levels[:: max(1, len(levels) // 200)]).astype(np.float32)
    window = np.ones((1, 2 * MOST_BLUR + 1), np.uint8)
    height = cv2.morphologyEx(rows, cv2.MORPH_GRADIENT, window)
    slope = np.abs(np.gradient(rows, axis=1))
    steepest = (slope >= cv2.dilate(slope, window)) & (height > height.max() / 2) & (slope > 0)
    # Edges that cross the rows at a slant seem wider than they are.
    return min(MOST_BLUR, 0.7 * float(np.percentile(height[steepest] / slope[steepest], 25))) if steepest.any() else 0


def _nearest(image: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    return cv2.resize(image, size, interpolation=cv2.INTER_NEAREST_EXACT)


def _grow_ground(small: np.ndarray, rim: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Spread from the rim's commonest colour over all that changes gradually. An edge stops the spread."""
    if not rim.any():
        return small, rim
    colours = small[rim]
    sample = colours[:: max(1, len(colours) // 300)]
    alike = (np.abs(sample[:, None] - sample[None]).max(axis=2) <= 2 * LEAST_TOLERANCE).sum(axis=1)
    white = sample.min(axis=1) >= WHITE
    seed = sample[np.argmax(alike * white if white.mean() >= WHITE_SHARE else alike)]
    is_ground = rim & (np.abs(small - seed).max(axis=2) <= 2 * LEAST_TOLERANCE)
    ground = _spread(small, is_ground)
    step = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)).max(axis=2)
    for _ in range(GROWTH_STEPS):
        error = strongest_channel(np.abs(small - ground))
        tolerance = float(np.clip(4 * np.median(error[is_ground]), LEAST_TOLERANCE, 2 * LEAST_TOLERANCE))
        grown = usable & (error <= tolerance) & (step <= 2 * tolerance)
        _, labels = cv2.connectedComponents(grown.view(np.uint8), connectivity=4)
        grown &= np.isin(labels, labels[rim])
        if not grown.any() or np.array_equal(grown, is_ground):
            break
        is_ground = grown
        ground = _spread(small, is_ground)
    return ground, is_ground


def _spread(small: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The local mean of the known pixels, carried on under the others from ever further away."""
    weighted = np.dstack([small, np.ones(known.shape, np.float32)]) * known[..., None]
    total = cv2.GaussianBlur(weighted, (0, 0), SHADING)
    coarse, share = total, 1.0
    while min(coarse.shape[:2]) > 1:
        coarse, share = cv2.pyrDown(coarse), share / 8
        total = total + share * cv2.resize(coarse, known.shape[::-1])
    total = total + 1e-3 * share * weighted.mean(axis=(0, 1))
    return total[..., :3] / total[..., 3:]
