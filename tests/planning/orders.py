"""Small orders, planned through the library with the quick method."""

from collections import Counter

from nest_core import verify
from nest_core.model import Job, Piece, Search, Stock
from nest_core.model.affine import rectangle
from nest_core.options.planning import PlanOptions
from nest_core.planning.markers.workers import local_workers
from nest_core.planning.orders.demand import split_by_material
from nest_core.planning.orders.order import Order
from nest_core.planning.planner import make_plan

QUICK = Search("quadratic", work=5)


def block(name, length, height, **rules):
    return Piece(name, rectangle(0, 0, length, height), **rules)


def job_of(*pieces, stock=None, search=QUICK, **rules):
    return Job(pieces, stock or (Stock.roll(100),), search=search, **{"gap": 0, "margin": 0, **rules})


def by_size(**quantities):
    return {("", size): quantity for size, quantity in quantities.items()}


def by_piece(**quantities):
    return {(name, ""): quantity for name, quantity in quantities.items()}


def plan_of(job, quantities, folder, workers=None, stop=lambda: False, **options):
    options = PlanOptions(**options)
    demands = split_by_material(job, quantities if isinstance(quantities, Order) else Order(quantities), options)
    with local_workers(2) as local:
        return make_plan(demands, options, folder, workers or local, stop=stop)


def cut_pieces(plan):
    """What a cutter would have on the table, by name, size and hand; counted from the verified markers alone."""
    cut = Counter()
    for marker in (marker for material in plan.materials for marker in material.markers):
        assert verify(marker.layout) == []
        for placed in marker.sheet.placements:
            cut[placed.piece.name, placed.piece.size, placed.mirrored] += marker.plies
    return cut


SHIRTS = job_of(
    *(
        piece
        for size, length in (("S", 40), ("M", 46), ("L", 55))
        for piece in (block("body", length, 45, size=size), block("sleeve", 25, 18, size=size, quantity=2, mirrored=1))
    ),
    search=Search("quadratic", work=1),
)


def shirt_pieces(**quantities):
    hands = (("body", False), ("sleeve", False), ("sleeve", True))
    return {(name, size, hand): quantity for size, quantity in quantities.items() for name, hand in hands}
