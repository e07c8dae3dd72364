"""Pieces neither overlap nor come closer than the gap."""

from collections.abc import Iterator

import numpy as np
import shapely

from nest_core.i18n import tr
from nest_core.model import Violation
from nest_core.verify.laid import PRECISION, LaidSheet, common, is_thick


def spacing_violations(laid: LaidSheet) -> Iterator[Violation]:
    if len(laid.placements) < 2:
        return
    gap = laid.job.gap
    shapes = laid.pierced if laid.job.in_holes else laid.filled
    reach = max(gap - PRECISION, 0.0)
    boxes = shapely.box(*(shapely.bounds(shapes) + np.array((-reach, -reach, reach, reach))).T)
    firsts, seconds = shapely.STRtree(shapes).query(boxes)
    firsts, seconds = firsts[firsts < seconds], seconds[firsts < seconds]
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
