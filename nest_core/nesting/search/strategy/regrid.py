"""Putting a layout that is valid in millimetres on a grid, where its pieces are a little larger."""

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import BIN, NOWHERE, Ints
from nest_core.nesting.search.moves.construct import fill
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.strategy.shrink import Shrinker

_STRETCHES = (1.002, 1.005, 1.01, 1.02, 1.04)
"""The lengths tried for a bin, as shares of what it used."""


def regrid(worker: Worker, spots: Ints) -> Ints:
    """Valid spots as near to these as it can find, with every copy that finds room."""
    board, result = worker.board, worker.board.empty.copy()
    bins = spots[: board.copies, BIN]
    for bin_index in np.unique(bins[bins != NOWHERE]).tolist():
        inside = np.flatnonzero(bins == bin_index)
        alone = board.empty.copy()
        alone[inside] = spots[inside]
        result[inside] = _parted(worker, alone, bin_index, inside)[inside]
    return fill(worker, result, range(len(board.task.bins)))


def _parted(worker: Worker, spots: Ints, bin_index: int, inside: np.ndarray) -> Ints:
    """The bin's copies get more and more length. Where that is not enough, the smallest are lifted off."""
    shrinker = Shrinker(worker.board, bin_index)
    length = shrinker.measure(spots).score[0]
    for stretch in _STRETCHES:
        is_parted = shrinker.load(worker, shrinker.stretched(spots, stretch), length * stretch + worker.board.cell)
        is_parted = is_parted and worker.separate(tuning.RESCUING) == 0
        worker.restore_room()
        if is_parted:
            return worker.spots
    smallest_first, lifted = inside[np.argsort(worker.board.area[inside], kind="stable")], 1
    while lifted < len(inside):
        spots[smallest_first[:lifted], BIN] = NOWHERE
        if (repaired := worker.repair(spots)) is not None:
            return repaired
        lifted *= 2
    return worker.board.empty
