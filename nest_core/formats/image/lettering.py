"""Telling letters, which are no pieces and no holes, from small shapes that are."""

from collections.abc import Sequence

import cv2
import numpy as np
import shapely

from nest_core.formats.image.masks import Patch

TALLEST_MM = 25.0
PEN = 0.36
"""A letter's strokes are at most this part of its height thick."""
LIGHTEST_PEN = 16
"""A loop drawn finer than this part of its height is an outline, not an O."""
DOT = 0.3
SPACING = 0.6
"""In letter heights: how near a plain bar or dot must stand to a letter to belong to its word."""


def find_lettering(inks: Sequence[Patch], pixel: float, largest: float) -> set[int]:
    """Which of these patches of ink are letters. `largest` is the length, in pixels, of the largest piece."""
    tallest = min(TALLEST_MM / pixel, largest / 4)
    small = [index for index, ink in enumerate(inks) if ink.area and ink.sides[1] <= tallest]
    small = [index for index in small if inks[index].sides[0] < largest]
    letters = {index for index in small if _is_penned(inks[index], tallest)}
    if not letters:
        return letters
    boxes = np.array(
        [shapely.box(*inks[index].contour.min(axis=0), *inks[index].contour.max(axis=0)) for index in small]
    )
    tree, box_of = shapely.STRtree(boxes), dict(zip(small, boxes, strict=True))
    waiting = [(index, min(inks[index].sides[0], 1.5 * inks[index].sides[1])) for index in letters]
    while waiting:
        index, height = waiting.pop()
        for other in (small[near] for near in tree.query(box_of[index], "dwithin", SPACING * height)):
            fits = inks[other].sides[0] <= 1.6 * height and inks[other].thickness <= 1.5 * inks[index].thickness + 2
            # A dot belongs to a letter only from close by, or a row of stitch holes would join the word.
            is_dot = inks[other].sides[0] < DOT * height
            if other not in letters and fits and not (is_dot and box_of[index].distance(box_of[other]) > DOT * height):
                letters.add(other)
                waiting += [] if is_dot else [(other, height)]
    return letters


def _is_penned(ink: Patch, tallest: float) -> bool:
    """Whether it is made of strokes: thin, and neither a plain bar nor a round ring."""
    length, breadth = ink.sides
    if length > 1.5 * tallest and len(ink.contour) < 3.2 * length:
        return False  # A word whose letters touch is far more ragged than a strap.
    if ink.thickness > PEN * min(length, 1.5 * breadth) + 1:
        return False
    hull = cv2.contourArea(cv2.convexHull(ink.contour)) + len(ink.contour) / 2
    counters = len(list(ink.holding(ink.filled.mask > ink.mask).parts(2)))
    looped = counters in (1, 2) and 1.08 * breadth < length < 2 * breadth and ink.thickness >= length / LIGHTEST_PEN
    return ink.filled.area < 0.85 * hull or (looped and ink.area < 0.7 * hull)
