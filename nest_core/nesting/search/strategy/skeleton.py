"""A fresh start on a roll. The large pieces decide how tight a marker can get, so they are packed first, alone."""

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import BIN, Ints, X, Y
from nest_core.nesting.search.moves.crew import Found
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.strategy.shrink import Shrinker

_ROWS = 32
_MOST_CHOICES = 8


def fresh_start(worker: Worker, shrinker: Shrinker, length: float) -> Ints | None:
    """Every copy within `length`, with some overlap. None if a large one found no room on the whole roll."""
    board, rng = worker.board, worker.random
    share = rng.uniform(*tuning.SKELETON_SHARES)
    large = int(np.searchsorted(np.cumsum(board.area), share * board.area.sum())) + 1
    order = sorted(range(large), key=lambda item: -board.area[item] * rng.lognormvariate(0, tuning.SKELETON_DISORDER))
    worker.restore_room()
    worker.load(board.empty)
    if not all(worker.drop(item, shrinker.bin_index, _ROWS, _MOST_CHOICES) for item in order):
        return None
    skeleton = _shortened(worker, shrinker, shrinker.measure(worker.spots))
    if not shrinker.load(worker, shrinker.stretched(skeleton.spots, length / skeleton.score[0]), length):
        return None
    left_out = [
        item for item in range(large, board.copies) if not worker.drop(item, shrinker.bin_index, _ROWS, _MOST_CHOICES)
    ]
    spots = worker.spots
    for item in left_out:
        spots[item, [X, Y, BIN]] = spots[rng.randrange(large), [X, Y, BIN]]
    return spots


def _shortened(worker: Worker, shrinker: Shrinker, skeleton: Found) -> Found:
    failures = 0
    while failures < tuning.SKELETON_FAILURES and not worker.is_stopped:
        length = skeleton.score[0] * (1 - tuning.SKELETON_CUT / (1 + failures))
        is_loaded = shrinker.load(worker, shrinker.squeezed(worker, skeleton, length), length)
        if is_loaded and worker.separate(tuning.SKETCHING) == 0:
            skeleton = shrinker.measure(worker.spots)
        else:
            failures += 1
    return skeleton
