"""Laying items down, and finding the items near a box with four words of bits."""

import math
from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from nest_core.nesting.search.kernels.compiler import inline, kernel, routine, whole
from nest_core.nesting.search.kernels.data import BIN, CHOICE, NOWHERE, POSE, REACH_X, REACH_Y, Floor, Ints, Rules, X, Y

trailing_zeros: Any = numbers.trailing_zeros


@routine
def lay(floor: Floor, rules: Rules, reach: Ints, item: int, x: int, y: int, choice: int, bin_index: int) -> None:
    spot, body, pose = floor.spots[item], floor.bodies[item], rules.choice_pose[choice]
    spot[X], spot[Y], spot[CHOICE], spot[BIN] = x, y, choice, bin_index
    reach_x, reach_y = reach[pose, 0], reach[pose, 1]
    body[X], body[Y], body[POSE], body[REACH_X], body[REACH_Y] = x, y, pose, reach_x, reach_y
    slabs = slabs_of(floor, x - reach_x, x + reach_x, y - reach_y, y + reach_y)
    bit = np.uint64(1) << np.uint64(item & 63)
    for side in range(4):
        old, new = floor.slabs[item, side], floor.masks.shape[1] if bin_index == NOWHERE else slabs[side]
        for slab in range(min(old, new), max(old, new)):
            floor.masks[side, slab, item >> 6] ^= bit
        floor.slabs[item, side] = new


@kernel
def lay_all(floor: Floor, rules: Rules, reach: Ints, spots: Ints) -> None:
    for item in range(len(spots)):
        spot = spots[item]
        lay(floor, rules, reach, item, whole(spot[X]), whole(spot[Y]), whole(spot[CHOICE]), whole(spot[BIN]))


@inline
def slabs_of(floor: Floor, left: int, right: int, bottom: int, top: int) -> tuple[int, int, int, int]:
    """Right and top count backward, so that one test serves all four sides."""
    last = floor.masks.shape[1] - 1
    shift = floor.slab_shift
    return (
        min(max(left >> shift, 0), last),
        last - min(max(right >> shift, 0), last),
        min(max(bottom >> shift, 0), last),
        last - min(max(top >> shift, 0), last),
    )


@inline
def window(floor: Floor, x: int, y: int, reach_x: int, reach_y: int) -> tuple[int, int, int, int]:
    """The slabs that an item's sides must not have passed, if it is to meet this box."""
    return slabs_of(floor, x + reach_x, x - reach_x, y + reach_y, y - reach_y)


@inline
def near(floor: Floor, slabs: tuple[int, int, int, int], word: int) -> np.uint64:
    """A bit for each of 64 items that may meet the window."""
    masks, at = floor.masks, np.uint64(word)
    return (
        masks[0, np.uint64(slabs[0]), at]
        & masks[1, np.uint64(slabs[1]), at]
        & masks[2, np.uint64(slabs[2]), at]
        & masks[3, np.uint64(slabs[3]), at]
    )


@inline
def take_item(bits: np.uint64, word: int) -> tuple[np.uint64, np.uint64]:
    """The first item of a word of bits, and the bits that remain."""
    return np.uint64(64 * word) + trailing_zeros(bits), bits & (bits - np.uint64(1))


@inline
def has_room(rules: Rules, bin_index: int, choice: int) -> bool:
    room = rules.room[bin_index, choice]
    return bool(room[0] <= room[1] and room[2] <= room[3])


@inline
def may_enter(bin_index: int, own_bin: int, open_bins: Ints) -> bool:
    allowed = bin_index == own_bin
    for open_bin in open_bins:
        allowed |= open_bin == bin_index
    return allowed


@inline
def snap(rules: Rules, bin_index: int, choice: int, axis: int, value: float) -> int:
    """The nearest coordinate that is on the material and on the plaid."""
    room = rules.room[np.uint64(bin_index), np.uint64(choice)]
    least, period = room[2 * axis], rules.period[np.uint64(choice), axis]
    value = min(max(value, least), room[2 * axis + 1])
    if period > 0:
        value = least + math.floor((value - least) / period + 0.5) * period
    return math.floor(value + 0.5)


@kernel
def settle(rules: Rules, spots: Ints, open_bins: Ints) -> bool:
    """Bring every laid copy within its room, in another choice or an open bin if it must. False if one has none."""
    for item in range(len(rules.choice_range)):
        spot = spots[item]
        if spot[BIN] == NOWHERE:
            continue
        first, count = rules.choice_range[item, 0], rules.choice_range[item, 1]
        choice, bin_index = whole(spot[CHOICE]), whole(spot[BIN])
        tried = 0
        while not has_room(rules, bin_index, choice):
            tried += 1
            if tried == count * (len(open_bins) + 1):
                return False
            choice = first + (choice - first + 1) % count
            if tried % count == 0:
                bin_index = whole(open_bins[tried // count - 1])
        spot[X] = snap(rules, bin_index, choice, 0, float(spot[X]))
        spot[Y] = snap(rules, bin_index, choice, 1, float(spot[Y]))
        spot[CHOICE], spot[BIN] = choice, bin_index
    return True
