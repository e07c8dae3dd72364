"""Shortening one bin: cut a little off its length, and separate the pieces again."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import BIN, NOWHERE, Effort, Ints, X
from nest_core.nesting.search.moves.crew import Failure, Found, Shift
from nest_core.nesting.search.moves.worker import NO_BINS, Worker
from nest_core.nesting.search.shapes.board import Board, change_places
from nest_core.nesting.search.strategy.aside import Aside


@dataclass
class _Line:
    """The failures of all threads to beat one layout, as one thread has heard of them."""

    base: Found
    parent: Failure | None = None
    nearest: Failure | None = None
    count: int = 0

    def consider(self, failure: Failure, chance: Random) -> None:
        """It becomes the parent by Metropolis's rule. Breeding from the best alone soon gives nothing but its like."""
        if failure.base is not self.base:
            return
        if not self.parent or failure.loss < self.parent.loss * math.exp(tuning.FAILURE_HEAT * chance.expovariate(1)):
            self.parent = failure
        self.nearest = min(self.nearest or failure, failure)

    def to_relax(self, own: Failure) -> Failure | None:
        """The nearest to success, now and then, and when it is new."""
        self.count += 1
        is_due = self.count % tuning.RELAX_EVERY == 0 or (self.count > tuning.FIRST_RELAX and own is self.nearest)
        return self.nearest if is_due else None


class Shrinker:
    def __init__(self, board: Board, bin_index: int, open_bins: Ints = NO_BINS, sets_aside: bool = False) -> None:
        """Copies may also leave for `open_bins`. Small ones can be set aside only where no copy is left out."""
        self._aside = Aside(board, bin_index) if sets_aside else None
        self._board, self.bin_index, self._open_bins = board, bin_index, open_bins
        self._left = board.task.bins[bin_index].box[0]

    def measure(self, spots: Ints) -> Found:
        right = self._board.right_edges(spots)[self._inside(spots)].max(initial=self._left)
        return Found((float(right) - self._left,), spots)

    def aim(self, found: Found) -> float:
        """The length to try for next."""
        cut = min(tuning.EXPLORE_CUT / math.sqrt(len(self._inside(found.spots))), tuning.MOST_EXPLORE_CUT)
        return found.score[0] * (1 - cut)

    def explore(self, shift: Shift) -> None:
        """Aim well below the best length, and breed failures from one another until one has no overlap left."""
        worker, line = shift.worker, _Line(shift.best())
        while not shift.is_over and (best := shift.best()).score[0] > 0:
            if best is not line.base:
                line = _Line(best)
            for failure in shift.news():
                line.consider(failure, worker.random)
            length = self.aim(best)
            if parent := line.parent:
                spots, give_up = with_a_swap(worker, parent.spots), parent.loss * tuning.GIVE_UP
            else:
                spots, give_up = self.without_small(worker, self.squeezed(worker, best, length)), math.inf
            loss = self.attempt(shift, spots, length, tuning.EXPLORING, give_up)
            if loss is None:
                return
            if loss > 0:
                shift.tell(failure := Failure(loss, worker.spots, best))
                line.consider(failure, worker.random)
                if nearest := line.to_relax(failure):
                    self.relax(shift, nearest.spots, length, best)

    def relax(self, shift: Shift, failure: Ints, length: float, best: Found) -> bool:
        """Whether what failed at `length` succeeds just below the best length."""
        easier = best.score[0] * (1 - tuning.RELAX_CUT)
        return self.attempt(shift, self.stretched(failure, easier / length), easier, tuning.RELAXING) == 0

    def compress(self, shift: Shift, first_cut: float, effort: Effort) -> None:
        """Take ever smaller cuts from the best."""
        worker = shift.worker
        while not shift.is_over and (best := shift.best()).score[0] > 0:
            cut = best.score[0] * first_cut * (1 - shift.progress) * worker.random.random()
            length = best.score[0] - max(cut, self._board.cell)
            loss = self.attempt(shift, self.without_small(worker, self.squeezed(worker, best, length)), length, effort)
            if loss is None and cut <= self._board.cell:
                return

    def attempt(
        self, shift: Shift, spots: Ints, length: float, effort: Effort, give_up: float = math.inf
    ) -> float | None:
        """The loss that is left at this length, or None if some piece is longer. A valid result goes to the crew."""
        worker = shift.worker
        if not self.load(worker, spots, length):
            return None
        loss: float | None = worker.separate(effort, self._open_bins, give_up)
        if loss == 0 and self._aside:
            loss = self._aside.take_back(worker, self._open_bins)
        if loss == 0:
            shift.offer(self.measure(worker.spots))
        return loss

    def without_small(self, worker: Worker, spots: Ints) -> Ints:
        """An attempt takes them back once the rest are apart."""
        return self._aside.without_small(worker, spots) if self._aside else spots

    def load(self, worker: Worker, spots: Ints, length: float) -> bool:
        """Lay the spots in the bin cut to `length`. False if some piece is longer."""
        worker.cut_short(self.bin_index, self._left + length)
        return worker.load(spots, self._open_bins)

    def _inside(self, spots: Ints) -> np.ndarray:
        return np.flatnonzero(spots[: self._board.copies, BIN] == self.bin_index)

    def squeezed(self, worker: Worker, found: Found, length: float) -> Ints:
        """All that lies past a random x moves back by the length that is cut."""
        spots, inside = found.spots.copy(), self._inside(found.spots)
        beyond = self._board.centres(spots[inside])[:, 0] > self._left + worker.random.uniform(0, length)
        spots[inside[beyond], X] -= round((found.score[0] - length) / self._board.cell)
        return spots

    def stretched(self, spots: Ints, factor: float) -> Ints:
        spots, inside = spots.copy(), self._inside(spots)
        along = self._board.centres(spots[inside])[:, 0] - self._left
        spots[inside, X] += np.round(along * (factor - 1) / self._board.cell).astype(np.int32)
        return spots


def with_a_swap(worker: Worker, spots: Ints, is_among: np.ndarray | None = None) -> Ints:
    """Two large copies, of different pieces if there are any, change places."""
    board, spots = worker.board, spots.copy()
    laid = np.flatnonzero(spots[: board.copies, BIN] != NOWHERE if is_among is None else is_among).tolist()
    if laid:
        weights = board.area[laid] ** tuning.SWAPPED_POWER
        (first,) = worker.random.choices(laid, weights.tolist())
        weights *= np.where(board.likeness[laid] == board.likeness[first], 1e-6, 1.0)
        (second,) = worker.random.choices(laid, weights.tolist())
        change_places(spots, first, second)
    return spots
