"""The search for a job of one material, with the paper's method as its floor."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from nest_core.model import Job, Layout, Unplaced
from nest_core.nesting import quadratic
from nest_core.nesting.search import demand, tuning
from nest_core.nesting.search.budget import Budget
from nest_core.verify import verify


class Run:
    """Making one needs no compiled code. It names at once the pieces that never fit, and has a first layout."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._wanted = demand.wanted(job)
        self._reasons = {kind: reason for kind in self._wanted if (reason := demand.too_large(job, kind))}
        self._plain = replace(job, pieces=tuple(piece for piece in job.pieces if not piece.filler), in_holes=False)
        self._is_plain = not quadratic.refusals(self._plain)
        self._best = quadratic.first_layout(self._plain) if self._is_plain else None
        self._glimpsed: Layout | None = None
        self._pending: Callable[[], Layout] | None = None

    @property
    def never_fit(self) -> tuple[Unplaced, ...]:
        return demand.unplaced(Counter({kind: self._wanted[kind] for kind in self._reasons}), self._reasons)

    @property
    def best(self) -> Layout | None:
        """The best so far, to show. Which layouts it catches depends on timing, so the result does not rest on it."""
        if self._pending:
            self._glimpsed, self._pending = _better(self._glimpsed, self._pending()), None
        return _better(self._best, self._glimpsed)

    def search(self, budget: Budget) -> Layout:
        from nest_core.nesting.search.batches import Batches

        if self._is_plain:
            floor = Budget(budget.clock, max(budget.end, budget.clock.now() + tuning.LEAST_FLOOR_SECONDS))
            self._consider(quadratic.nest(self._plain, lambda: floor.left <= 0, use_perceptron=False))
        has_fillers = any(kind.piece.filler for kind in self._wanted)
        batches = Batches(self.job, self._wanted, self._reasons, self._defer)
        if not (self._best and budget.clock.stop()):
            if regular := batches.on_lattice(budget):
                self._consider(regular)
            batches.lay_pieces(budget.share(1 - tuning.FILLER_SHARE if has_fillers else 1))
            self._consider(self._snug(batches.layout(), budget))
        self._pending = None
        assert self._best
        batches.adopt(self._best)
        if has_fillers:
            batches.lay_fillers(budget)
        self._best, self._glimpsed, self._pending = batches.layout(), None, None
        return self._best

    def _snug(self, layout: Layout, budget: Budget) -> Layout:
        """Slide the exact outlines together, which takes up what the grid left between them."""
        from nest_core.nesting.quadratic.compaction import compact

        if not self._is_plain or self.job.in_holes or self._wanted.total() > tuning.BATCH:
            return layout
        snug = compact(layout, lambda: budget.is_overdue(tuning.SNUG_GRACE))
        # The slide can miss a neighbour that is nearer to begin with than its own rounding allows.
        return layout if verify(snug) else snug

    def _defer(self, layout: Callable[[], Layout]) -> None:
        self._pending = layout

    def _consider(self, layout: Layout) -> None:
        self._best = _better(self._best, layout)


def _better(first: Layout | None, second: Layout | None) -> Layout | None:
    return min(filter(None, (first, second)), key=_rank, default=None)


def _rank(layout: Layout) -> tuple[float, ...]:
    """Lower is better: area left out, sheets, material consumed, the last sheet's length."""
    left_out = sum(entry.count * entry.piece.area for entry in layout.unplaced)
    consumed = sum(sheet.consumed_area for sheet in layout.sheets)
    last = min((sheet.length for sheet in layout.sheets), default=0.0)
    return round(left_out, 3), len(layout.sheets), round(consumed, 3), last
