"""The model over the pool's markers, and the best whole-number plan found for it so far."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from nest_core.options.planning import PlanOptions
from nest_core.planning.markers.pool import Mix, Pool
from nest_core.planning.solving.solver import Counts, Floats, Model, relax, solve

SOLVER_SHARE = 0.012
"""The share of the time that one integer solve may take."""
LEAST_SOLVER_SECONDS = 0.3
ROUNDING = 1e-5
"""Millimetres by which a marker may exceed the table."""


class Master:
    def __init__(self, pool: Pool, options: PlanOptions) -> None:
        self.pool, self.demand, self.options = pool, pool.demand, options
        self.in_colours: dict[Mix, Counts] = {}
        """The plies of each colour."""
        self.cost = np.inf

    @property
    def plies(self) -> dict[Mix, int]:
        return {mix: int(plies.sum()) for mix, plies in self.in_colours.items()}

    @property
    def mixes(self) -> list[Mix]:
        """The markers that fit the table."""
        longest = self.options.table_length + ROUNDING if self.demand.is_roll else np.inf
        return [mix for mix, sheet in self.pool.markers.items() if sheet.length <= longest]

    @property
    def least(self) -> Counts:
        """The order, less the items that no marker holds."""
        held = np.array([counts for _, counts in self.pool.markers]).any(axis=0)
        return self.demand.least * held

    @property
    def limits(self) -> tuple[Counts, Counts]:
        """On a roll, [colour, item]: the least and the most to cut."""
        demand, held = self.demand, self.least > 0
        return demand.in_colours * held, (demand.in_colours + demand.spare) * held

    @property
    def solver_seconds(self) -> float:
        return max(self.pool.budget.total * SOLVER_SHARE, LEAST_SOLVER_SECONDS)

    def model(self) -> Model:
        """Of all colours as one."""
        mixes, demand = self.mixes, self.demand
        costs = np.array([self.pool.markers[mix].consumed_area for mix in mixes])
        counts = np.array([counts for _, counts in mixes], dtype=np.int64)
        if demand.is_roll:
            lay_cost = self.options.lay_cost * demand.job.stock[0].width
            costs += demand.spreading.end_loss * demand.job.stock[0].width
            return Model(costs, counts, self.least, demand.most, lay_cost, self.options.max_plies)
        supplies = tuple(
            (np.array([name == stock.name for name, _ in mixes]), stock.count)
            for stock in demand.job.stock
            if stock.count is not None
        )
        # Even the smallest piece is worth one more sheet, and a larger piece is worth more.
        penalties = 2 * costs.max() * demand.item_areas / demand.item_areas.min()
        return Model(costs, counts, self.least, supplies=supplies, penalties=penalties if supplies else None)

    def coloured_model(self) -> Model:
        model, colours = self.model(), len(self.demand.colours)
        if colours == 1:
            return model
        least, most = (limit.ravel() for limit in self.limits)
        counts = np.kron(np.eye(colours, dtype=np.int64), model.counts).astype(np.int64)
        return replace(
            model, costs=np.tile(model.costs, colours), counts=counts, least=least, most=most, colours=colours
        )

    def relax(self) -> tuple[dict[Mix, float], Floats]:
        plies, duals = relax(self.model())
        return dict(zip(self.mixes, plies.tolist(), strict=True)), duals

    def improve(self, *offers: Mapping[Mix, int | Counts]) -> None:
        """Keep the cheapest of the plan so far, the offered plans and the solver's."""
        mixes, model, budget = self.mixes, self.coloured_model(), self.pool.budget
        none = np.zeros(model.colours, dtype=np.int64)
        plans = [
            np.array([none + plan.get(mix, 0) for mix in mixes], dtype=np.int64).T.ravel()
            for plan in (self.in_colours, *offers)
            if set(plan) <= set(mixes)
        ]
        if (solved := solve(model, self.solver_seconds, budget.repeatable)) is not None:
            plans.append(solved)
        best = min(plans, key=model.cost_of)
        by_marker = best.reshape(model.colours, -1).T
        self.in_colours = {mix: plies for mix, plies in zip(mixes, by_marker, strict=True) if plies.any()}
        self.cost = model.cost_of(best)
