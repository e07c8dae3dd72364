"""Exact check of a layout, on shapely. It shares no code with the nesters."""

from collections.abc import Iterator

from nest_core.model import Layout, Violation
from nest_core.verify.buffers import buffer_violations
from nest_core.verify.counts import count_violations, stock_violations
from nest_core.verify.garments import garment_violations
from nest_core.verify.laid import LaidSheet, PieceShapes
from nest_core.verify.material import edge_violations, zone_violations
from nest_core.verify.poses import lock_violations, pose_violations
from nest_core.verify.spacing import spacing_violations

__all__ = ["verify", "violations_of"]


def verify(layout: Layout) -> list[Violation]:
    """Every rule that the layout breaks; empty when it is sound. Lengths are checked to 0.001 mm."""
    return list(violations_of(layout))


def violations_of(layout: Layout) -> Iterator[Violation]:
    """One at a time, since describing thousands of overlaps takes long."""
    shapes = PieceShapes(layout.job)
    for whole in (count_violations, stock_violations, lock_violations, garment_violations):
        yield from whole(layout)
    for number in range(len(layout.sheets)):
        laid = LaidSheet(layout, number, shapes)
        yield from laid.shape_violations
        for check in (pose_violations, edge_violations, zone_violations, spacing_violations, buffer_violations):
            yield from check(laid)
