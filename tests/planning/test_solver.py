import itertools
import math

import numpy as np
import pytest

from nest_core.planning.solving.solver import Model, relax, solve


def random_model(seed):
    rng = np.random.default_rng(seed)
    items = int(rng.integers(2, 4))
    areas = rng.uniform(1, 3, items)
    counts = np.vstack([np.eye(items, dtype=int), rng.integers(0, 4, (5 - items, items))])
    counts = counts[counts.any(axis=1)]
    costs = counts @ areas * rng.uniform(1.05, 1.3, len(counts)) + rng.uniform(0, 2, len(counts))
    least = rng.integers(1, 6, items)
    if seed % 3 == 0:
        return Model(costs, counts, least), areas
    if seed % 3 == 1:
        most = least + rng.integers(0, 3, items)
        return Model(costs, counts, least, most, rng.uniform(0, 4), int(rng.integers(1, 5))), areas
    supplies = ((np.arange(len(counts)) % 2 == 0, 2), (np.arange(len(counts)) % 2 == 1, 1))
    return Model(costs, counts, least, supplies=supplies, penalties=100 * areas), areas


def waste(model, areas, plans):
    """The paper's objective, written out afresh: each marker's waste, and the surplus pieces."""
    cut = plans @ model.counts
    missing = np.maximum(model.least - cut, 0)
    total = plans @ (model.costs - model.counts @ areas) + np.maximum(cut - model.least, 0) @ areas
    total += model.lay_cost * np.ceil(plans / model.max_plies).sum(axis=1)
    if model.penalties is None:
        total[missing.any(axis=1)] = math.inf
    else:
        total += missing @ (model.penalties - areas)
    if model.most is not None:
        total[(cut > model.most).any(axis=1)] = math.inf
    for markers, supply in model.supplies:
        total[plans[:, markers].sum(axis=1) > supply] = math.inf
    return total


@pytest.mark.parametrize("seed", range(30))
def test_the_integer_plan_has_the_least_waste_that_brute_force_finds(seed):
    model, areas = random_model(seed)
    every_plan = np.array(list(itertools.product(range(7), repeat=len(model.costs))))
    plies = solve(model, seconds=10, repeatable=True)
    least_waste = waste(model, areas, every_plan).min()
    assert waste(model, areas, plies[None, :])[0] == pytest.approx(least_waste, rel=1e-5)
    assert model.cost_of(plies) - model.least @ areas == pytest.approx(least_waste, rel=1e-5)


@pytest.mark.parametrize("seed", range(0, 15, 3))
def test_the_duals_price_the_order_at_the_relaxed_cost_and_no_marker_above_its_own(seed):
    model, _ = random_model(seed)
    plies, duals = relax(model)
    assert duals @ model.least == pytest.approx(model.costs @ plies)
    assert (model.counts @ duals <= model.costs + 1e-7).all()
