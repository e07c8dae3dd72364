"""Pieces neither overlap nor come closer than the gap."""

from collections.abc import Iterator

import numpy as np
import shapely

from nest_core.i18n import tr
from nest_core.model import Violation
from nest_core.verify.laid import PRECISION, LaidSheet, common, is_thick

_CROWDED = 10
"""Neighbours by their boxes, for each piece. Thin slanted pieces have hundreds."""


def spacing_violations(laid: LaidSheet) -> Iterator[Violation]:
    if len(laid.placements) < 2:
        return
    gap = laid.job.gap_of(laid.pieces[0].material)
    shapes = laid.pierced if laid.job.in_holes else laid.filled
    reach = max(gap - PRECISION, 0.0)
    boxes = shapely.box(*(shapely.bounds(shapes) + np.array((-reach, -reach, reach, reach))).T)
    firsts, seconds = shapely.STRtree(shapes).query(boxes)
    firsts, seconds = firsts[firsts < seconds], seconds[firsts < seconds]
    if len(firsts) > _CROWDED * len(shapes):
        near = ~_are_clearly_apart(shapes, firsts, seconds, gap + PRECISION)
        firsts, seconds = firsts[near], seconds[near]
    shapely.prepare(shapes)
    if reach:
        close = shapely.dwithin(shapes[firsts], shapes[seconds], reach)
    else:
        close = shapely.intersects(shapes[firsts], shapes[seconds])
    for first, second in sorted(zip(firsts[close].tolist(), seconds[close].tolist(), strict=True)):
        names = {"first": laid.pieces[first].title, "second": laid.pieces[second].title}
        if is_thick(shared := common(laid.pierced[first], laid.pierced[second])):
            yield laid.violation("overlap", tr("{first} overlaps {second}.", **names), first, second, where=shared)
        elif not laid.job.in_holes and is_thick(shared := common(shapes[first], shapes[second])):
            message = tr("{first} and {second} lie one in a hole of the other, which needs --in-holes.", **names)
            yield laid.violation("hole", message, first, second, where=shared)
        elif reach:
            line = shapely.shortest_line(shapes[first], shapes[second])
            message = tr(
                "{first} and {second} are {distance:.3f} mm apart; the gap is {gap:g} mm.",
                distance=line.length,
                gap=gap,
                **names,
            )
            yield laid.violation("gap", message, first, second, where=line)


def _are_clearly_apart(shapes: np.ndarray, firsts: np.ndarray, seconds: np.ndarray, distance: float) -> np.ndarray:
    """For each pair, whether their shadows in some direction are further apart than `distance`."""
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    apart = np.zeros(len(firsts), dtype=bool)
    for angle in np.radians(np.arange(0, 180, 7.5)):
        shadow = points @ (np.cos(angle), np.sin(angle))
        low, high = np.full(len(shapes), np.inf), np.full(len(shapes), -np.inf)
        np.minimum.at(low, owners, shadow)
        np.maximum.at(high, owners, shadow)
        apart |= np.maximum(low[firsts] - high[seconds], low[seconds] - high[firsts]) > distance
    return apart
