"""The time, or the fixed work, that the search may spend, and how it is shared out."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from nest_core.nesting.search import tuning


class OverdueError(Exception):
    """The time is up, or Stop was pressed, and the grace for work in hand has passed too."""


class CallerError(Exception):
    """Carries what the caller's own `progress` or `stop` raised. That is no fault of the search, and ends it."""


@dataclass
class Clock:
    """What all the parts of one budget share."""

    counts_work: bool
    may_end_early: bool
    stop: Callable[[], bool]
    tick: Callable[[], None]
    """Called often, from the thread that started the search."""
    work_spent: float = 0.0
    deadline: float = math.inf
    """When the time was, or will be, up. Always in seconds."""

    def note_stop(self) -> None:
        if self.stop():
            self.deadline = min(self.deadline, time.monotonic())

    def is_late(self, grace: float) -> bool:
        self.note_stop()
        return time.monotonic() > self.deadline + grace

    def heed(self) -> None:
        """Call often from every stage that does not end by itself with its budget."""
        self.tick()
        if self.is_late(tuning.GRACE_SECONDS):
            raise OverdueError

    def now(self) -> float:
        return self.work_spent if self.counts_work else time.monotonic()


@dataclass(frozen=True)
class Budget:
    clock: Clock
    end: float

    @property
    def left(self) -> float:
        """Seconds, or units of work."""
        return 0.0 if self.clock.stop() else max(self.end - self.clock.now(), 0.0)

    def is_overdue(self, grace: float) -> bool:
        """Whether the time ran out, or Stop was pressed, more than `grace` seconds ago. Fixed work has no time."""
        return self.clock.is_late(grace) or (not self.clock.counts_work and self.clock.now() > self.end + grace)

    def share(self, fraction: float) -> "Budget":
        """A part of what is left. What the part does not use stays with the whole."""
        return Budget(self.clock, self.clock.now() + fraction * self.left)
