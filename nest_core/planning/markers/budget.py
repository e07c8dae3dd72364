"""The plan's time, and how a batch of candidates shares it."""

import heapq
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field


@dataclass
class Budget:
    """Seconds by the clock; or, when a run must repeat exactly, the units of work that were handed out."""

    total: float
    repeatable: bool
    stop: Callable[[], bool]
    report: Callable[[float], None]
    """Is told the amount spent, a few times a second."""
    ends_early: bool = False
    _started: float = field(default_factory=time.monotonic)
    _charged: float = 0.0

    @property
    def spent(self) -> float:
        return self._charged if self.repeatable else time.monotonic() - self._started

    @property
    def left(self) -> float:
        return 0.0 if self.stop() else max(self.total - self.spent, 0.0)

    def charge(self, amount: float) -> None:
        self._charged += amount

    def portion(self, share: float) -> "Budget":
        """A budget of its own for this share of what is left."""
        before = self.spent
        return Budget(
            self.left * share, self.repeatable, self.stop, lambda spent: self.report(before + spent), self.ends_early
        )


def share_out(seconds: float, weights: Sequence[float], workers: int) -> list[float]:
    """Times in proportion to the weights, such that the workers, taking them in this order, end after `seconds`."""
    if len(weights) <= workers:
        return [seconds] * len(weights)
    loads = [0.0] * workers
    for weight in weights:
        heapq.heapreplace(loads, loads[0] + weight)
    return [seconds * weight / max(loads) for weight in weights]
