"""The weights of pairs, which rise while a pair overlaps and so drive the search out of local minima."""

import math

import numpy as np

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.compiler import inline
from nest_core.nesting.search.kernels.data import Prices, Scratch


@inline
def raise_weights(prices: Prices, scratch: Scratch, pairs: int, decay: float) -> None:
    """Those of the listed pairs grow, fastest for deep overlaps and large pieces. All others fall by `decay`."""
    worst = 0.0
    for loss in scratch.pair_loss[:pairs]:
        worst = max(worst, loss)
    for pair in range(pairs):
        item, other = scratch.pairs[pair, 0], scratch.pairs[pair, 1]
        if prices.weights[item, other] == 1:
            entry = prices.raised[prices.raised_count[0]]
            entry[0], entry[1] = item, other
            prices.raised_count[0] += 1
        rise = tuning.LEAST_RISE + (tuning.MOST_RISE - tuning.LEAST_RISE) * scratch.pair_loss[pair] / worst
        growth = 1 + rise * math.sqrt(math.sqrt(prices.bulk[item] * prices.bulk[other]))
        _set(prices, item, other, min(prices.weights[item, other] * growth / decay, tuning.HIGHEST_WEIGHT))
    lower_weights(prices, decay)


@inline
def lower_weights(prices: Prices, factor: float) -> None:
    kept = 0
    for pair in range(prices.raised_count[0]):
        item, other = prices.raised[pair, 0], prices.raised[pair, 1]
        weight = float(max(np.float32(1), np.float32(prices.weights[item, other] * factor)))
        _set(prices, item, other, weight)
        prices.raised[kept, 0], prices.raised[kept, 1] = item, other
        kept += weight > 1
    prices.raised_count[0] = kept


@inline
def exchange_rows(prices: Prices, one: int, other: int) -> None:
    """Half of handing each of two copies the other's weights: what they see of the rest."""
    first, second = prices.weights[one], prices.weights[other]
    for item in range(len(first)):
        first[item], second[item] = second[item], first[item]


@inline
def exchange_columns(prices: Prices, one: int, other: int) -> None:
    """The other half: what the rest see of them."""
    for row in prices.weights:
        row[one], row[other] = row[other], row[one]
    for entry in prices.raised[: prices.raised_count[0]]:
        for side in range(2):
            if entry[side] == one or entry[side] == other:
                entry[side] = one + other - entry[side]


@inline
def _set(prices: Prices, item: int, other: int, weight: float) -> None:
    prices.weights[item, other] = weight
    if other < len(prices.weights):
        prices.weights[other, item] = weight
