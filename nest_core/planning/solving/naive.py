"""The naive plan: each size has a marker of its own, with as many garments as the table or the sheet takes."""

import math
from dataclasses import dataclass

import numpy as np

from nest_core.model import Layout, Sheet, StockKind
from nest_core.options.planning import PlanOptions
from nest_core.planning.markers.candidates import Request
from nest_core.planning.markers.pool import Mix, Pool, Trial
from nest_core.planning.orders.demand import MOST_PIECES, Counts
from nest_core.planning.solving.knapsack import area_of, used_share

USUAL_UTILISATION = 0.78
"""A first guess of how much of the table or sheet a marker fills. The result corrects it."""
WHOLE = 1 + 1e-6
"""One table or sheet, but for rounding."""
ROUND_SHARES = (0.13, 0.04, 0.02)
"""Of the time: for the guess, and for its corrections."""


@dataclass(frozen=True)
class Naive:
    area: float
    length: float
    sheets: int
    """Plies or sheets."""
    lays: int
    plies: dict[Mix, Counts]
    """Of each colour."""


def nest_naive_markers(pool: Pool, options: PlanOptions) -> None:
    demand = pool.demand
    room = max(options.table_length * stock.width if demand.is_roll else area_of(stock) for stock in demand.job.stock)
    fitting = dict(enumerate(USUAL_UTILISATION * room / (demand.lines @ demand.part_areas)))
    for share in ROUND_SHARES:
        counts = {line: _even_count(pool, line, most) for line, most in fitting.items()}
        requests = {line: Request.of(demand, count * demand.line_items[line]) for line, count in counts.items()}
        new = {request: 1.0 for request in requests.values() if not pool.has_tried(request)}
        # On a roll the markers of single garments already make a plan.
        pool.nest(new, share * pool.budget.total, required=share == ROUND_SHARES[0] and not demand.is_roll)
        fitting = {}
        for trial in pool.trials:
            for line in (line for line, request in requests.items() if request == trial.request):
                extent = _extent(trial.layout, options)
                if extent > WHOLE or (extent and not demand.is_roll):
                    fitting[line] = counts[line] / extent


def naive_plan(pool: Pool, options: PlanOptions) -> Naive:
    """For each line the least wasteful of the markers that hold it alone, cut until the line is filled."""
    demand, loss = pool.demand, pool.demand.spreading.end_loss

    def area(sheet: Sheet) -> float:
        return sheet.consumed_area + loss * sheet.stock.width

    chosen: list[tuple[Trial, Counts]] = []
    for unit, ordered in zip(demand.line_items, demand.in_colours.T, strict=True):
        choices = []
        for trial in pool.trials:
            count = max(trial.request.counts) // int(unit.max())
            is_alone = count and trial.request == Request.of(demand, count * unit)
            if is_alone and (not demand.is_roll or _extent(trial.layout, options) <= WHOLE):
                choices.append((trial, -(-ordered // count)))
        chosen.append(min(choices, key=lambda one: one[1].sum() * sum(map(area, one[0].layout.sheets))))
    mixes: dict[Mix, Counts] = {}
    cut = []
    for trial, plies in chosen:
        for sheet in trial.layout.sheets:
            mix = pool.mix_of(trial.request, sheet)
            mixes[mix] = mixes.get(mix, 0) + plies
            cut.append((sheet, int(plies.sum())))
    return Naive(
        sum(plies * area(sheet) for sheet, plies in cut),
        sum(plies * (sheet.length + loss) for sheet, plies in cut),
        sum(plies for _, plies in cut),
        sum(math.ceil(plies / options.max_plies) if demand.is_roll else 1 for _, plies in cut),
        mixes,
    )


def _even_count(pool: Pool, line: int, fitting: float) -> int:
    """No more than fit, and such that the last ply leaves the least over."""
    demand = pool.demand
    if demand.is_roll:
        fitting = min(fitting, MOST_PIECES / int(np.sum(demand.lines[line])))
    ordered = int(demand.ordered[line])
    return math.ceil(ordered / math.ceil(ordered / max(math.floor(fitting), 1)))


def _extent(layout: Layout, options: PlanOptions) -> float:
    """How many tables or sheets the layout takes."""
    return sum(
        sheet.length / options.table_length if sheet.stock.kind is StockKind.ROLL else used_share(sheet)
        for sheet in layout.sheets
    )
