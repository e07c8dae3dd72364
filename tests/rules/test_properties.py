"""Random jobs through the nesters. `nest` refuses to return a layout that fails the verifier."""

import random
from dataclasses import replace

import pytest
import shapely

from nest_core import InputError, nest, verify
from nest_core.marker.remnants.leftover import offcuts
from nest_core.model import Rotation, Search
from nest_core.model.affine import Affine, bounds
from nest_core.nesting import quadratic
from nest_core.rules.materials import by_material
from tests.rules.random_jobs import STOCK_KINDS, plain_job, ruled_job


def with_placements(layout, placements):
    return replace(layout, sheets=(replace(layout.sheets[0], placements=tuple(placements)), *layout.sheets[1:]))


def damaged(layout, rng):
    """The layout spoiled in each way, with the rule that must then be reported."""
    rest = list(layout.sheets[0].placements)
    victim = rest.pop(rng.randrange(len(rest)))
    yield "count", rest
    yield "count", [*rest, victim, victim]
    yield "overlap", [*rest, victim, replace(victim, x=victim.x + 1)]
    yield "outside", [*rest, replace(victim, y=victim.y - bounds(victim.outline)[1] - 0.5)]
    yield "flip", [*rest, replace(victim, mirrored=True)]
    yield "shape", [*rest, replace(victim, piece=victim.piece.transformed(Affine.scaling(0.999)))]
    if layout.job.rotation is not Rotation.FREE:
        yield "angle", [*rest, replace(victim, rotation=victim.rotation + 0.01)]
    if layout.job.margin:
        yield "margin", [*rest, replace(victim, y=victim.y - bounds(victim.outline)[1] + layout.job.margin - 0.01)]
    if layout.job.gap and rest:
        others = shapely.union_all([shapely.Polygon(placed.outline) for placed in rest])
        line = shapely.shortest_line(shapely.Polygon(victim.outline), others)
        (x0, y0), (x1, y1) = line.coords
        share = 1 - (layout.job.gap - 0.01) / line.length
        yield "gap", [*rest, replace(victim, x=victim.x + share * (x1 - x0), y=victim.y + share * (y1 - y0))]


@pytest.mark.parametrize("seed", range(12))
def test_concave_pieces_through_both_methods(seed):
    paper, search = nest(plain_job(seed, "quadratic")), nest(plain_job(seed, "search"))
    for layout in (paper, search):
        assert (verify(layout), layout.unplaced) == ([], ())
        for rule, placements in damaged(layout, random.Random(seed)):
            assert rule in {found.rule for found in verify(with_placements(layout, placements))}
    assert search.sheets[0].length <= paper.sheets[0].length + 0.001


@pytest.mark.parametrize("kind", STOCK_KINDS)
@pytest.mark.parametrize("seed", [*range(7), 19])
def test_rules_in_combination(seed, kind):
    job = ruled_job(seed, kind)
    layout = nest(job)
    assert verify(layout) == []
    assert [left.piece.name for left in layout.unplaced if not left.piece.filler] == []
    for sheet in layout.sheets:
        assert sheet.placements
        if not sheet.stock.folded:
            taken = shapely.union_all([shapely.Polygon(placed.outline, placed.holes) for placed in sheet.placements])
            material = shapely.Polygon(sheet.outline, sheet.stock.holes).buffer(0.002)
            for part in (shapely.Polygon(one.outline, one.holes) for one in offcuts(sheet)):
                assert part.is_valid and part.disjoint(taken) and material.covers(part)


@pytest.mark.parametrize("kind", ["sheets", "hides"])
@pytest.mark.parametrize("seed", range(4))
def test_when_stock_runs_out_the_rest_is_listed(seed, kind):
    job = ruled_job(seed, kind)
    scarce = (replace(job.stock_for("")[0], count=1), *(stock for stock in job.stock if stock.material))
    pieces = tuple(replace(one, quantity=12 * one.quantity, mirrored=12 * one.mirrored) for one in job.pieces)
    layout = nest(replace(job, stock=scarce, pieces=pieces, locks=()))
    assert verify(layout) == []
    assert layout.unplaced
    assert layout.sheets[0].utilisation > 0.2


@pytest.mark.parametrize("kind", STOCK_KINDS)
def test_the_paper_s_method_keeps_each_rule_or_refuses(kind):
    for seed in range(6):
        job = replace(ruled_job(seed, kind), search=Search("quadratic"))
        if any(quadratic.refusals(part) for part in by_material(job)):
            with pytest.raises(InputError):
                nest(job)
        else:
            assert verify(nest(job)) == []
