"""Pieces that were drawn apart but are one shape, as the copies in a marker read from a cut file are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from nest_core.nesting.search.kernels.data import Floats
from nest_core.nesting.search.shapes.orientations import Orientation, turned

_DIRECTIONS_PER_QUARTER = 6


class Family(NamedTuple):
    region: Polygon
    """Covers every member."""
    quarters: dict[int, int]
    """By each member's index, the quarter turns that lay the region on it."""


def families(regions: Sequence[Polygon], tolerance: float) -> list[Family]:
    """Groups of two or more regions that lie within `tolerance` of their first, after quarter turns about (0, 0)."""
    reaches = np.array([_reaches(region) for region in regions])
    areas, is_free = shapely.area(regions), shapely.is_valid(regions)
    found = []
    for first, model in enumerate(regions):
        if not is_free[first]:
            continue
        is_free[first] = False
        # Measures rule out nearly every pair, at a small part of the cost of comparing outlines.
        is_near = np.abs(reaches - reaches[first, 0]).max(axis=2) <= tolerance
        is_near &= (is_free & (np.abs(areas - areas[first]) <= tolerance * model.length))[:, None]
        if not is_near.any():
            continue
        around = model.buffer(tolerance)
        shapely.prepare(around)
        parts, quarters = [model], {first: 0}
        for other, turn in np.argwhere(is_near).tolist():
            if other not in quarters:
                part = oriented(regions[other], Orientation(False, -90 * turn))
                if around.covers(part) and part.buffer(tolerance).covers(model):
                    parts.append(part)
                    quarters[other] = turn
        if len(parts) > 1 and isinstance(whole := shapely.union_all(parts), Polygon):
            found.append(Family(whole, quarters))
            is_free[list(quarters)] = False
    return found


def oriented(region: Polygon, orientation: Orientation) -> Polygon:
    return shapely.transform(region, lambda points: turned(points, orientation))


def _reaches(region: Polygon) -> Floats:
    """How far the region reaches in each direction, after none to three quarter turns clockwise."""
    angles = np.linspace(0, 2 * np.pi, 4 * _DIRECTIONS_PER_QUARTER, endpoint=False)
    reaches = (shapely.get_coordinates(region) @ np.array([np.cos(angles), np.sin(angles)])).max(axis=0)
    return np.array([np.roll(reaches, -turn * _DIRECTIONS_PER_QUARTER) for turn in range(4)])
