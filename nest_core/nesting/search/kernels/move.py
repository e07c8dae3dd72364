"""Moving one item to the cheapest position that sampling and descent can find, a tile of 16 positions at a time."""

import math

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below, uniform
from nest_core.nesting.search.kernels.compiler import inline, whole
from nest_core.nesting.search.kernels.data import BIN, Floor, Ints, Prices, Rules, Scratch, Tables, X, Y
from nest_core.nesting.search.kernels.descent import Candidate, descend, present, size_of, try_tile
from nest_core.nesting.search.kernels.floor import has_room, lay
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
    if best[0] > 0 and far_tiles:
        step = int(size * tuning.SAMPLE_DESCENT_STEP) + 1
        for start in _sample(tables, floor, rules, prices, scratch, item, open_bins, size, far_tiles):
            if best[0] > 0 and start[0] < math.inf:
                found = descend(tables, floor, rules, prices, scratch, item, start, step, best[0])
                if found[0] < best[0]:
                    best = found
    lay(floor, rules, tables.outlines.reach, item, best[1], best[2], best[3], best[4])
    if best[0] > 0 and far_tiles:
        return swap(tables, floor, rules, prices, scratch, item, best, open_bins)
    return -1


@inline
def _sample(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    open_bins: Ints,
    size: float,
    far_tiles: int,
) -> tuple[Candidate, Candidate]:
    """The best positions of the best two of some random tiles, near the item and anywhere."""
    spot = floor.spots[item]
    step = int(size * tuning.SAMPLE_STEP) + 1
    first = second = (math.inf, 0, 0, 0, 0)
    for sample in range(tuning.NEAR_TILES + far_tiles):
        choice = rules.choice_range[item, 0] + below(scratch, rules.choice_range[item, 1])
        bin_index = whole(spot[BIN])
        if sample >= tuning.NEAR_TILES and len(open_bins) and sample & 1:
            bin_index = whole(open_bins[below(scratch, len(open_bins))])
        if not has_room(rules, bin_index, choice):
            continue
        if sample < tuning.NEAR_TILES:
            x = spot[X] + (uniform(scratch) - 0.5) * size * tuning.NEAR_SPREAD
            y = spot[Y] + (uniform(scratch) - 0.5) * size * tuning.NEAR_SPREAD
        else:
            room = rules.room[bin_index, choice]
            x = room[0] + uniform(scratch) * (room[1] - room[0])
            y = room[2] + uniform(scratch) * (room[3] - room[2])
        centre = (math.inf, int(x - step / 2), int(y - step / 2), choice, bin_index)
        found = try_tile(tables, floor, rules, prices, item, centre, step, 0)
        if found[0] < first[0]:
            first, second = found, first
        elif found[0] < second[0]:
            second = found
    return first, second
