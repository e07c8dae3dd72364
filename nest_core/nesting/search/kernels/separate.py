"""Guided local search: move the overlapping items, and raise the weights of the overlaps that stay."""

import math

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below
from nest_core.nesting.search.kernels.compiler import inline, kernel, whole
from nest_core.nesting.search.kernels.data import (
    ABANDONED,
    BIN,
    DONE,
    LIMIT,
    NOWHERE,
    Effort,
    Floor,
    Ints,
    Prices,
    Rules,
    Scratch,
    Tables,
)
from nest_core.nesting.search.kernels.floor import lay_all
from nest_core.nesting.search.kernels.move import move
from nest_core.nesting.search.kernels.overlap import list_overlaps
from nest_core.nesting.search.kernels.weights import lower_weights, raise_weights


@kernel
def separate(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    open_bins: Ints,
    effort: Effort,
    give_up: float,
) -> float:
    """Leave the items in the least overlapping state found, and return its loss: 0 for a valid layout.

    A strike that ends with the loss above `give_up` is the last.
    """
    far_tiles, patience, strikes, decay = effort
    best = math.inf
    strikes_left = strikes
    while True:
        queued = _queue_all(floor, prices, scratch)
        at_last_gain = before_strike = best
        idle = 0
        while idle < patience:
            pairs = list_overlaps(tables, floor, rules, prices, scratch, queued)
            loss = 0.0
            for pair in range(pairs):
                loss += scratch.pair_loss[pair]
            if loss < best:
                best = loss
                _copy(floor.spots, scratch.best_spots)
            if best == 0 or tables.work[DONE] >= tables.work[LIMIT]:
                break
            idle += 1
            if loss < at_last_gain * tuning.REAL_GAIN:
                at_last_gain, idle = loss, 0
            raise_weights(prices, scratch, pairs, _decay_at(decay, loss / best))
            queued = _queue_overlapping(prices, scratch, queued, pairs)
            for item in scratch.queue[:queued]:
                if tables.work[LIMIT] == ABANDONED:
                    break
                partner = move(tables, floor, rules, prices, scratch, whole(item), open_bins, far_tiles)
                if partner >= 0 and not scratch.queued[partner]:
                    scratch.queued[partner], scratch.queue[queued] = True, partner
                    queued += 1
        lay_all(floor, rules, tables.outlines.reach, scratch.best_spots)
        strikes_left = (
            strikes if best < before_strike * tuning.STRIKE_GAIN and before_strike < math.inf else strikes_left - 1
        )
        if idle < patience or strikes_left == 0 or (best > give_up and strikes_left < strikes):
            lower_weights(prices, 0.0)
            return best


@inline
def _decay_at(usual: float, excess: float) -> float:
    """The further the loss has risen above its best, the faster weights fall. That calms a search which runs wild."""
    return max(1 - (1 - usual) * math.pow(excess / tuning.USUAL_EXCESS, tuning.CALMING), tuning.LEAST_DECAY)


@inline
def _copy(source: Ints, target: Ints) -> None:
    for item in range(len(target)):
        for column in range(4):
            target[item, column] = source[item, column]


@inline
def _queue_all(floor: Floor, prices: Prices, scratch: Scratch) -> int:
    count = 0
    for item in range(len(prices.weights)):
        scratch.queued[item] = floor.spots[item, BIN] != NOWHERE
        if scratch.queued[item]:
            scratch.queue[count] = item
            count += 1
    return count


@inline
def _queue_overlapping(prices: Prices, scratch: Scratch, queued: int, pairs: int) -> int:
    """Refill the queue with the copies of the listed pairs, in random order."""
    for item in scratch.queue[:queued]:
        scratch.queued[item] = False
    count = 0
    for pair in range(pairs):
        for item in scratch.pairs[pair]:
            if item < len(prices.weights) and not scratch.queued[item]:
                scratch.queued[item] = True
                slot = below(scratch, count + 1)
                scratch.queue[count] = scratch.queue[slot]
                scratch.queue[slot] = item
                count += 1
    return count
