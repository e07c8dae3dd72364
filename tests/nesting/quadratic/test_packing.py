from dataclasses import replace

import pytest

from nest_core import InputError, verify
from nest_core.model import Affine, Feature, Job, Lock, Piece, Placement, Repeat, Role, Rotation, Stock, Zone
from nest_core.model.affine import bounds, rectangle
from nest_core.nesting import quadratic
from tests.nesting.quadratic.shapes import ELL, bare_job, block, circle


def boxes(layout, sheet=0):
    return sorted(tuple(round(side, 4) for side in bounds(one.outline)) for one in layout.sheets[sheet].placements)


def test_columns_run_from_the_largest_rectangle_to_the_smallest():
    job = bare_job(block("small", 10, 30), block("large", 50, 60, quantity=2), block("middle", 30, 40))
    assert boxes(quadratic.stages(job).columns) == [
        (0, 0, 50, 60),
        (0, 60, 30, 100),
        (50, 0, 100, 60),
        (50, 60, 60, 90),
    ]


def test_least_perimeter_makes_a_square_of_squares_and_columns_are_kept_as_shorter():
    stages = quadratic.stages(bare_job(block("tile", 10, 10, quantity=9)))
    assert boxes(stages.least_perimeter) == [(x, y, x + 10, y + 10) for x in (0, 10, 20) for y in (0, 10, 20)]
    assert stages.substituted is stages.columns
    assert stages.compacted.sheets[0].length == pytest.approx(10)


def test_least_perimeter_is_kept_where_it_fills_the_room_beside_a_long_piece():
    stages = quadratic.stages(bare_job(block("long", 120, 60), block("tile", 40, 40, quantity=3)))
    assert stages.columns.sheets[0].length == pytest.approx(160)
    assert stages.substituted is stages.least_perimeter
    assert stages.substituted.sheets[0].length == pytest.approx(120)


def test_a_piece_lands_in_its_rectangle_wherever_it_was_drawn():
    piece = Piece("ell", Affine(e=-730, f=412).points(ELL), quantity=2)
    layout = quadratic.first_layout(Job((piece,), (Stock.roll(200),), gap=2, margin=5))
    assert boxes(layout) == [(5, 5, 105, 65), (5, 67, 105, 127)]
    assert layout.sheets[0].length == pytest.approx(110)


@pytest.mark.parametrize("gap", [0, 2])
@pytest.mark.parametrize(
    "piece",
    [
        block("band", 40, 152.4, quantity=2),
        Piece("moved", Affine(f=0.1 + 0.2).points(rectangle(0, 0, 40, 6 * 25.4)), quantity=2),
        Piece("curved", circle(76.2, corners=120), quantity=2, tolerance=0.02),
        block("upright", 152.4, 200, quantity=2, grain=90),
    ],
    ids=lambda piece: piece.name,
)
def test_a_piece_exactly_as_wide_as_the_usable_material_fits(piece, gap):
    layout = quadratic.nest(Job((piece,), (Stock.roll(162.4),), gap=gap, margin=5))
    assert not layout.unplaced
    assert verify(layout) == []


def test_a_piece_that_can_never_fit_is_named_and_the_rest_are_nested():
    layout = quadratic.nest(bare_job(block("wide", 30, 100.01, quantity=3, mirrored=1), block("fine", 30, 50)))
    assert [(one.piece.name, one.count) for one in layout.unplaced] == [("wide", 3)]
    assert "30 x 100.01 mm" in layout.unplaced[0].reason
    assert verify(layout) == []


def test_a_job_in_which_nothing_fits_has_no_sheet():
    layout = quadratic.nest(bare_job(block("wide", 30, 101)))
    assert (layout.sheets, len(layout.unplaced)) == ((), 1)


def test_a_quarter_turn_is_used_only_where_it_is_allowed():
    tall = block("tall", 30, 150)
    assert quadratic.nest(bare_job(tall)).unplaced
    assert boxes(quadratic.nest(bare_job(tall, rotation=Rotation.QUARTER))) == [(0, 0, 150, 30)]
    assert quadratic.nest(bare_job(tall, rotation=Rotation.QUARTER, nap=True)).unplaced


def test_a_free_piece_drawn_aslant_is_squared_up():
    strap = Piece("strap", Affine.rigid(37).points(rectangle(0, 0, 400, 20)), quantity=5)
    assert quadratic.nest(bare_job(strap, rotation=Rotation.FREE)).utilisation == pytest.approx(1)


def test_sheets_are_filled_in_turn_and_the_smallest_takes_the_rest():
    stock = (Stock.sheet(100, 100), Stock.sheet(50, 50))
    layout = quadratic.nest(bare_job(block("tile", 50, 50, quantity=9), stock=stock))
    assert [(sheet.stock.name, len(sheet.placements)) for sheet in layout.sheets] == [
        ("100x100", 4),
        ("100x100", 4),
        ("50x50", 1),
    ]


def test_what_the_stock_cannot_hold_is_listed():
    layout = quadratic.nest(bare_job(block("tile", 50, 50, quantity=9), stock=(Stock.sheet(100, 100, count=2),)))
    assert [(one.count, one.reason) for one in layout.unplaced] == [(1, "There is no stock left for it.")]
    assert verify(layout) == []


def test_a_drawn_rectangle_is_used_where_it_lies():
    job = bare_job(block("tile", 40, 40), stock=(Stock.hide("offcut", rectangle(300, -200, 400, -100)),), margin=5)
    assert boxes(quadratic.nest(job)) == [(305, -195, 345, -155)]


TILE = block("tile", 20, 20)
PIERCED = replace(TILE, features=(Feature(Role.HOLE, rectangle(5, 5, 15, 15), closed=True),))


@pytest.mark.parametrize(
    ("name", "job"),
    [
        ("hides", bare_job(TILE, stock=(Stock.hide("hide", circle(100)),))),
        ("flaws", bare_job(TILE, stock=(replace(Stock.roll(100), zones=(Zone(rectangle(0, 0, 5, 5)),)),))),
        ("folded", bare_job(TILE, stock=(replace(Stock.roll(100), folded=True),))),
        ("plaids", bare_job(replace(TILE, match=(0, 0)), repeat=Repeat(x=30))),
        ("locked", bare_job(TILE, locks=(Lock(Placement(TILE)),))),
        ("filler", bare_job(replace(TILE, filler=True))),
        ("holes", bare_job(PIERCED, in_holes=True)),
    ],
)
def test_a_rule_that_cannot_be_kept_is_refused_by_name(name, job):
    assert len(quadratic.refusals(job)) == 1
    with pytest.raises(InputError, match=f"{name}.*--method search"):
        quadratic.nest(job)
