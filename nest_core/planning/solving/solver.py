"""Equations (1) and (2), solved by HiGHS.

The waste in the markers plus the surplus pieces is the material consumed less the ordered pieces, which are a
constant. So a marker's cost is simply the material that one ply of it consumes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

GAP = 1e-6
"""The integer search ends once it is this near its bound."""
NODES_A_SECOND = 1000
"""Stands in for the clock when a run must repeat exactly."""


@dataclass(frozen=True, eq=False)
class Model:
    costs: Floats
    counts: Counts
    """[marker, item]: the paper's a."""
    least: Counts
    """The paper's q."""
    most: Counts | None = None
    lay_cost: float = 0.0
    max_plies: int = 1
    """With a lay cost, each marker pays it for every `max_plies` plies or part of that."""
    supplies: tuple[tuple[NDArray[np.bool_], int], ...] = ()
    """For each stock that can run out: the markers that are on it, and how many there are."""
    penalties: Floats | None = None
    """The cost of an item that is left uncut, where stock may run out."""
    colours: int = 1
    """The markers and the items are listed once for each colour. A marker's plies of all colours share its lays."""

    def together(self, plies: NDArray[Any]) -> NDArray[Any]:
        return plies.reshape(self.colours, -1).sum(axis=0)

    @cached_property
    def useful_plies(self) -> Counts:
        """No marker is worth cutting more often than this."""
        held, counts = self.counts > 0, np.maximum(self.counts, 1)
        plies = np.where(held, -(-self.least // counts), 0).max(axis=1)
        if self.most is not None:
            plies = np.minimum(plies, np.where(held, self.most // counts, plies[:, None]).min(axis=1))
        return plies

    def cost_of(self, plies: Counts) -> float:
        """Infinite for a plan that breaks a limit."""
        cut = plies @ self.counts
        missing = np.maximum(self.least - cut, 0)
        if (
            (self.penalties is None and missing.any())
            or (self.most is not None and (cut > self.most).any())
            or any(plies[markers].sum() > supply for markers, supply in self.supplies)
        ):
            return np.inf
        penalty = 0.0 if self.penalties is None else self.penalties @ missing
        return float(self.costs @ plies + self.lay_cost * (-(-self.together(plies) // self.max_plies)).sum() + penalty)


def relax(model: Model) -> tuple[Floats, Floats]:
    """The linear programme's plies, and its duals: the material that one more of each item would take."""
    markers, items = model.counts.shape
    unit = model.costs.max()
    costs = model.costs + model.lay_cost / np.clip(model.useful_plies, 1, model.max_plies)
    rows = np.vstack([-model.counts.T, *(on_stock for on_stock, _ in model.supplies)])
    limits = [*-model.least, *(supply for _, supply in model.supplies)]
    bounds = [(0, None if plies else 0) for plies in model.useful_plies]
    if model.penalties is not None:
        costs, rows = np.append(costs, model.penalties), np.hstack([rows, -np.eye(len(rows), items)])
        bounds += [(0, None)] * items
    result = linprog(costs / unit, A_ub=rows, b_ub=limits, bounds=bounds, method="highs")
    return result.x[:markers], -result.ineqlin.marginals[:items] * unit


def solve(model: Model, seconds: float, repeatable: bool = False) -> Counts | None:
    """The plies of each marker: the optimum, or the best found in the time. None if none was found."""
    markers, items = model.counts.shape
    shared, useful = markers // model.colours, model.together(model.useful_plies)

    def rows(plies: NDArray[Any], lays: NDArray[Any] | None = None, missing: Floats | None = None) -> Floats:
        lays = np.zeros((len(plies), shared)) if lays is None else lays
        return np.hstack([plies, lays, np.zeros((len(plies), items)) if missing is None else missing])

    cut = rows(model.counts.T, missing=np.eye(items))
    constraints = [LinearConstraint(cut, model.least, np.inf if model.most is None else model.most)]
    constraints += [LinearConstraint(rows(on_stock[None, :]), 0, supply) for on_stock, supply in model.supplies]
    if model.lay_cost:
        deepest = np.diag(np.minimum(useful, model.max_plies))
        constraints.append(LinearConstraint(rows(np.tile(np.eye(shared), model.colours), -deepest), -np.inf, 0))
    most_lays = -(-useful // model.max_plies) * bool(model.lay_cost)
    penalties = np.zeros(items) if model.penalties is None else model.penalties
    limit = {"node_limit": max(1, round(seconds * NODES_A_SECOND))} if repeatable else {"time_limit": seconds}
    result = milp(
        np.concatenate([model.costs, np.full(shared, model.lay_cost), penalties]) / model.costs.max(),
        integrality=np.concatenate([np.ones(markers + shared), np.zeros(items)]),
        bounds=Bounds(0, np.concatenate([model.useful_plies, most_lays, model.least * (model.penalties is not None)])),
        constraints=constraints,
        options={"mip_rel_gap": GAP, **limit},
    )
    return None if result.x is None else np.rint(result.x[:markers]).astype(np.int64)
