"""Arrows and fold brackets by their form, however they are drawn: with markers, with loose heads, or as an outline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from nest_core.finder.lines.enclosure import SMALL
from nest_core.finder.lines.figures import Figure
from nest_core.geometry.proximity import near
from nest_core.model import Point

_TOUCH = 1.5
"""Millimetres by which a head may miss the end of its line."""
_FEW_PAIRS = 200
"""Comparing this many boxes is quicker than building a tree of them."""
_LARGEST_HEAD = 45.0
_DEEPEST_BRACKET = 45.0
_BRACKET_REACH = 17.0
"""A bracket's arms end on the edge, or on a seam line beside it."""


@dataclass(frozen=True)
class Arrow:
    line: Figure
    shaft: tuple[Point, Point]
    """Toward its head, if it has one only."""
    heads: int
    parts: tuple[Figure, ...] = ()
    """Its heads, where they are figures of their own."""


def find_arrows(figures: Sequence[Figure]) -> dict[Figure, Arrow]:
    long = [figure for figure in figures if figure.extent > SMALL and not figure.is_round]
    at_ends = _small_figures_at_ends([line for line in long if not line.closed], figures)
    arrows = (_arrow(figure, at_ends.get(figure, ([], []))) for figure in long)
    return {arrow.line: arrow for arrow in arrows if arrow}


def find_brackets(figures: Sequence[Figure], outline: Figure) -> dict[Figure, tuple[Figure, ...]]:
    """Lines beside the edge whose two ends turn and point at it, each with its loose heads."""
    bent = [line for line in figures if not line.closed and len(line.points) > 3 and _is_bracket(line, outline)]
    at_ends = _small_figures_at_ends(bent, figures)
    return {
        line: tuple(part for end in at_ends.get(line, ()) for part in end)
        for line in bent
        if line.lead.arrowed or all(any(not part.is_round for part in end) for end in at_ends.get(line, [[]]))
    }


def _small_figures_at_ends(
    lines: Sequence[Figure], figures: Sequence[Figure]
) -> dict[Figure, tuple[list[Figure], list[Figure]]]:
    small = [figure for figure in figures if figure.extent <= _LARGEST_HEAD and len(figure.points) > 1] if lines else []
    if len(lines) * len(small) <= _FEW_PAIRS:
        small = [one for one in small if any(one is not line and one.may_touch(line, _TOUCH) for line in lines)]
    found: dict[Figure, tuple[list[Figure], list[Figure]]] = {}
    ends = [shapely.Point(line.points[side]) for line in lines for side in (0, -1)] if small else []
    for end, index in near(ends, [figure.polygon if figure.closed else figure.line for figure in small], _TOUCH):
        line = lines[end // 2]
        if small[index].extent < line.extent / 2.5:
            found.setdefault(line, ([], []))[end % 2].append(small[index])
    return found


def _arrow(line: Figure, at_ends: tuple[list[Figure], list[Figure]]) -> Arrow | None:
    if line.area > line.extent**2 / 5 or (line.is_straight and not (line.lead.arrowed or any(at_ends))):
        return None
    own = np.array(line.points) @ np.array([1, 1j])
    start = own[np.argmax(np.abs(own - own.mean()))]
    end = own[np.argmax(np.abs(own - start))]
    if line.is_straight:
        start, end = own[0], own[-1]
    length = abs(end - start)

    def along_shaft(figures: Sequence[Figure]) -> np.ndarray:
        points = np.array([point for figure in figures for point in figure.points]) @ np.array([1, 1j])
        return np.asarray((points - start) / (end - start) * length)

    laid = along_shaft([line])
    neck = _neck(np.append(laid, laid[:1]) if line.closed else laid, length)
    if neck > length / 12:
        return None
    if line.is_straight and line.lead.arrowed:
        is_head = [line.lead.arrowed.startswith("<"), line.lead.arrowed.endswith(">")]
    else:
        laid = along_shaft([line, *at_ends[0], *at_ends[1]])
        is_head = [_is_head(points[points.real < length / 3], neck) for points in (laid, length - laid)]
    if not any(is_head):
        return None
    # With two heads the way in which it was drawn cannot be seen, so it counts as pointing up, or else right.
    is_backward = (round((end - start).imag), (end - start).real) < (0, 0) if all(is_head) else is_head[0]
    tail, tip = (end, start) if is_backward else (start, end)
    shaft = (float(tail.real), float(tail.imag)), (float(tip.real), float(tip.imag))
    return Arrow(line, shaft, sum(is_head), (*at_ends[0], *at_ends[1]))


def _neck(points: np.ndarray, length: float) -> float:
    """How far from its axis a line is in the middle part."""
    steps = np.diff(points)
    share = (length / 2 - points[:-1].real) / np.where(steps.real == 0, np.nan, steps.real)
    crossings = (points[:-1] + share * steps)[(share >= 0) & (share <= 1)]
    inside = points[np.abs(points.real - length / 2) < length / 6]
    return float(np.abs(np.concatenate([crossings, inside]).imag).max(initial=0.0))


def _is_head(points: np.ndarray, neck: float) -> bool:
    """Pointed at its least x and wider than the shaft behind that, as no dot, bar or hook is."""
    behind, aside = points.real - points.real.min(), np.abs(points.imag)
    half_width = aside.max()
    depth = behind[aside > 0.9 * half_width].min() if half_width else 0.0
    if half_width < max(1.5 * neck, 0.4) or not half_width / 3 <= depth <= min(12 * half_width, _LARGEST_HEAD):
        return False
    return bool((aside <= half_width * (behind / depth + 0.15))[behind <= depth].all())


def _is_bracket(line: Figure, outline: Figure) -> bool:
    points = np.array(line.points) @ np.array([1, 1j])
    if (span := math.dist(line.points[0], line.points[-1])) <= SMALL:
        return False
    laid = (points - points[0]) / (points[-1] - points[0]) * span
    back = max(np.diff(laid), key=abs)
    depth = np.abs(laid.imag).max()
    is_shaped = 2 <= depth <= min(_DEEPEST_BRACKET, span / 2) and back.real > span / 2 and abs(back.imag) < span / 50
    ends = shapely.points([line.points[0], line.points[-1]])
    return bool(is_shaped and shapely.dwithin(outline.line, ends, _BRACKET_REACH).all())
