"""Planning on a roll: markers of whole garments, spread in lays of many plies."""

import math

import numpy as np

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.planning.markers.candidates import Request
from nest_core.planning.solving.master import ROUNDING, Master
from nest_core.planning.solving.naive import naive_plan, nest_naive_markers
from nest_core.planning.solving.roll_pricing import Ratio, RollPricing
from nest_core.planning.solving.solver import Counts

SINGLES_SHARE = 0.04
ROUND_SHARE = 0.09
POLISH_SHARE = 0.36
"""Shares of the time: for the markers of one garment, for each round of new markers, and kept for the chosen ones."""
MOST_ROUNDS = 12
PROMISING = 1.01
"""A plan is worth nesting if its estimate is within this ratio of the best so far."""
MOST_SINGLE_SECONDS = 1.0
FIRST_POLISH_SECONDS = 2.0
LEAST_GAIN = 1e-3
"""With no time given, polishing ends once twice the time gains less than this share."""


def plan_roll(master: Master, rng: np.random.Generator) -> None:
    pool, demand, budget = master.pool, master.demand, master.pool.budget
    name = demand.job.stock[0].name
    singles = [Request.of(demand, unit) for unit in demand.line_items]
    new = {request: 1.0 for request in singles if not pool.has_tried(request)}
    turns = math.ceil(len(new) / pool.workers.count)
    pool.nest(new, min(SINGLES_SHARE * budget.total, MOST_SINGLE_SECONDS * turns), required=True)
    if not pool.markers:
        return
    _check_table(master, singles)
    nest_naive_markers(pool, master.options)
    one_a_ply = {
        (name, one.counts): plies for one, plies in zip(singles, master.limits[0].T, strict=True) if plies.any()
    }
    master.improve(one_a_ply, naive_plan(pool, master.options).plies)

    attempted: dict[Ratio, Counts] = {}
    for _ in range(MOST_ROUNDS):
        if budget.left < (POLISH_SHARE + ROUND_SHARE / 2) * budget.total and demand.job.search.method != "quadratic":
            break
        if not budget.left:
            break
        if not _generate(master, RollPricing(master, rng), attempted):
            # No estimate from single garments shows that two of them lie side by side in the same length.
            before = master.cost
            _generate(master, RollPricing(master, rng, hopeful=True), {})
            if master.cost >= before:
                break
    if demand.job.search.method != "quadratic":
        _polish(master)


def _check_table(master: Master, singles: list[Request]) -> None:
    for single in singles:
        sheet = master.pool.markers.get((single.stock[0][0], single.counts))
        if sheet and sheet.length > master.options.table_length + ROUNDING:
            size = master.demand.sizes[single.counts.index(1)]
            raise InputError(
                tr(
                    "The shortest marker found for one of {name} is {length:.0f} mm, and the table is {table:g} mm. "
                    "Raise --table-length, or order by piece.",
                    name=size or sheet.placements[0].piece.title if size != "" else tr("the pattern"),
                    length=math.ceil(sheet.length),
                    table=master.options.table_length,
                )
            )


def _generate(master: Master, pricing: RollPricing, attempted: dict[Ratio, Counts]) -> bool:
    """A round of column generation, which leaves its plan in `attempted`. False if nothing new is promising."""
    pool, stock = master.pool, master.demand.job.stock[0]
    dives = [dive for dive in pricing.dives(attempted) if dive.cost * stock.width < master.cost * PROMISING]
    fresh = next((dive for dive in dives if not dive.plies.keys() <= pricing.known.keys()), None)
    attempted.clear()
    attempted.update(fresh.plies if fresh else {})
    plies = {ratio: int(count.sum()) for ratio, count in attempted.items() if ratio not in pricing.known}
    for ratio in pricing.priced(max(1, pool.workers.count - len(plies))):
        plies.setdefault(ratio, min(master.options.max_plies, int(master.least.max())))
    weights = {
        Request.of(master.demand, ratio): _weight(count * pricing.length(ratio)) for ratio, count in plies.items()
    }
    pool.nest(weights, ROUND_SHARE * pool.budget.total)
    master.improve(*({(stock.name, ratio): count for ratio, count in dive.plies.items()} for dive in dives))
    return bool(plies)


def _polish(master: Master) -> None:
    """The rest of the time goes to the markers that will be cut."""
    pool, budget = master.pool, master.pool.budget
    seconds = FIRST_POLISH_SECONDS if budget.ends_early else math.inf
    while (left := budget.left - master.solver_seconds) > budget.total * ROUND_SHARE / 2:
        before, tried = master.cost, len(pool.trials)
        weights = {
            Request.of(master.demand, mix[1]): _weight(plies * pool.markers[mix].length)
            for mix, plies in master.plies.items()
        }
        pool.nest(weights, left if 2 * seconds > left else seconds, thorough=True)
        master.improve()
        if len(pool.trials) == tried or (budget.ends_early and master.cost > before * (1 - LEAST_GAIN)):
            break
        seconds *= 2


def _weight(material: float) -> float:
    """A marker that takes more of the material gets more of the time, though with diminishing returns."""
    return math.sqrt(material)
