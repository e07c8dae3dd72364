"""A ring drawn round a flaw by hand is seldom closed. All that is inside it is the flaw, gaps or no gaps."""

import numpy as np
import shapely
from shapely import Geometry, Polygon

from nest_core.rules.repair import polygons_of

DRAWN_SHARE = 0.7
"""Strokes make a ring where they run along this much of the way round something."""
WIDEST_STROKE = 12.0
"""Millimetres. A chalk line is no wider."""
REACHES = np.geomspace(1, 250, 32)
"""Millimetres: half the gaps that are tried, from the narrowest up."""


def is_stroke(shape: Geometry) -> bool:
    """Whether a closed line runs round a stroke of chalk, and not round an area."""
    return bool(2 * shape.area <= min(WIDEST_STROKE, shape.length / 6) * shape.length)


def ringed(strokes: list[Geometry], largest: float) -> list[Polygon]:
    """The areas, under `largest`, that these strokes nearly close in, each with its strokes."""
    if not strokes:
        return []
    tree = shapely.STRtree(strokes)
    grown, done = shapely.union_all(strokes), 0.0
    found: list[Polygon] = []
    for reach in REACHES:
        grown, done = grown.buffer(reach - done, quad_segs=4).simplify(reach / 200), reach
        for core in (Polygon(hole) for part in polygons_of(grown) for hole in part.interiors):
            # Two scratches side by side close in only slivers.
            if core.buffer(-reach / 50).is_empty or any(one.intersects(core) and one.area > core.area for one in found):
                continue
            slack = 0.5 + reach / 15
            inside = core.buffer(reach + slack / 2)
            around = [strokes[index] for index in tree.query(inside, "dwithin", slack)]
            drawn = shapely.union_all(around)
            if inside.area < largest and _drawn_share(inside, drawn, slack) >= DRAWN_SHARE:
                found.append(Polygon(polygons_of(inside | drawn)[0].exterior))
    # A flat ring may have a gap as wide as itself, and then fills up before it closes.
    for stroke in strokes:
        hull = stroke.convex_hull
        if 2 * stroke.area < hull.area < largest and not any(one.covers(stroke.point_on_surface()) for one in found):
            found += [hull] if _drawn_share(hull, stroke, hull.length / 200) >= DRAWN_SHARE else []
    return [Polygon(part.exterior) for part in polygons_of(shapely.union_all(found))]


def _drawn_share(area: Polygon, drawn: Geometry, slack: float) -> float:
    return float(area.exterior.intersection(drawn.buffer(slack)).length / area.length)
