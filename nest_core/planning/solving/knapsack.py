"""Pricing: which mix of items is worth the most, at the duals' prices, in the room of one marker."""

import numpy as np

from nest_core.model import Sheet, Stock
from nest_core.model.affine import bounds, net_area
from nest_core.planning.solving.solver import Counts, Floats

PRIOR_WEIGHT = 0.5
"""Against one full marker, how strongly an item's size is held to the first guess."""


def fill(order: Counts, sizes: Floats, room: float, limits: Counts, pieces: Counts, most_pieces: float) -> Counts:
    """Take all that fits of each item in turn. Each row of `limits` is a knapsack of its own.

    The sizes are estimates that only nesting can confirm, so an exact optimum would be worth no more than this.
    """
    taken = np.zeros_like(limits)
    rooms, places = np.full(len(limits), float(room)), np.full(len(limits), float(most_pieces))
    for item in order:
        fitting = np.minimum(rooms / sizes[item], places / pieces[item])
        taken[:, item] = np.minimum(limits[:, item], np.maximum(fitting, 0))
        rooms -= taken[:, item] * sizes[item]
        places -= taken[:, item] * pieces[item]
    return taken


def by_worth(duals: Floats, sizes: Floats, noise: float, rng: np.random.Generator) -> Counts:
    """The items from the best price for their size to the worst. Noise gives other mixes that are nearly as good."""
    return np.argsort(-duals / sizes * rng.lognormal(0, noise, len(sizes)), kind="stable")


def fitted(sizes: Floats, counts: Counts, taken: Floats) -> Floats:
    """The items' sizes, corrected toward the room that markers with these `counts` have really `taken`."""
    shares = counts * sizes
    prior = PRIOR_WEIGHT * taken.max() * np.eye(len(sizes))
    misses = np.append(taken - shares.sum(axis=1), np.zeros(len(sizes)))
    return sizes * np.clip(1 + np.linalg.lstsq(np.vstack([shares, prior]), misses)[0], 0.5, 2)


def area_of(stock: Stock) -> float:
    return net_area(stock.outline, stock.holes)


def used_share(sheet: Sheet) -> float:
    """How much of a sheet's or a hide's length its pieces reach."""
    left, _, right, _ = bounds(sheet.stock.outline)
    return sheet.length / (right - left)
