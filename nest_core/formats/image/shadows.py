"""A shadow is the ground made darker. It fades into the ground, whereas a piece ends at a sharp edge."""

from functools import cached_property

import cv2
import numpy as np

from nest_core.formats.image.masks import Patch, depth, joined_to, strongest_channel

SIDE = 900
"""Shadows are looked for at no more than this many pixels a side."""
LEAST_SHADE = 8
"""Levels of 255. Less is neither a shadow nor an edge."""
DARKEST = 0.2
"""The part of the ground's light that is left in the deepest shadow."""
TINT = 0.08
"""Of the light that is lost: how far what still falls into a shadow may colour it."""
SHARP = 0.55
"""An edge makes this part of its whole step within a third of the distance. An even slope makes a third."""
LEAKED = 0.8
"""A shadow that seems to take this part of an object has run into a piece of its own colour."""


def without_shadows(
    levels: np.ndarray, colours: np.ndarray, ground: np.ndarray, noise: float, blur: float
) -> tuple[np.ndarray, np.ndarray | None]:
    """`levels` as they would be with no shadow cast, and the points at which a piece merges with its shadow.

    `ground` is its colour, at any size.
    """
    step = -(-max(levels.shape) // SIDE)
    size = levels.shape[1] // step, levels.shape[0] // step
    if min(size) < 3:
        return levels, None
    whole = np.s_[: size[1] * step, : size[0] * step]
    small = cv2.GaussianBlur(cv2.resize(colours[whole], size, interpolation=cv2.INTER_AREA), (3, 3), 0)
    reach = max(2, round(0.6 * blur / step))
    view = _View(small, cv2.resize(ground, size), max(LEAST_SHADE, 2 * noise), reach)
    if not view.has_slopes() or not view.shadow.any():
        return levels, None
    piece = view.piece
    near = (_widened(view.shadow, 2 * reach) > view.lines()).view(np.uint8)
    result = levels.copy()
    result[whole][_enlarged(near > piece, step)] = 0

    # On the rim, each pixel is a blend of the piece and of what lies beside it there.
    rows, columns = np.nonzero(_enlarged(near & _widened(piece, reach) & _widened(1 - piece, reach), step))
    at = rows // step, columns // step
    own, beside = (_carried(small, side > _widened(1 - side, reach), reach)[at] for side in (piece, 1 - piece))
    span = np.square(own - beside).sum(axis=1)
    share = ((colours[rows, columns] - beside) * (own - beside)).sum(axis=1) / np.maximum(span, 1)
    share = np.where(span > (2 * LEAST_SHADE) ** 2, share.clip(0, 1), piece[at])
    blended = share * strongest_channel(np.abs(own - view.lit[at]))
    result[rows, columns] = np.where(np.isnan(blended), levels[rows, columns], blended)
    merged = view.shadow & _widened(piece, 2) & cv2.erode(view.soft, _square(1))
    return result, np.argwhere(merged)[:, ::-1] * step


class _View:
    """The picture at a small size, and the ground's colour `lit` under it. A sharp edge spreads over `reach`."""

    def __init__(self, colours: np.ndarray, lit: np.ndarray, least: float, reach: int) -> None:
        self.colours, self.lit, self.least, self.reach = colours, lit, least, reach
        self.stands_out = (strongest_channel(cv2.absdiff(colours, lit)) > least).view(np.uint8)
        fine, coarse = (
            strongest_channel(cv2.morphologyEx(colours, cv2.MORPH_GRADIENT, _square(radius)))
            for radius in (reach, 3 * reach)
        )
        self.grain = float(np.median(fine[::5, ::5]))
        soft = (fine <= max(LEAST_SHADE, 2.5 * self.grain)) | (fine <= cv2.convertScaleAbs(coarse, alpha=SHARP))
        # Just outside a sharp edge lies its foot, which looks as soft as a slope does.
        self.soft: np.ndarray = cv2.erode(soft.view(np.uint8), _square(1))
        self.bare = (self.soft > self.stands_out).view(np.uint8)

    def has_slopes(self) -> bool:
        touching = self.soft & self.stands_out & _widened(self.bare, 1)
        return bool(touching.any() and cv2.erode(self.reached, _square(1)).any())

    @cached_property
    def shaded(self) -> np.ndarray:
        """What has the colour of the ground in less light."""
        where = self.stands_out.view(bool)
        colours, lit = self.colours[where].astype(np.float32), self.lit[where].astype(np.float32)
        light = np.einsum("ij,ij->i", colours, lit) / np.maximum(np.einsum("ij,ij->i", lit, lit), 1)
        tint = strongest_channel(np.abs(colours - light[:, None] * lit))
        allowed = LEAST_SHADE / 2 + TINT * (1 - light) * strongest_channel(lit)
        shaded = np.zeros_like(self.stands_out)
        shaded[where] = (light > DARKEST) & (light < 1) & (tint <= allowed)
        return shaded

    @cached_property
    def reached(self) -> np.ndarray:
        """The shade that is reached from bare ground without crossing an edge."""
        return joined_to(self.bare | (self.soft & self.shaded), self.bare, 4) & self.stands_out

    @cached_property
    def width(self) -> int:
        """Of the widest shadow."""
        return 2 * self.reach + int(np.percentile(depth(self.stands_out)[self.reached > 0], 99))

    @cached_property
    def piece(self) -> np.ndarray:
        """Flooded out from what is surely a piece, until it meets the ground's flood at the strongest edge."""
        coloured = cv2.erode(self.stands_out - self.shaded, _square(1))
        beside_colour = _widened(self.bare, self.width) & _widened(coloured, self.width)
        doubtful = _widened(self.reached | self.bare, 2 * self.reach + 1) | beside_colour
        sure = (self.stands_out > doubtful) | (coloured > 0)
        taken = _widened(self.reached, 2 * self.reach)
        for one in Patch(self.stands_out).parts(8 * self.reach):
            if cv2.countNonZero(one.cut_from(taken) & one.mask) > LEAKED * one.area:
                deep = depth(one.mask)
                core = one.holding(deep > deep.max() / 2)
                if (one.cut_from(sure) & core.mask).sum() <= core.area / 4:
                    core.paint(sure, True)
        seeds = np.where(sure, 2, self.bare).astype(np.int32)
        return (cv2.watershed(self._hue_and_light(), seeds) == 2).view(np.uint8)

    @cached_property
    def shadow(self) -> np.ndarray:
        """With its darkest part, against the piece, and its thin tails, neither of which looks soft."""
        dim = (self.shaded & _widened(self.piece, self.width) | self.reached) > self.piece
        plain = cv2.erode((self.reached > self.piece).view(np.uint8), _square(1))
        return joined_to(joined_to(dim.view(np.uint8), plain), _widened(self.piece, 2 * self.reach))

    def lines(self) -> np.ndarray:
        """What is drawn on the ground, and may run through a shadow."""
        ridges = strongest_channel(cv2.morphologyEx(self.colours, cv2.MORPH_BLACKHAT, _square(self.reach)))
        drawn = (ridges > 2 * self.least + self.grain) > _widened(self.piece, 3 * self.reach)
        return _widened(drawn.view(np.uint8), 1)

    def _hue_and_light(self) -> np.ndarray:
        """Against the ground's. A shadow changes only the light, so a change of hue is made to count for more."""
        mix = np.array([[30, 30, 30, 0], [250, -250, 0, 128], [0, -250, 250, 128]], np.float32)
        ratio = (self.colours + np.float32(LEAST_SHADE)) / (self.lit + np.float32(LEAST_SHADE))
        return cv2.transform(ratio, mix).clip(0, 255).astype(np.uint8)


def _carried(colours: np.ndarray, known: np.ndarray, reach: int) -> np.ndarray:
    """The nearest known colours, carried a little way over the rest; beyond that, not a number."""
    share = known.astype(np.float32)
    total, weight = (
        cv2.GaussianBlur(one, (6 * reach + 1,) * 2, reach * 0.7) for one in (colours * share[..., None], share)
    )
    return total / np.where(weight > 0, weight, np.float32("nan"))[..., None]


def _square(radius: int) -> np.ndarray:
    return np.ones((2 * radius + 1,) * 2, np.uint8)


def _widened(mask: np.ndarray, radius: int) -> np.ndarray:
    return cv2.dilate(mask, _square(radius))


def _enlarged(mask: np.ndarray, step: int) -> np.ndarray:
    return cv2.resize(mask.view(np.uint8), None, fx=step, fy=step, interpolation=cv2.INTER_NEAREST).view(bool)
