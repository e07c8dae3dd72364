"""Small pieces find room almost anywhere, but stand in the way of the large ones, so they wait for a while."""

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import BIN, NOWHERE, Ints
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.shapes.board import Board


class Aside:
    """For a bin of a task that has no copy left out, so that any copy which lies nowhere is waiting here."""

    def __init__(self, board: Board, bin_index: int) -> None:
        self._board, self._bin_index = board, bin_index
        self._shares: dict[Worker, float] = {}
        """Of the small copies, how many each thread sets aside. It falls when they find no room again."""

    def without_small(self, worker: Worker, spots: Ints) -> Ints:
        inside = np.flatnonzero(spots[: self._board.copies, BIN] == self._bin_index)
        inside = inside[np.argsort(self._board.area[inside], kind="stable")]
        area, spots = self._board.area[inside], spots.copy()
        is_small = area * area.sum() < tuning.SMALL_PIECE * (area**2).sum()
        count = np.sum(is_small & (np.cumsum(area) <= tuning.MOST_SET_ASIDE * area.sum()))
        spots[inside[: int(count * self._shares.get(worker, 1.0))], BIN] = NOWHERE
        return spots

    def take_back(self, worker: Worker, open_bins: Ints) -> float | None:
        """Add those that wait to what the worker has parted. Gives the loss, or None if one is too long."""
        spots = worker.spots
        if not (is_waiting := spots[:, BIN] == NOWHERE).any():
            return 0.0
        spots[is_waiting, BIN] = self._bin_index
        if not worker.load(spots, open_bins):
            return None
        loss = worker.separate(tuning.EXPLORING, open_bins)
        factor = tuning.FEWER_SET_ASIDE if loss else tuning.MORE_SET_ASIDE
        self._shares[worker] = min(self._shares.get(worker, 1.0) * factor, 1.0)
        return loss
