"""Improving one position by descent, a tile of 16 positions at a time."""

import math

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below
from nest_core.nesting.search.kernels.compiler import inline, routine, stay_out_of_line, whole
from nest_core.nesting.search.kernels.data import BIN, CHOICE, Floor, Ints, Prices, Rules, Scratch, Tables, X, Y
from nest_core.nesting.search.kernels.floor import has_room, snap
from nest_core.nesting.search.kernels.lanes import Lanes, by_axis, eight, empty_tile, greater, lesser
from nest_core.nesting.search.kernels.overlap import cheapest_of_tile
from nest_core.nesting.search.kernels.stretch import has_stretch, tile_off_stretch

Candidate = tuple[float, int, int, int, int]
"""Cost, x, y, choice and bin."""


@inline
def as_candidate(spot: Ints, cost: float) -> Candidate:
    return cost, whole(spot[X]), whole(spot[Y]), whole(spot[CHOICE]), whole(spot[BIN])


@inline
def present(tables: Tables, floor: Floor, rules: Rules, prices: Prices, item: int) -> Candidate:
    return try_tile(tables, floor, rules, prices, item, as_candidate(floor.spots[item], math.inf), 0, 0)


@inline
def size_of(tables: Tables, rules: Rules, choice: int) -> float:
    reach = tables.outlines.reach[rules.choice_pose[choice]]
    return 2 * math.sqrt(float(reach[0] * reach[1]))


@routine
def descend(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    best: Candidate,
    step: int,
    to_beat: float,
) -> Candidate:
    """Go to the best of the tile around the position, and shrink the tile once that brings no gain."""
    first_choice, choices = rules.choice_range[item, 0], rules.choice_range[item, 1]
    lean = below(scratch, 4)
    first_step = step
    swivel = 0
    while best[0] > 0:
        lean ^= 3
        choice = first_choice + (best[3] - first_choice + swivel) % choices if swivel else best[3]
        if not swivel or has_room(rules, best[4], choice):
            found = try_tile(
                tables, floor, rules, prices, item, (best[0], best[1], best[2], choice, best[4]), step, lean
            )
            if found[0] < best[0]:
                far = max(abs(found[1] - best[1]), abs(found[2] - best[2])) > step
                best = found
                if far or swivel:
                    continue
        if rules.swivels[item] and swivel >= 0 and step > 1:
            swivel = -1 if swivel else 1
            continue
        if step == 1 or (step < first_step * tuning.ROUGH_SHARE and best[0] > to_beat * tuning.HOPELESS):
            break
        step, swivel = max(1, int(step * tuning.STEP_SHRINK + 0.5)), 0
    return best


@inline
def try_tile(
    tables: Tables, floor: Floor, rules: Rules, prices: Prices, item: int, centre: Candidate, step: int, lean: int
) -> Candidate:
    """The best of 4 by 4 positions `step` apart. The two bits of `lean` say on which sides of the centre two lie."""
    _, x, y, choice, bin_index = centre
    places = _spread(rules, bin_index, choice, x, y, step, lean)
    costs, pose = empty_tile(0), whole(rules.choice_pose[np.uint64(choice)])
    if has_stretch(rules):
        costs = tile_off_stretch(rules.fields, rules.aims, bin_index, choice, places, prices.touch)
        costs = costs * (prices.weights[item, item] * prices.bulk[item])
    cost, x, y = cheapest_of_tile(tables, floor, prices, item, pose, places, costs)
    return cost, x, y, choice, bin_index


@inline
def _spread(rules: Rules, bin_index: int, choice: int, x: int, y: int, step: int, lean: int) -> Lanes:
    """Four rising x and four rising y that are on the material and on the plaid."""
    period = rules.period[np.uint64(choice)]
    if period[X] > 0 or period[Y] > 0:
        x0, x1, x2, x3 = _snapped(rules, bin_index, choice, whole(X), x, step, lean & 1)
        y0, y1, y2, y3 = _snapped(rules, bin_index, choice, whole(Y), y, step, lean >> 1)
        return eight(x0, x1, x2, x3, y0, y1, y2, y3)
    room = rules.room[np.uint64(bin_index), np.uint64(choice)]
    wanted = eight(-1, 0, 1, 2, -1, 0, 1, 2) * step + by_axis(x - (lean & 1) * step, y - (lean >> 1) * step)
    least = by_axis(math.floor(room[0] + 0.5), math.floor(room[2] + 0.5))
    return lesser(greater(wanted, least), by_axis(math.floor(room[1] + 0.5), math.floor(room[3] + 0.5)))


@routine
def _snapped(
    rules: Rules, bin_index: int, choice: int, axis: int, middle: int, step: int, lean: int
) -> tuple[int, int, int, int]:
    stay_out_of_line()
    stride = max(rules.period[choice, axis], step) if step else 0.0
    first = middle - (1 + lean) * stride
    return (
        snap(rules, bin_index, choice, axis, first),
        snap(rules, bin_index, choice, axis, first + stride),
        snap(rules, bin_index, choice, axis, first + 2 * stride),
        snap(rules, bin_index, choice, axis, first + 3 * stride),
    )
