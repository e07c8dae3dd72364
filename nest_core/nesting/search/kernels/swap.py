"""Two like pieces change places. No sequence of single moves does this without a deep overlap on the way.

The weights stay with the places. If they went with the pieces, each swap would wipe out what the search had learnt,
and graded sizes would trade places for ever around one jam.
"""

import math

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.chance import below
from nest_core.nesting.search.kernels.compiler import inline, routine, whole
from nest_core.nesting.search.kernels.data import BIN, Floor, Ints, Prices, Rules, Scratch, Tables
from nest_core.nesting.search.kernels.descent import Candidate, as_candidate, descend, present, size_of, try_tile
from nest_core.nesting.search.kernels.floor import has_room, lay, may_enter
from nest_core.nesting.search.kernels.weights import exchange_columns, exchange_rows

_MOST_CHOICES = 4


@routine
def swap(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    here: Candidate,
    open_bins: Ints,
) -> int:
    """Try a few peers, and make the first swap that lowers the cost. Returns the partner, or -1."""
    reach = tables.outlines.reach
    for _ in range(tuning.SWAP_TRIES):
        other = whole(rules.peers[item, below(scratch, rules.peers.shape[1])])
        if other == item or not may_enter(floor.spots[other, BIN], here[4], open_bins):
            continue
        # Only what is in the queue overlapped when the round began.
        if scratch.queued[other]:
            there = present(tables, floor, rules, prices, other)
        else:
            there = as_candidate(floor.spots[other], 0.0)
        own_bulk, their_bulk = prices.bulk[item], prices.bulk[other]
        before = here[0] * own_bulk + there[0] * their_bulk
        exchange_rows(prices, item, other)
        _toggle_rivalry(prices, item, other)
        mine = _settle_at(tables, floor, rules, prices, scratch, item, there, before / own_bulk)
        to_beat = (before - mine[0] * own_bulk) / their_bulk
        theirs = _settle_at(tables, floor, rules, prices, scratch, other, here, to_beat)
        _toggle_rivalry(prices, item, other)
        if theirs[0] < to_beat:
            exchange_columns(prices, item, other)
            lay(floor, rules, reach, item, mine[1], mine[2], mine[3], mine[4])
            lay(floor, rules, reach, other, theirs[1], theirs[2], theirs[3], theirs[4])
            if present(tables, floor, rules, prices, other)[0] < to_beat:
                return other
            lay(floor, rules, reach, item, here[1], here[2], here[3], here[4])
            lay(floor, rules, reach, other, there[1], there[2], there[3], there[4])
            exchange_columns(prices, item, other)
        exchange_rows(prices, item, other)
    return -1


@routine
def _settle_at(
    tables: Tables,
    floor: Floor,
    rules: Rules,
    prices: Prices,
    scratch: Scratch,
    item: int,
    place: Candidate,
    to_beat: float,
) -> Candidate:
    """The item's best position around another's place; not looked for in earnest if it cannot cost below `to_beat`."""
    best = (math.inf, place[1], place[2], place[3], place[4])
    if to_beat <= 0:
        return best
    first, count = rules.choice_range[item, 0], rules.choice_range[item, 1]
    step = int(size_of(tables, rules, whole(first)) * tuning.SWAP_STEP) + 1
    tries, start = min(count, _MOST_CHOICES), below(scratch, count)
    for turn in range(tries):
        choice = first + (start + turn * count // tries) % count
        if has_room(rules, place[4], choice):
            centre = (math.inf, place[1], place[2], choice, place[4])
            found = try_tile(tables, floor, rules, prices, item, centre, step, below(scratch, 4))
            if found[0] < best[0]:
                best = found
    if best[0] < to_beat * tuning.HOPELESS:
        return descend(tables, floor, rules, prices, scratch, item, best, step // 2 + 1, to_beat)
    return best


@inline
def _toggle_rivalry(prices: Prices, item: int, other: int) -> None:
    prices.rivals[item, other >> 6] ^= np.uint64(1) << np.uint64(other & 63)
    prices.rivals[other, item >> 6] ^= np.uint64(1) << np.uint64(item & 63)
