"""Loading the compiled search, which the first time means compiling it."""

import threading
from contextlib import nullcontext, suppress

from nest_core.limits import collector_paused
from nest_core.model import Job, Piece
from nest_core.model.affine import rectangle
from nest_core.nesting import quadratic
from nest_core.nesting.search.budget import Clock, OverdueError

_LOADER = "raskroy-loader"
_HEED_SECONDS = 0.25


def warm_up(job: Job | None = None) -> None:
    """Load the kernels that the job may need, or all, compiling and caching those that are not yet."""
    from nest_core.nesting.kernel_helper import loading_too
    from nest_core.nesting.search.annealing import stages as annealing
    from nest_core.nesting.search.strategy.stages import load_kernels

    anneals = job is None or annealing.may_anneal(job)
    with collector_paused(), loading_too(annealing.load_kernels) if anneals else nullcontext():
        load_kernels()
        quadratic.nest(Job((Piece("square", rectangle(0, 0, 10, 10), quantity=2),)), use_perceptron=False)


def is_loading() -> bool:
    """After an early Stop the first compilation may still be going on, and Python would wait for it before it exits."""
    return any(thread.name == _LOADER for thread in threading.enumerate())


def load_in_time(job: Job, clock: Clock) -> None:
    """A compilation cannot be interrupted, so it has a thread of its own, and Stop leaves it behind."""

    def load() -> None:
        with suppress(Exception):  # The search meets the same fault, and reports it.
            warm_up(job)

    loader = threading.Thread(target=load, name=_LOADER)
    loader.start()
    with suppress(OverdueError):
        while loader.is_alive():
            clock.heed()
            loader.join(_HEED_SECONDS)
