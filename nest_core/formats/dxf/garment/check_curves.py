"""ASTM stores a curve twice: as the few points that define it, and in full on a layer for checking."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from nest_core.finder import Stroke
from nest_core.geometry.chains import join
from nest_core.model import Point

CHECKED = {"84": "1", "85": "8", "86": "11", "87": "14"}
"""Each layer of check curves, and the layer that it repeats."""
ON_CURVE = 0.3
"""Millimetres by which a defining point may miss its curve, which is itself a polyline."""
MOST_BULGE = 0.3
"""Of a chord's length. A quarter circle stands off its chord by 0.21."""


def true_curves(lines: Sequence[Stroke], checks: Sequence[Stroke], tolerance: float) -> list[Stroke]:
    """Each line, or its check curve where that is finer and runs through all its points."""
    starting: dict[tuple[str, Point], list[Stroke]] = defaultdict(list)
    for check in checks:
        for point in check.points if check.closed else (check.points[0], check.points[-1]):
            starting[CHECKED[check.layer], _spot(point)].append(check)
    true = []
    for line in lines:
        candidates = starting.get((line.layer, _spot(line.points[0])), ())
        curve = next((one for one in candidates if _refines(one, line)), None)
        true.append(replace(line, points=curve.points, tolerance=max(curve.tolerance, tolerance)) if curve else line)
    return true


def true_outline(parts: list[Stroke], checks: Sequence[Stroke], tolerance: float, gap: float) -> list[Stroke] | None:
    """The cut line's parts as true curves. None if there is a finer check curve, but of some other line."""
    checks = [one for one in checks if any(part.layer == CHECKED[one.layer] for part in parts)]
    if _count(checks) <= _count(parts):  # CLO's holds only the corners.
        return parts
    true = true_curves(parts, checks, tolerance)
    if _count(true) >= _count(checks):
        return true
    # The two layers may be split into parts at different points.
    whole = true_curves(joined(parts, gap), joined(checks, gap), tolerance)
    return whole if _count(whole) > _count(parts) else None


def joined(parts: Sequence[Stroke], gap: float) -> list[Stroke]:
    loose = [one for one in parts if not one.closed]
    chains = join([one.points for one in loose], gap)
    tolerance = max((one.tolerance for one in loose), default=0.0)
    return [one for one in parts if one.closed] + [
        replace(loose[chain.members[0]], points=chain.points, closed=chain.closed, tolerance=tolerance)
        for chain in chains
    ]


def _count(lines: Sequence[Stroke]) -> int:
    """Of segments."""
    return sum(len(one.points) - (not one.closed) for one in lines)


def _spot(point: Point) -> Point:
    return round(point[0], 1), round(point[1], 1)


def _refines(curve: Stroke, line: Stroke) -> bool:
    if curve.closed != line.closed or not 1 < len(line.points) < len(curve.points):
        return False
    if not line.closed and {_spot(line.points[end]) for end in (0, -1)} != {_spot(curve.points[e]) for e in (0, -1)}:
        return False
    chords = _segments(line)
    _, misses = _nearest(line.points, _segments(curve))
    under, bulges = _nearest(curve.points, chords)
    return bool(misses.max() <= ON_CURVE and np.all(bulges <= ON_CURVE + MOST_BULGE * shapely.length(chords[under])))


def _segments(line: Stroke) -> np.ndarray:
    points = np.array(line.points + line.points[:1] * line.closed)
    return np.asarray(shapely.linestrings(np.stack((points[:-1], points[1:]), axis=1)))


def _nearest(points: Sequence[Point], segments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the index of the nearest segment and its distance."""
    pairs, distances = shapely.STRtree(segments).query_nearest(
        shapely.points(points), return_distance=True, all_matches=False
    )
    return pairs[1], distances
