"""Which single sheets to try next: those whose pieces are worth more, at the duals' prices, than the sheet."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from nest_core.model import Stock
from nest_core.planning.markers.candidates import Request
from nest_core.planning.markers.pool import Mix
from nest_core.planning.solving.knapsack import area_of, by_worth, fill, fitted, used_share
from nest_core.planning.solving.master import Master
from nest_core.planning.solving.naive import USUAL_UTILISATION
from nest_core.planning.solving.solver import Counts, Floats

PRICE_NOISE = 0.08
TRIES = 20
OVERFILL = (0.98, 1.08)
"""A new marker is asked to hold this much of what is expected to fit. What does not fit is left off."""
MOST_FILLERS = 3


class SheetPricing:
    def __init__(self, master: Master, relaxed: Mapping[Mix, float], duals: Floats, rng: np.random.Generator) -> None:
        self.pool, self.demand, self.least = master.pool, master.demand, master.least
        self.duals, self.rng = duals, rng
        self.stock = {one.name: one for one in self.demand.job.stock}
        self.chosen = [mix for mix, plies in relaxed.items() if plies > 0]
        counts = np.array([counts for _, counts in self.pool.markers])
        taken = np.array([used_share(sheet) * sheet.consumed_area for sheet in self.pool.markers.values()])
        areas = self.demand.item_areas
        self.sizes = fitted(areas * taken.sum() / (counts @ areas).sum(), counts, taken)

    def priced(self, count: int) -> list[Request]:
        """Half are new mixes, and half are the LP's own markers with a little more on them."""
        return [
            *self._best(self._mixed, count - count // 2),
            *self._best(self._grown, count // 2 if self.chosen else 0),
        ]

    def _best(self, propose: Callable[[], tuple[Stock, Counts]], count: int) -> list[Request]:
        gains = {}
        for _ in range(TRIES * count):
            stock, counts = propose()
            request = Request(tuple(counts.tolist()), ((stock.name, 1),), self._fillers(counts, area_of(stock)))
            is_new = (stock.name, request.counts) not in self.pool.markers and not self.pool.has_tried(request)
            if is_new and self.duals @ counts > area_of(stock):
                # By worth for the room taken, or the most overfilled would always win.
                gains[request] = self.duals @ counts / max(float(self.sizes @ counts), area_of(stock))
        return sorted(gains, key=lambda request: -gains[request])[:count]

    def _mixed(self) -> tuple[Stock, Counts]:
        stock = self.demand.job.stock[self.rng.integers(len(self.stock))]
        room = area_of(stock) * self.rng.uniform(*OVERFILL)
        # Pieces of one kind leave gaps that others would fill, so each gets only a share of the sheet at first.
        shares = np.ceil(room * self.rng.uniform(0.15, 1, len(self.sizes)) / self.sizes).astype(np.int64)
        counts = self._fill(room, np.minimum(self.least, shares))
        return stock, counts + self._fill(room - float(counts @ self.sizes), self.least - counts)

    def _grown(self) -> tuple[Stock, Counts]:
        """One more piece, for which another may make way."""
        name, held = self.chosen[self.rng.integers(len(self.chosen))]
        counts = np.array(held, dtype=np.int64)
        counts[self.rng.choice(np.flatnonzero(counts))] -= self.rng.integers(2)
        counts[self.rng.integers(len(counts))] += 1
        counts = np.minimum(counts, self.least)
        return self.stock[name], counts + self._fill(
            area_of(self.stock[name]) - float(counts @ self.sizes), self.least - counts
        )

    def _fill(self, room: float, limits: Counts) -> Counts:
        order = by_worth(self.duals, self.sizes, PRICE_NOISE, self.rng)
        return fill(order, self.sizes, room, limits[None, :], np.ones_like(limits), math.inf)[0]

    def _fillers(self, counts: Counts, room: float) -> tuple[int, ...]:
        """The smallest other pieces that are worth anything."""
        demand = self.demand
        if demand.job.search.method == "quadratic":
            return ()
        asked = {key for (key, _), count in zip(demand.parts, counts, strict=True) if count}
        others = [
            item for item in np.argsort(self.sizes) if self.duals[item] > 0 and demand.parts[item][0] not in asked
        ]
        fillers = np.zeros_like(counts)
        for item in others[:MOST_FILLERS]:
            fillers[item] = min(self.least[item], math.ceil((1 - USUAL_UTILISATION) * room / self.sizes[item]))
        return tuple(fillers.tolist())
