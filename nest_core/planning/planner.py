"""Plan each material in turn."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from nest_core.options.planning import DEFAULT_PLAN_SECONDS, PlanOptions
from nest_core.planning.lays import MaterialPlan, material_plan
from nest_core.planning.markers.budget import Budget
from nest_core.planning.markers.journal import Journal
from nest_core.planning.markers.pool import Pool
from nest_core.planning.markers.workers import Workers
from nest_core.planning.orders.demand import Demand
from nest_core.planning.solving.master import Master
from nest_core.planning.solving.naive import naive_plan
from nest_core.planning.solving.rolls import plan_roll
from nest_core.planning.solving.sheets import has_hides, plan_sheets


@dataclass(frozen=True)
class Plan:
    materials: tuple[MaterialPlan, ...]
    nested: int
    resumed: int
    """Candidates that were nested in this run, and those that an earlier one left."""
    warnings: tuple[str, ...]


def make_plan(
    demands: Sequence[Demand],
    options: PlanOptions,
    folder: Path,
    workers: Workers,
    progress: Callable[[float], None] = lambda fraction: None,
    stop: Callable[[], bool] = lambda: False,
) -> Plan:
    """Once `stop` is true the best plan so far is given, or `Unfinished` is raised if there is none yet."""
    search = demands[0].job.search
    total = search.work or search.time or DEFAULT_PLAN_SECONDS
    is_open_ended = search.work is None and search.time is None
    budget = Budget(
        total, search.work is not None, stop, lambda spent: progress(min(spent / total, 1.0)), is_open_ended
    )
    weights = [math.sqrt(demand.least @ demand.item_areas) for demand in demands]
    used: Counter[str] = Counter()
    plans, pools = [], []
    for index, demand in enumerate(demands):
        demand = _on_what_is_left(demand, used)
        pool = Pool(demand, workers, Journal(folder, demand), budget.portion(weights[index] / sum(weights[index:])))
        master = Master(pool, options)
        (plan_roll if demand.is_roll else plan_sheets)(master, np.random.default_rng([search.seed, pool.resumed]))
        plans.append(material_plan(master, None if has_hides(master) else naive_plan(pool, options)))
        pools.append(pool)
        budget.charge(pool.budget.spent)
        for marker in plans[-1].markers:
            used[marker.sheet.stock.name] += marker.plies
    # Colours on sheets share a journal, and what one has just nested is not from an earlier run.
    resumed = sum({pool.journal.path: pool.resumed for pool in reversed(pools)}.values())
    warnings = dict.fromkeys(warning for pool in pools for warning in pool.warnings)
    return Plan(tuple(plans), sum(len(pool.trials) - pool.resumed for pool in pools), resumed, tuple(warnings))


def _on_what_is_left(demand: Demand, used: Counter[str]) -> Demand:
    """Materials that draw on the same counted stock must not each have all of it."""
    stock = tuple(
        one if one.count is None else replace(one, count=one.count - used[one.name]) for one in demand.job.stock
    )
    return replace(demand, job=replace(demand.job, stock=stock))
