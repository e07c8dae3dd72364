"""What a thread learns about each copy: when a costly move is worth trying, and where the copy nearly fits."""

import math

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below, uniform
from nest_core.nesting.search.kernels.compiler import inline
from nest_core.nesting.search.kernels.data import BIN, CHOICE, JUMP, Prices, Scratch, X, Y
from nest_core.nesting.search.kernels.descent import Candidate, as_candidate


@inline
def is_worth_trying(prices: Prices, scratch: Scratch, item: int, kind: int, cost: float) -> bool:
    """Always if the copy's overlap costs more than its bar, and seldom if it costs much less."""
    share = cost / (prices.touch * scratch.bars[item, kind])
    return bool(uniform(scratch) < share * share)


@inline
def note_outcome(scratch: Scratch, item: int, kind: int, has_paid: bool) -> None:
    """The bar settles where the wanted share of tries pays."""
    wanted = tuning.PAYING_JUMPS if kind == JUMP else tuning.PAYING_SWAPS
    factor = math.exp(tuning.BAR_STEP * (wanted - has_paid))
    scratch.bars[item, kind] = max(scratch.bars[item, kind] * factor, tuning.LOWEST_BAR)


@inline
def remember(scratch: Scratch, item: int, place: Candidate) -> None:
    """It takes a random slot if it is cheaper than what is there. That grows dearer, so old places fade."""
    slot = below(scratch, scratch.places.shape[1])
    scratch.place_costs[item, slot] *= tuning.PLACE_FADING
    if place[0] < scratch.place_costs[item, slot]:
        kept = scratch.places[item, slot]
        scratch.place_costs[item, slot], kept[X], kept[Y], kept[CHOICE], kept[BIN] = place


@inline
def recall(scratch: Scratch, item: int) -> Candidate:
    """One of the copy's good places. Its bin is NOWHERE if the slot is still empty."""
    return as_candidate(scratch.places[item, below(scratch, scratch.places.shape[1])], math.inf)
