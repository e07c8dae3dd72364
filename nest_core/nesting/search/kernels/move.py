"""Moving one item to the cheapest position that sampling and descent can find, a tile of 16 positions at a time."""

import math

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below, uniform
from nest_core.nesting.search.kernels.compiler import inline, whole
from nest_core.nesting.search.kernels.data import JUMP, SWAP, Floor, Ints, Prices, Rules, Scratch, Tables
from nest_core.nesting.search.kernels.descent import Candidate, descend, present, size_of, try_tile
from nest_core.nesting.search.kernels.experience import is_worth_trying, note_outcome, recall, remember
from nest_core.nesting.search.kernels.floor import has_room, lay, may_enter
from nest_core.nesting.search.kernels.swap import swap


@inline
def move(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    open_bins: Ints,
    far_tiles: int,
) -> int:
    """With no `far_tiles` the item only shifts. Returns the item that it changed places with, or -1."""
    here = present(tables, floor, rules, prices, item)
    if here[0] == 0:
        return -1
    size = size_of(tables, rules, here[3])
    best = descend(tables, floor, rules, prices, scratch, item, here, int(size * tuning.SHIFT_STEP) + 1, math.inf)
    if far_tiles and is_worth_trying(prices, scratch, item, JUMP, best[0]):
        shifted, step = best[0], int(size * tuning.SAMPLE_DESCENT_STEP) + 1
        for start in _sample(tables, floor, rules, prices, scratch, item, here, size, open_bins, far_tiles):
            if best[0] > 0 and start[0] < math.inf:
                found = descend(tables, floor, rules, prices, scratch, item, start, step, best[0])
                if abs(found[1] - here[1]) + abs(found[2] - here[2]) > size * tuning.ELSEWHERE:
                    remember(scratch, item, found)
                if found[0] < best[0]:
                    best = found
        note_outcome(scratch, item, JUMP, best[0] < shifted)
    lay(floor, rules, tables.outlines.reach, item, best[1], best[2], best[3], best[4])
    if far_tiles and is_worth_trying(prices, scratch, item, SWAP, best[0]):
        partner = swap(tables, floor, rules, prices, scratch, item, best, open_bins)
        note_outcome(scratch, item, SWAP, partner >= 0)
        return partner
    return -1


@inline
def _sample(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    here: Candidate,
    size: float,
    open_bins: Ints,
    far_tiles: int,
) -> tuple[Candidate, Candidate]:
    """The best positions of the best two of some random tiles, near the item and far from it."""
    step = int(size * tuning.SAMPLE_STEP) + 1
    first = second = (math.inf, 0, 0, 0, 0)
    for sample in range(tuning.NEAR_TILES + far_tiles):
        if sample < tuning.NEAR_TILES:
            _, x, y, choice, bin_index = _near(rules, scratch, item, here, size)
        else:
            _, x, y, choice, bin_index = _far(rules, scratch, item, here[4], open_bins)
        if not has_room(rules, bin_index, choice):
            continue
        centre = (math.inf, x - step // 2, y - step // 2, choice, bin_index)
        found = try_tile(tables, floor, rules, prices, item, centre, step, 0)
        if found[0] < first[0]:
            first, second = found, first
        elif found[0] < second[0]:
            second = found
    return first, second


@inline
def _near(rules: Rules, scratch: Scratch, item: int, here: Candidate, size: float) -> Candidate:
    x = here[1] + int((uniform(scratch) - 0.5) * size * tuning.NEAR_SPREAD)
    y = here[2] + int((uniform(scratch) - 0.5) * size * tuning.NEAR_SPREAD)
    return math.inf, x, y, _any_choice(rules, scratch, item), here[4]


@inline
def _far(rules: Rules, scratch: Scratch, item: int, bin_index: int, open_bins: Ints) -> Candidate:
    """A place where the item nearly fitted before, or any place."""
    if uniform(scratch) < tuning.RECALL_CHANCE:
        place = recall(scratch, item)
        if may_enter(place[4], bin_index, open_bins):
            return place
    if len(open_bins) and uniform(scratch) < 0.5:
        bin_index = whole(open_bins[below(scratch, len(open_bins))])
    choice = _any_choice(rules, scratch, item)
    room = rules.room[bin_index, choice]
    x = room[0] + uniform(scratch) * (room[1] - room[0])
    y = room[2] + uniform(scratch) * (room[3] - room[2])
    return math.inf, int(x), int(y), choice, bin_index


@inline
def _any_choice(rules: Rules, scratch: Scratch, item: int) -> int:
    return whole(rules.choice_range[item, 0]) + below(scratch, rules.choice_range[item, 1])
