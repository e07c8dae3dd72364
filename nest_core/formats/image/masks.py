"""Small operations on masks: 8-bit arrays of 0 and 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np


@dataclass(frozen=True, eq=False)
class Patch:
    """A mask cut out of the image, with the place of its top left pixel. It has a blank rim."""

    mask: np.ndarray
    x: int = 0
    y: int = 0

    @cached_property
    def area(self) -> int:
        return cv2.countNonZero(self.mask)

    @cached_property
    def contour(self) -> np.ndarray:
        """The outermost pixels, in order, in the image's coordinates."""
        contours, _ = cv2.findContours(self.mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
        return max(contours, key=len)[:, 0] + np.array([self.x, self.y], np.int32)

    @cached_property
    def sides(self) -> tuple[float, float]:
        """Length and breadth of the smallest rectangle around it."""
        _, sides, _ = cv2.minAreaRect(self.contour)
        return max(sides) + 1, min(sides) + 1

    @cached_property
    def thickness(self) -> float:
        """The diameter of the largest circle inside."""
        return 2 * float(depth(self.mask).max()) - 1

    @cached_property
    def filled(self) -> "Patch":
        return self.holding(fill(self.mask))

    def holding(self, mask: np.ndarray) -> "Patch":
        return Patch(mask.astype(np.uint8, copy=False), self.x, self.y)

    def cut_from(self, source: "np.ndarray | Patch") -> np.ndarray:
        """The same window of a whole image or of another patch; zero where that does not reach."""
        whole, x, y = (
            (source.mask, self.x - source.x, self.y - source.y)
            if isinstance(source, Patch)
            else (source, self.x, self.y)
        )
        window = np.zeros(self.mask.shape + whole.shape[2:], whole.dtype)
        there, here = _overlap(whole, self.mask, x, y)
        window[here] = whole[there]
        return window

    def paint(self, whole: np.ndarray, value: int = 1) -> None:
        there, here = _overlap(whole, self.mask, self.x, self.y)
        np.copyto(whole[there], value, where=self.mask[here].view(bool))

    def along_contour(self, window: np.ndarray) -> np.ndarray:
        return window[self.contour[:, 1] - self.y, self.contour[:, 0] - self.x]

    def parts(self, least: int = 1) -> Iterator["Patch"]:
        """The connected parts that are at least `least` pixels long, from the top down."""
        _, labels, stats, _ = cv2.connectedComponentsWithStats(self.mask, connectivity=8)
        for label in np.flatnonzero(stats[1:, 2:4].max(axis=1) >= least) + 1:
            x, y, width, height = map(int, stats[label, :4])
            mask = np.zeros((height + 2, width + 2), np.uint8)
            mask[1:-1, 1:-1] = labels[y : y + height, x : x + width] == label
            yield Patch(mask, self.x + x - 1, self.y + y - 1)


def _overlap(whole: np.ndarray, part: np.ndarray, x: int, y: int) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
    left, top = max(x, 0), max(y, 0)
    right, bottom = max(left, min(x + part.shape[1], whole.shape[1])), max(top, min(y + part.shape[0], whole.shape[0]))
    return np.s_[top:bottom, left:right], np.s_[top - y : bottom - y, left - x : right - x]


def fill(mask: np.ndarray) -> np.ndarray:
    """The mask with all that it encloses."""
    outside = cv2.copyMakeBorder(mask, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    cv2.floodFill(outside, None, (0, 0), (2,))
    return (outside[1:-1, 1:-1] != 2).view(np.uint8)


def joined_to(mask: np.ndarray, seeds: np.ndarray, connectivity: int = 8) -> np.ndarray:
    """The connected parts of the mask that hold a seed."""
    count, labels = cv2.connectedComponents(mask, connectivity=connectivity)
    seeded = (np.bincount(labels[seeds > 0], minlength=count) > 0).view(np.uint8)
    seeded[0] = 0
    return np.take(seeded, labels.astype(np.int32, copy=False))


def strongest_channel(colours: np.ndarray) -> np.ndarray:
    """Many times faster than `max` along the last axis."""
    return np.maximum(np.maximum(colours[..., 0], colours[..., 1]), colours[..., 2])


def depth(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance to the nearest blank one."""
    return cv2.distanceTransform(mask, cv2.DIST_L2, cv2.DIST_MASK_5)


def grow(mask: np.ndarray, radius: float) -> np.ndarray:
    return (depth(1 - mask) <= radius).view(np.uint8)


def shrink(mask: np.ndarray, radius: float) -> np.ndarray:
    return (depth(mask) > radius).view(np.uint8)


def without_whiskers(mask: np.ndarray, radius: float) -> np.ndarray:
    """What a disc of this radius can reach inside the mask."""
    return grow(shrink(mask, radius), radius + 0.5) & mask
