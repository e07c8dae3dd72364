"""Running a method on each material of a job, with one budget and one stream of progress."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from nest_core.errors import CheckError, InputError
from nest_core.i18n import tr
from nest_core.model import Job, Layout, Piece, Progress, Unplaced
from nest_core.model.affine import rectangle
from nest_core.model.job import DEFAULT_SECONDS
from nest_core.nesting import quadratic
from nest_core.nesting.search.budget import Budget, CallerError, Clock, OverdueError
from nest_core.nesting.search.run import Run
from nest_core.rules.materials import by_material
from nest_core.rules.soundness import check_sound
from nest_core.verify import verify
from nest_core.verify.counts import stock_violations

_REPORT_SECONDS = 0.25
_LOADER = "raskroy-loader"
_LEAST_SHARE_AFTER_LOADING = 0.8
"""Loading the kernels counts toward the time limit, but never leaves the search less than this share of it."""


def nest_job(
    job: Job, progress: Callable[[Progress], None], stop: Callable[[], bool], start: Layout | None = None
) -> Layout:
    """The layout has passed `verify`.

    Given a `start`, the search goes on from it, whatever the method, and gives nothing worse than a sound one. Of a
    start, only the copies that `job` wants are taken; those that break one of its rules are laid anew.
    """
    started = time.monotonic()
    check_sound(job)
    parts = by_material(job)
    if job.search.method == "quadratic" and start is None:
        layout = _joined(job, [quadratic.nest(part, stop) for part in parts])
        progress(Progress(time.monotonic() - started, 1.0, layout, layout.unplaced))
        violations = verify(layout)
    elif job.search.method in ("search", "quadratic"):
        try:
            layout = _Search(job, parts, progress, stop, started, start).run()
        except CallerError as error:
            raise error.args[0] from None
        violations = list(stock_violations(layout))  # Each material has passed, but two may share their stock.
    else:
        raise InputError(tr('There is no method "{name}". Use search or quadratic.', name=job.search.method))
    if violations:
        raise CheckError(
            tr("The marker failed its own check, so it is not given: {cause}", cause=violations[0].message)
        )
    return layout


def warm_up() -> None:
    """Load every kernel, compiling and caching those that are not yet."""
    from nest_core.nesting.search.strategy.stages import load_kernels

    load_kernels()
    quadratic.nest(Job((Piece("square", rectangle(0, 0, 10, 10), quantity=2),)), use_perceptron=False)


def is_loading() -> bool:
    """After an early Stop the first compilation may still be going on, and Python would wait for it before it exits."""
    return any(thread.name == _LOADER for thread in threading.enumerate())


def _load_kernels(clock: Clock) -> None:
    """A compilation cannot be interrupted, so it has a thread of its own, and Stop leaves it behind."""

    def load() -> None:
        with suppress(Exception):  # The search meets the same fault, and reports it.
            warm_up()

    loader = threading.Thread(target=load, name=_LOADER)
    loader.start()
    with suppress(OverdueError):
        while loader.is_alive():
            clock.heed()
            loader.join(_REPORT_SECONDS)


def _callers(callback: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        try:
            return callback(*arguments)
        except Exception as error:
            raise CallerError(error) from error

    return call


class _Search:
    def __init__(
        self,
        job: Job,
        parts: list[Job],
        progress: Callable[[Progress], None],
        stop: Callable[[], bool],
        started: float,
        start: Layout | None,
    ) -> None:
        self._job, self._progress = job, _callers(progress)
        self._started = started
        self._next_report = 0.0
        search = job.search
        self._amount = search.work or search.time or DEFAULT_SECONDS
        clock = Clock(bool(search.work), not (search.work or search.time), _callers(stop), self._tick)
        self._budget = Budget(clock, (0.0 if search.work else started) + self._amount)
        self._runs = [Run(part, clock, start) for part in parts]
        self._bests: list[Layout] = []
        self._shown: Layout | None = None

    def run(self) -> Layout:
        clock = self._budget.clock
        self._tick()
        left = min(self._budget.end - clock.now(), _LEAST_SHARE_AFTER_LOADING * self._amount)
        _load_kernels(clock)
        self._budget = Budget(clock, max(self._budget.end, clock.now() + left))
        if not clock.counts_work:
            clock.deadline = min(clock.deadline, self._budget.end)
        sizes = [sum(piece.quantity for piece in run.job.pieces) + 1 for run in self._runs]
        layouts = [run.search(self._budget.share(sizes[at] / sum(sizes[at:]))) for at, run in enumerate(self._runs)]
        warnings = dict.fromkeys([*self._job.warnings, *(text for run in self._runs for text in run.warnings)])
        layout = _joined(replace(self._job, warnings=tuple(warnings)), layouts)
        self._progress(Progress(time.monotonic() - self._started, 1.0, layout, self._never_fit()))
        return layout

    def _tick(self) -> None:
        now = time.monotonic()
        if now < self._next_report:
            return
        bests = [run.best for run in self._runs]
        if list(map(id, bests)) != list(map(id, self._bests)):
            self._bests, self._shown = bests, _joined(self._job, bests)
        spent = 1 - max(self._budget.end - self._budget.clock.now(), 0.0) / self._amount
        self._progress(Progress(now - self._started, spent, self._shown, self._never_fit()))
        # A large layout is slow to build and to show, and that must not starve the search.
        self._next_report = now + max(_REPORT_SECONDS, 20 * (time.monotonic() - now))

    def _never_fit(self) -> tuple[Unplaced, ...]:
        return tuple(entry for run in self._runs for entry in run.never_fit)


def _joined(job: Job, layouts: Sequence[Layout]) -> Layout:
    sheets = tuple(sheet for layout in layouts for sheet in layout.sheets)
    return Layout(job, sheets, tuple(entry for layout in layouts for entry in layout.unplaced))
