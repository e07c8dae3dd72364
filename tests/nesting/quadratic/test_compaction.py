import itertools
import random

import pytest
import shapely
from shapely.affinity import translate

from nest_core import verify
from nest_core.model import Job, Layout, Piece, Placement, Rotation, Sheet, Stock
from nest_core.nesting import quadratic
from nest_core.nesting.quadratic.compaction import compact
from tests.nesting.quadratic.shapes import bare_job, block, circle
from tests.support import concave_ring


def compacted(job, *placements):
    sheet = Sheet.holding(job.stock[0], placements, job.margin)
    return compact(Layout(job, (sheet,)), lambda: False).sheets[0].placements


def grid_ring(rng):
    """A skyline on a coarse grid: its edges meet other pieces' edges exactly, the hard case for a slide."""
    heights = [10.0 * rng.randint(1, 5) for _ in range(rng.randint(2, 5))]
    slopes = [rng.choice((0, 0, 10)) for _ in heights]
    top = [(10.0 * (n + end), high + end * slopes[n]) for n, high in enumerate(heights) for end in (0, 1)]
    return (*top, (10.0 * len(heights), 0.0), (0.0, 0.0))


def random_job(seed):
    rng = random.Random(seed)
    on_grid = seed % 3 == 0
    pieces = []
    for number in range(rng.randint(2, 6)):
        quantity = rng.randint(1, 6)
        pieces.append(
            Piece(
                f"p{number}",
                grid_ring(rng) if on_grid else concave_ring(rng, rng.uniform(15, 60), rng.randint(5, 30)),
                quantity=quantity,
                mirrored=rng.randint(0, quantity // 2),
                rotation=rng.choice((None, *Rotation)),
                grain=rng.choice((None, 90.0) if on_grid else (None, 90.0, rng.uniform(0, 360))),
                tolerance=0 if on_grid else rng.choice((0, 0.02, 0.3)),
            )
        )
    stock = rng.choice([(Stock.roll(rng.choice((150, 320))),), (Stock.sheet(300, 200, 2), Stock.sheet(150, 150))])
    gap = 0 if on_grid else rng.choice((0, 2, 7.5))
    return Job(tuple(pieces), stock, gap=gap, margin=rng.choice((0, 5)), nap=rng.random() < 0.2)


def test_a_slide_ends_exactly_at_the_gap_and_the_margin():
    tile = block("tile", 30, 90)
    job = bare_job(tile, gap=2, margin=5)
    first, second = compacted(job, Placement(tile, x=50, y=5), Placement(tile, x=400, y=5))
    assert (first.x, first.y, second.x, second.y) == pytest.approx((5, 5, 37, 5), abs=1e-5)


def test_a_piece_does_not_jump_a_thin_neighbour():
    wall, tile, far = block("wall", 0.1, 100), block("tile", 10, 10), Piece("far", ((0, 0), (80, 0), (80, 1)))
    placed = compacted(bare_job(wall, tile, far), Placement(far), Placement(wall, x=80), Placement(tile, x=500, y=50))
    assert placed[2].x == pytest.approx(80.1, abs=1e-5)


def test_with_no_gap_a_piece_slides_into_a_slot_of_its_own_width():
    fork = Piece("fork", ((0, 0), (60, 0), (60, 40), (10, 40), (10, 60), (60, 60), (60, 100), (0, 100)))
    key = block("key", 50, 20)
    placed = compacted(bare_job(fork, key), Placement(fork), Placement(key, x=200, y=40))
    assert (placed[1].x, placed[1].y) == pytest.approx((10, 40), abs=1e-5)


def test_the_curves_tolerance_is_added_to_the_gap():
    disc = Piece("disc", circle(20), quantity=6, tolerance=0.25)
    shapes = [shapely.Polygon(one.outline) for one in quadratic.nest(bare_job(disc, gap=2)).sheets[0].placements]
    assert min(a.distance(b) for a, b in itertools.combinations(shapes, 2)) == pytest.approx(2.5, abs=1e-4)


@pytest.mark.parametrize("seed", range(21))
def test_every_stage_keeps_the_rules_and_none_lengthens_the_marker(seed):
    stages = quadratic.stages(random_job(seed), use_perceptron=False)
    for layout in (stages.columns, stages.least_perimeter, stages.turning.layout, stages.compacted):
        assert verify(layout) == []
    for before, after in zip(stages.substituted.sheets, stages.compacted.sheets, strict=True):
        assert after.length <= before.length + 1e-6


@pytest.mark.parametrize("seed", range(9))
def test_at_the_end_no_piece_can_move(seed):
    job = random_job(seed)
    for sheet in quadratic.nest(job, use_perceptron=False).sheets:
        shapes = [(shapely.Polygon(one.outline), one.piece.tolerance) for one in sheet.placements]
        for (shape, tolerance), step in itertools.product(shapes, ((-0.02, 0), (0, -0.02))):
            moved = translate(shape, *step)
            assert min(moved.bounds[:2]) < job.margin + tolerance - 1e-4 or any(
                moved.intersection(other).area > 1e-12 or moved.distance(other) < job.gap + tolerance + its - 1e-6
                for other, its in shapes
                if other is not shape
            )


@pytest.mark.parametrize("looks", [0, 3, 20, 26, 28])
def test_a_stop_at_any_moment_gives_a_whole_valid_layout(looks):
    rng = random.Random(0)
    job = bare_job(*(Piece(f"p{n}", concave_ring(rng), quantity=8) for n in range(3)), width=400, gap=2)
    count = itertools.count()
    layout = quadratic.nest(job, lambda: next(count) >= looks, use_perceptron=False)
    assert (len(layout.sheets[0].placements), layout.unplaced, verify(layout)) == (24, (), [])
    assert layout != quadratic.nest(job, use_perceptron=False)
