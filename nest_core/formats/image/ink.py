"""Parting ink from ground. Each object gets its own threshold, so a pale piece survives beside a black one.

The threshold climbs until the object's edge is sharp. That sheds shadows, wood grain and a faint grid.
"""

from dataclasses import dataclass, field
from itertools import islice

import cv2
import numpy as np

from nest_core.formats.image.ground import Contrast
from nest_core.formats.image.masks import Patch, fill, without_whiskers

FAINTEST = 14.0
"""The least contrast, of 255, that can be ink."""
NOISE_MARGIN = 3.0
STEP = 1.2
SHARP = 1.45
"""An edge is sharp if just inside it the contrast is this many times the threshold."""
LEVELLED = 1.25
"""Behind a sharp edge the contrast rises no more than this. Behind a shadow's it goes on climbing."""
DISTINCT = 1.3
"""An object with no sharp edge is still kept if most of it has this many times the threshold."""
WEAKEST_PERCENT = 5
"""An edge is judged by this weakest part of its length."""
HALFWAY = 0.45
"""Of an edge's contrast: the final threshold, a little under a half to keep thin lines whole."""
SPECK_PIXELS = 3
MAX_OBJECTS = 20_000
WIRY = 0.3
"""Ink that covers less than this part of its own outline or box is lines."""
FREED = 0.25
"""A piece that comes free of the image's edge at a higher threshold is at least this part of what it was."""
GRID_ENDS = 12
GRAZE = 0.2
"""A shape that meets the image's edge along less than this part of its breadth only touches it."""


class TooBusyError(Exception):
    """The image holds more separate objects than any pattern does."""


@dataclass
class Ink:
    mask: np.ndarray
    cut_off: list[Patch] = field(default_factory=list)
    """Objects that run out of the image."""
    unclear: list[Patch] = field(default_factory=list)
    """Objects, kept in the mask, whose edge never got sharp."""


def find_ink(contrast: Contrast) -> Ink:
    threshold = max(FAINTEST, NOISE_MARGIN * contrast.noise)
    whole = Patch((contrast.levels > threshold).view(np.uint8))
    cropped_close = not contrast.rough and all(
        side.any() and not side.all()
        for side in (whole.mask[:3], whole.mask[-3:], whole.mask[:, :3], whole.mask[:, -3:])
    )
    climb = _Climb(contrast, cropped_close)
    parts = list(islice(whole.parts(SPECK_PIXELS), MAX_OBJECTS + 1))
    if len(parts) > MAX_OBJECTS:
        raise TooBusyError
    found = [entry for part in parts for entry in climb.resolve(part, threshold)]
    ink = Ink(np.zeros_like(whole.mask))
    for verdict, patch in found:
        if verdict == "cut off":
            ink.cut_off.append(patch)
        else:
            patch.paint(ink.mask)
        if verdict == "unclear":
            ink.unclear.append(patch)
    return ink


def edge_contact(patch: Patch, shape: tuple[int, ...]) -> int:
    """How many of the patch's outer pixels lie on the edge of an image of this shape."""
    x, y = patch.contour.T
    return int(np.count_nonzero((x <= 0) | (y <= 0) | (x >= shape[1] - 1) | (y >= shape[0] - 1)))


class _Climb:
    def __init__(self, contrast: Contrast, cropped_close: bool) -> None:
        self.contrast = contrast
        self.cropped_close = cropped_close
        self.objects = 0
        self.reach = np.ones((2 * round(contrast.blur) + 1,) * 2, np.uint8)

    def resolve(self, part: Patch, threshold: float) -> list[tuple[str, Patch]]:
        self.objects += 1
        if self.objects > 3 * MAX_OBJECTS:
            raise TooBusyError
        levels = part.cut_from(self.contrast.levels) * part.mask
        edge = part.along_contour(cv2.dilate(levels, self.reach))
        weakest = float(np.percentile(edge, WEAKEST_PERCENT))
        deeper = part.along_contour(cv2.dilate(levels, self.reach, iterations=2))
        climbing = np.mean(deeper > LEVELLED * edge.astype(float))
        sharp = weakest >= SHARP * threshold and climbing <= 3 * WEAKEST_PERCENT / 100
        wiry = part.area < WIRY * part.filled.area or part.area < self.contrast.blur * len(part.contour)

        def higher(level: float) -> list[Patch]:
            return list(part.holding(levels > level).parts(SPECK_PIXELS))

        if self._runs_out(part):
            inside = [entry for one in higher(threshold * STEP) for entry in self.resolve(one, threshold * STEP)]
            if _is_grid(part, self.contrast.levels.shape):
                solids = self._off_the_grid(part, threshold)
                inside = solids if _area(solids) > 0.8 * _area(inside) else inside
            # Glare or a shadow may tie a whole piece to the image's edge.
            freed = any(verdict != "cut off" and patch.area >= FREED * part.area for verdict, patch in inside)
            return [("cut off", part)] if sharp and not freed and (not wiry or not inside) else inside
        if sharp:
            parts = higher(max(threshold, HALFWAY * weakest))
            return [("ink", one) for one in (parts if _keeps(parts, part, 0.8) else [part])]
        if wiry and not self.contrast.rough:
            return [("ink", part)]
        inside = [entry for one in higher(threshold * STEP) for entry in self.resolve(one, threshold * STEP)]
        if _keeps([patch for _, patch in inside], part, 0.5):
            return inside
        typical = float(np.median(edge if wiry else levels[part.mask > 0]))
        return [("ink" if wiry else "unclear", part)] if typical >= DISTINCT * threshold else inside

    def _off_the_grid(self, part: Patch, threshold: float) -> list[tuple[str, Patch]]:
        """Solid pieces on a grid as bold as they are, such as a cutting mat's."""
        solids = part.holding(without_whiskers(part.mask, 2 * self.contrast.blur)).parts(SPECK_PIXELS)
        free = [solid for solid in solids if not edge_contact(solid, self.contrast.levels.shape)]
        return [entry for solid in free for entry in self.resolve(solid, threshold)]

    def _runs_out(self, part: Patch) -> bool:
        shape = self.contrast.levels.shape
        contact = edge_contact(part, shape)
        if not contact:
            return False
        if self.cropped_close and not _is_grid(part, shape):
            return False
        body = part.holding(without_whiskers(fill(part.mask), self.contrast.blur))
        return body.area < 0.9 * part.filled.area or contact > GRAZE * part.sides[1] or _is_grid(part, shape)


def _is_grid(part: Patch, shape: tuple[int, ...]) -> bool:
    """Whether it meets the image's edge in many separate places, as ruled paper does."""
    x, y = part.contour.T
    on_edge = (x <= 0) | (y <= 0) | (x >= shape[1] - 1) | (y >= shape[0] - 1)
    return int(np.count_nonzero(on_edge & ~np.roll(on_edge, 1))) > GRID_ENDS


def _area(found: list[tuple[str, Patch]]) -> int:
    return sum(patch.filled.area for verdict, patch in found if verdict != "cut off")


def _keeps(parts: list[Patch], whole: Patch, share: float) -> bool:
    return sum(part.filled.area for part in parts) >= share * whole.filled.area
