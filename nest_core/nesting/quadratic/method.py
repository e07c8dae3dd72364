"""The stages in order, for a job of one material."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from nest_core.model import Job, Layout
from nest_core.nesting.quadratic.limits import check_rules
from nest_core.nesting.quadratic.packing import better, by_columns, by_least_perimeter
from nest_core.nesting.quadratic.perceptron import poses_by_distance, poses_by_perceptron
from nest_core.nesting.quadratic.rectangles import blanks_of
from nest_core.nesting.quadratic.substitution import substitute
from nest_core.nesting.quadratic.turning import Turning, alternate


@dataclass(frozen=True)
class Stages:
    """The layout after each stage. Each is valid."""

    columns: Layout
    least_perimeter: Layout
    substituted: Layout
    """Whichever of the first two is better."""
    turning: Turning
    compacted: Layout


def nest(
    job: Job,
    stop: Callable[[], bool] = lambda: False,
    use_perceptron: bool = True,
    heed: Callable[[], None] = lambda: None,
) -> Layout:
    """Once `stop` is true, the valid layout reached so far is given."""
    return stages(job, stop, use_perceptron, heed).compacted


def stages(
    job: Job,
    stop: Callable[[], bool] = lambda: False,
    use_perceptron: bool = True,
    heed: Callable[[], None] = lambda: None,
) -> Stages:
    check_rules(job)
    blanks = blanks_of(job)
    columns, perimeter = by_columns(job, blanks, heed), by_least_perimeter(job, blanks, stop)
    in_columns, in_perimeter = substitute(job, columns), substitute(job, perimeter)
    substituted = in_columns if stop() or better(columns, perimeter) is columns else in_perimeter
    if stop():
        return Stages(in_columns, in_perimeter, substituted, Turning(substituted, {}, frozenset()), substituted)
    turning = alternate(substituted, poses_by_perceptron if use_perceptron else poses_by_distance)

    from nest_core.nesting.quadratic.compaction import compact  # Imports Numba.

    return Stages(in_columns, in_perimeter, substituted, turning, compact(turning.layout, stop))


def first_layout(job: Job) -> Layout:
    """Rectangles in columns and no more: a valid layout at once. Fillers are left out, and holes stay empty."""
    check_rules(replace(job, pieces=tuple(piece for piece in job.pieces if not piece.filler), in_holes=False))
    return substitute(job, by_columns(job, blanks_of(job)))
