"""Running a strategy on several threads that share their best result."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import TypeVar

from nest_core.nesting.search import tuning
from nest_core.nesting.search.budget import Budget, Clock
from nest_core.nesting.search.kernels.data import ABANDONED, DONE, LIMIT, Ints
from nest_core.nesting.search.moves.shelf import shelves
from nest_core.nesting.search.moves.worker import UNLIMITED, Worker
from nest_core.nesting.search.shapes.board import Board

_POLL_SECONDS = 0.02

Result = TypeVar("Result")


@dataclass(frozen=True, order=True)
class Found:
    """A valid arrangement. The lower score is better."""

    score: tuple[float, ...]
    spots: Ints = field(compare=False)


@dataclass(frozen=True, order=True)
class Failure:
    """What an attempt to beat `base` ended with. The lower loss is better."""

    loss: float
    spots: Ints = field(compare=False)
    base: Found = field(compare=False)


def watched(clock: Clock, move: Callable[..., Result], worker: Worker, *arguments: object) -> Result:
    """`move(worker, *arguments)` on a thread of its own, so that it can be abandoned when the clock says so."""
    worker.work[LIMIT] = UNLIMITED
    with ThreadPoolExecutor(1, "raskroy") as pool:
        running = pool.submit(move, worker, *arguments)
        try:
            while wait([running], _POLL_SECONDS).not_done:
                clock.heed()
        except BaseException:
            worker.work[LIMIT] = ABANDONED
            raise
    return running.result()


class Crew:
    def __init__(self, board: Board, threads: int, seed: int) -> None:
        self.board = board
        self.workers = [
            Worker(board, seed * 1009 + index, shelf)
            for index, shelf in enumerate(shelves(board, threads, tuning.TABLE_BYTES))
        ]

    def run(
        self, strategy: Callable[["Shift"], None], start: Found, budget: Budget, show: Callable[[Ints], None]
    ) -> Found:
        """Run until the budget is spent or every thread returns. `show` is given each new best."""
        amount, clock = budget.left, budget.clock
        if amount <= 0:
            return start
        log = _Log(self.workers, start, budget, amount)
        for worker in self.workers:
            worker.work[:] = 0, max(1, int(amount * tuning.WORK_PER_UNIT)) if clock.counts_work else UNLIMITED
        shown, spent_before = start, clock.work_spent
        with ThreadPoolExecutor(len(self.workers), "raskroy") as pool:
            runs = [pool.submit(Shift(log, index).run, strategy) for index in range(len(self.workers))]
            try:
                while wait(runs, _POLL_SECONDS, FIRST_EXCEPTION).not_done:
                    if clock.stop() or any(run.done() and run.exception() for run in runs):
                        break
                    if not clock.counts_work and budget.left <= 0:
                        break
                    clock.work_spent = spent_before + min(amount, self.workers[0].work[DONE] / tuning.WORK_PER_UNIT)
                    if (best := log.best()) is not shown:
                        shown = best
                        show(best.spots)
                    clock.tick()
            finally:
                for worker in self.workers:
                    worker.work[LIMIT] = ABANDONED
        for run in runs:
            run.result()
        clock.work_spent = spent_before + min(
            amount, max(one.work[DONE] for one in self.workers) / tuning.WORK_PER_UNIT
        )
        show(log.best().spots)
        return log.best()


class _Log:
    """Each result with the work that its finder had done by then."""

    def __init__(self, workers: list[Worker], start: Found, budget: Budget, amount: float) -> None:
        self.workers, self.budget, self.amount = workers, budget, amount
        self.entries: list[tuple[Found, int, int]] = [(start, -1, -1)]
        self.inboxes: list[list[deque[tuple[int, Failure]]]] = [[deque() for _ in workers] for _ in workers]
        """By reader and by sender, the failures that are still unread, with the sender's work."""
        self.finished = [False] * len(workers)
        self.lock = threading.Lock()

    def best(self, until: tuple[int, int] = (UNLIMITED, 0)) -> Found:
        return self.best_entry(until)[0]

    def best_entry(self, until: tuple[int, int]) -> tuple[Found, int, int]:
        with self.lock:
            return min((one for one in self.entries if one[1:] <= until), key=lambda one: (one[0].score, *one[1:]))


class Shift:
    """What a strategy sees of the crew while it runs on one thread."""

    def __init__(self, log: _Log, index: int) -> None:
        self._log, self.index = log, index
        self.worker = log.workers[index]
        self.start = log.entries[0][0].spots
        self._gained_at, self._seen_until = 0, (-1, 0)

    def run(self, strategy: Callable[["Shift"], None]) -> None:
        try:
            strategy(self)
        finally:
            self.worker.restore_room()
            self._log.finished[self.index] = True

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        budget = self._log.budget
        if budget.clock.counts_work:
            return min(1.0, int(self.worker.work[DONE]) / tuning.WORK_PER_UNIT / self._log.amount)
        return min(1.0, 1 - (budget.end - time.monotonic()) / self._log.amount)

    @property
    def is_over(self) -> bool:
        idle = (self.worker.work[DONE] - self._gained_at) / tuning.WORK_PER_UNIT
        patience = tuning.STALL_WORK + tuning.STALL_WORK_PER_PAIR * self.worker.board.copies**2
        stalled = self._log.budget.clock.may_end_early and idle > patience
        return self.worker.is_stopped or bool(stalled)

    def offer(self, found: Found) -> None:
        with self._log.lock:
            self._log.entries.append((found, int(self.worker.work[DONE]), self.index))

    def best(self) -> Found:
        """The crew's best. With fixed work it is the best by this thread's count of work, whatever their speeds."""
        until = (UNLIMITED, 0)
        if self._log.budget.clock.counts_work:
            self.worker.work[DONE] += 1
            until = (int(self.worker.work[DONE]) - 1, self.index)
            for index, other in enumerate(self._log.workers):
                while (int(other.work[DONE]), index) <= until and not self._log.finished[index]:
                    time.sleep(0.0002)
        found, self._gained_at, _ = self._log.best_entry(until)
        self._seen_until = until
        return found

    def tell(self, failure: Failure) -> None:
        """The other threads may breed from it too."""
        for reader, inbox in enumerate(self._log.inboxes):
            if reader != self.index and not self._log.finished[reader]:
                inbox[self.index].append((int(self.worker.work[DONE]), failure))

    def news(self) -> Iterator[Failure]:
        """What the others had told when `best` was last asked."""
        for sender, unread in enumerate(self._log.inboxes[self.index]):
            while unread and (unread[0][0], sender) <= self._seen_until:
                yield unread.popleft()[1]
