"""Which markers to try next on a roll, from the duals and an estimate of a marker's length."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nest_core.planning.orders.demand import MOST_PIECES
from nest_core.planning.solving.knapsack import by_worth, fill, fitted
from nest_core.planning.solving.master import ROUNDING, Master
from nest_core.planning.solving.solver import Counts, Floats

TABLE_SAFETY = 0.985
"""A marker is planned this much shorter than the table, since one that comes out longer is of no use."""
HOPED_UTILISATION = 0.95
PRICE_NOISE = 0.05
DIVE_NOISE = 0.02
DIVE_WORK_A_SECOND, MOST_DIVE_WORK = 60, 6000
"""Lays times items that one round may spend on dives: for each second of the plan, and at the most."""
LEAST_DIVES = 5
PRICING_TRIES = 20
LEADING_COLOURS = 3
"""New markers are made to suit so many colours, those with the most left to cut. The others join where they can."""

Ratio = tuple[int, ...]


@dataclass(frozen=True)
class Dive:
    """A whole plan, some of whose markers are not nested yet."""

    plies: dict[Ratio, Counts]
    """Of each colour."""
    cost: float
    """As a length of the roll."""


class RollPricing:
    def __init__(self, master: Master, rng: np.random.Generator, hopeful: bool = False) -> None:
        """When `hopeful`, a new marker is taken to be nearly free of waste, whatever those so far suggest."""
        self.options, self.demand, self.rng = master.options, master.demand, rng
        self.least, self.most = master.least, master.demand.most * (master.least > 0)
        self.limits, self.end_loss = master.limits, master.demand.spreading.end_loss
        self.pieces = self.demand.items.sum(axis=1)
        self.known = {counts: sheet.length for (_, counts), sheet in master.pool.markers.items()}
        self.best = {counts: plies for (_, counts), plies in master.in_colours.items()}
        self.ratios = np.array(list(self.known), dtype=np.int64)
        self.alone = np.array([self.known.get(tuple(row), 0.0) for row in np.eye(len(self.least), dtype=int).tolist()])
        self.ends, self.sizes = self._fit()
        self.room = self.options.table_length * TABLE_SAFETY - self.ends
        if hopeful:
            self.ends = 2 * self.demand.job.margin
            self.sizes = self.demand.item_areas / self.demand.job.stock[0].width / HOPED_UTILISATION
            self.room = self.options.table_length - self.ends
        self.dive_work = min(DIVE_WORK_A_SECOND * master.pool.budget.total, MOST_DIVE_WORK)
        # An item whose dual is 0 must still be cut.
        self.duals = np.maximum(master.relax()[1] / self.demand.job.stock[0].width, self.sizes / 2)

    def _fit(self) -> tuple[float, Floats]:
        """A marker's length is taken as a loss at its ends plus a length for each item.

        That length starts in proportion to the item's area, and follows the nested markers as far as they bear it out.
        """
        lengths, areas = np.array(list(self.known.values())), self.demand.item_areas
        totals = self.ratios @ areas
        slope, ends = np.polyfit(totals, lengths, 1) if totals.max() > 2 * totals.min() else (0.0, 0.0)
        if slope * self.demand.job.stock[0].width < 1 or ends < 0:
            slope, ends = lengths.sum() / totals.sum(), 0.0
        return float(ends), fitted(slope * areas, self.ratios, lengths - ends)

    def lengths(self, ratios: Counts) -> Floats:
        return np.maximum(self.ends + ratios @ self.sizes, np.where(ratios > 0, self.alone, 0).max(axis=-1))

    def length(self, ratio: Ratio) -> float:
        return self.known.get(ratio) or float(self.lengths(np.array(ratio)))

    def priced(self, count: int) -> list[Ratio]:
        """New markers whose estimated reduced cost is negative, the best first."""
        gains = {}
        for _ in range(PRICING_TRIES):
            # No more of an item than a lay of full depth can use.
            limits = -(-self.most // self.options.max_plies)[None, :]
            ratio = self._fill(limits, PRICE_NOISE)[0]
            if ratio.any() and (key := tuple(ratio.tolist())) not in self.known:
                plies = min(self.options.max_plies, (self.most[ratio > 0] // ratio[ratio > 0]).min())
                gains[key] = self.duals @ ratio - self.lengths(ratio) - self.end_loss - self.options.lay_cost / plies
        return sorted((key for key in gains if gains[key] > 0), key=lambda key: -gains[key])[:count]

    def dives(self, attempted: Mapping[Ratio, Counts]) -> list[Dive]:
        """Whole plans, the cheapest first. The LP's own markers seldom add up to the order in a few lays.

        One completes the `attempted` plan around those of its markers that fit the table. The others start from
        nothing, or from a part of the best plan so far.
        """
        longest = self.options.table_length + ROUNDING
        dives = [self._dive({key: n for key, n in attempted.items() if self.known.get(key, np.inf) <= longest}, 0.0)]
        work = 0
        while work < self.dive_work or len(dives) < LEAST_DIVES:
            share = self.rng.uniform() if len(dives) % 2 else 0.0
            start = {key: plies for key, plies in self.best.items() if self.rng.uniform() < share}
            dives.append(self._dive(start, DIVE_NOISE * self.rng.uniform(0, 2)))
            work += max(len(dives[-1].plies) - len(start), 2) * max(self.limits[0].size, 4)
        return sorted(dives, key=lambda dive: dive.cost)

    def _dive(self, plan: dict[Ratio, Counts], noise: float) -> Dive:
        """Price a marker for every depth that suits what is left to cut, lay the best, and go on with the rest."""
        options = self.options
        cut = sum(np.outer(plies, key) for key, plies in plan.items())
        needed, allowed = np.maximum(self.limits[0] - cut, 0), self.limits[1] - cut
        while needed.any():
            ratios, depths, lengths = self._choices(needed, allowed)
            worth = np.minimum(ratios[:, None, :] * depths[:, :, None], needed).sum(axis=1) @ self.duals
            costs = self._costs(depths.sum(axis=1), lengths)
            # Of markers that are as good for their price, one that settles more of the order leaves fewer lays.
            best = np.argmax(worth / (costs + options.lay_cost) * self.rng.lognormal(0, noise, len(costs)))
            key, cut = tuple(ratios[best].tolist()), np.outer(depths[best], ratios[best])
            plan[key] = plan.get(key, 0) + depths[best]
            needed, allowed = np.maximum(needed - cut, 0), allowed - cut
        costs = self._costs(np.array([n.sum() for n in plan.values()]), np.array(list(map(self.length, plan))))
        return Dive(plan, float(costs.sum()))

    def _costs(self, plies: Counts, lengths: Floats) -> Floats:
        return plies * (lengths + self.end_loss) + self.options.lay_cost * -(-plies // self.options.max_plies)

    def _choices(self, needed: Counts, allowed: Counts) -> tuple[Counts, Counts, Floats]:
        """Ratios, depths by colour and lengths: a new marker for each depth, and each nested one at its deepest."""
        depths = self._depths_by_colour(needed)
        each, is_laid = np.maximum(depths, 1)[:, :, None], depths[:, :, None] > 0
        most = np.where(is_laid, allowed // each, allowed.max()).min(axis=1)
        ratios = self._fill(np.minimum(most, (is_laid * -(-needed // each)).max(axis=1)), PRICE_NOISE)
        depths = np.where(depths > 0, depths, _deepest(ratios, needed, allowed))
        deepest = _deepest(self.ratios, needed, allowed)
        lengths = np.array(list(self.known.values()))
        usable = deepest.any(axis=1) & (lengths <= self.options.table_length + ROUNDING)
        new = np.array([any(ratio) and tuple(ratio) not in self.known for ratio in ratios.tolist()])
        return (
            np.vstack([ratios[new], self.ratios[usable]]),
            np.vstack([depths[new], deepest[usable]]),
            np.append(self.lengths(ratios[new]), lengths[usable]),
        )

    def _depths_by_colour(self, needed: Counts) -> Counts:
        """[choice, colour]: the depths that suit one colour, and those that share a lay out among all."""
        rests, alone = needed.sum(axis=1), np.eye(len(needed), dtype=np.int64)
        leading = [colour for colour in np.argsort(-rests, kind="stable")[:LEADING_COLOURS] if rests[colour]]
        depths = [np.outer(self._depths(needed[colour]), alone[colour]) for colour in leading]
        if len(leading) > 1:
            shared = np.outer(self._depths(needed.sum(axis=0)), rests) // rests.sum()
            depths.append(shared[shared.any(axis=1)])
        return np.vstack(depths).astype(np.int64)

    def _depths(self, needed: Counts) -> Counts:
        """The numbers of plies that divide some item's rest evenly, or fill whole lays."""
        most_a_ply = int(np.clip(self.room / self.sizes.min(), 1, MOST_PIECES))
        shares = needed[needed > 0][:, None] / np.arange(1, most_a_ply + 1)
        whole_lays = shares // self.options.max_plies * self.options.max_plies
        depths = np.unique(np.concatenate([np.floor(shares), np.ceil(shares), whole_lays]))
        return depths[depths > 0].astype(np.int64)

    def _fill(self, limits: Counts, noise: float) -> Counts:
        order = by_worth(self.duals, self.sizes, noise, self.rng)
        return fill(order, self.sizes, self.room, limits, self.pieces, max(MOST_PIECES, self.pieces.max()))


def _deepest(ratios: Counts, needed: Counts, allowed: Counts) -> Counts:
    """[marker, colour]: the most plies that are of use."""
    each, is_held = np.maximum(ratios, 1)[:, None, :], ratios[:, None, :] > 0
    return np.where(is_held, np.minimum(allowed // each, -(-needed // each)), needed.max()).min(axis=2)
