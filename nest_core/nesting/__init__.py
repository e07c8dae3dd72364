"""Running a method on each material of a job, with one budget and one stream of progress."""

import time
from collections.abc import Callable, Sequence

from nest_core.errors import CheckError, InputError
from nest_core.i18n import tr
from nest_core.model import Job, Layout, Piece, Progress, Unplaced
from nest_core.model.affine import rectangle
from nest_core.model.job import DEFAULT_SECONDS
from nest_core.nesting import quadratic
from nest_core.nesting.search.budget import Budget, Clock
from nest_core.nesting.search.run import Run
from nest_core.rules.materials import by_material
from nest_core.rules.soundness import check_sound
from nest_core.verify import verify

_REPORT_SECONDS = 0.25
_LEAST_SHARE_AFTER_LOADING = 0.8
"""Loading the kernels counts toward the time limit, but never leaves the search less than this share of it."""


def nest_job(job: Job, progress: Callable[[Progress], None], stop: Callable[[], bool]) -> Layout:
    check_sound(job)
    parts = by_material(job)
    if job.search.method == "quadratic":
        started = time.monotonic()
        layout = _joined(job, [quadratic.nest(part, stop) for part in parts])
        progress(Progress(time.monotonic() - started, 1.0, layout, layout.unplaced))
    elif job.search.method == "search":
        layout = _Search(job, parts, progress, stop).run()
    else:
        raise InputError(tr('There is no method "{name}". Use search or quadratic.', name=job.search.method))
    if violations := verify(layout):
        raise CheckError(
            tr("The marker failed its own check, so it is not given: {cause}", cause=violations[0].message)
        )
    return layout


def warm_up() -> None:
    """Load every kernel, compiling and caching those that are not yet."""
    from nest_core.nesting.search.strategy.stages import load_kernels

    load_kernels()
    quadratic.nest(Job((Piece("square", rectangle(0, 0, 10, 10), quantity=2),)), use_perceptron=False)


class _Search:
    def __init__(
        self, job: Job, parts: list[Job], progress: Callable[[Progress], None], stop: Callable[[], bool]
    ) -> None:
        self._job, self._progress = job, progress
        self._started = time.monotonic()
        self._next_report = 0.0
        search = job.search
        self._amount = search.work or search.time or DEFAULT_SECONDS
        clock = Clock(bool(search.work), not (search.work or search.time), stop, self._tick)
        self._budget = Budget(clock, clock.now() + self._amount)
        self._runs = [Run(part) for part in parts]
        self._bests: list[Layout | None] = []
        self._shown: Layout | None = None

    def run(self) -> Layout:
        self._tick()
        warm_up()
        clock = self._budget.clock
        self._budget = Budget(clock, max(self._budget.end, clock.now() + _LEAST_SHARE_AFTER_LOADING * self._amount))
        sizes = [sum(piece.quantity for piece in run.job.pieces) + 1 for run in self._runs]
        layouts = [run.search(self._budget.share(sizes[at] / sum(sizes[at:]))) for at, run in enumerate(self._runs)]
        layout = _joined(self._job, layouts)
        self._progress(Progress(time.monotonic() - self._started, 1.0, layout, self._never_fit()))
        return layout

    def _tick(self) -> None:
        now = time.monotonic()
        if now < self._next_report:
            return
        bests = [run.best for run in self._runs]
        if all(bests) and list(map(id, bests)) != list(map(id, self._bests)):
            self._bests, self._shown = bests, _joined(self._job, [best for best in bests if best])
        spent = 1 - max(self._budget.end - self._budget.clock.now(), 0.0) / self._amount
        self._progress(Progress(now - self._started, spent, self._shown, self._never_fit()))
        # A large layout is slow to build and to show, and that must not starve the search.
        self._next_report = now + max(_REPORT_SECONDS, 20 * (time.monotonic() - now))

    def _never_fit(self) -> tuple[Unplaced, ...]:
        return tuple(entry for run in self._runs for entry in run.never_fit)


def _joined(job: Job, layouts: Sequence[Layout]) -> Layout:
    sheets = tuple(sheet for layout in layouts for sheet in layout.sheets)
    return Layout(job, sheets, tuple(entry for layout in layouts for entry in layout.unplaced))
