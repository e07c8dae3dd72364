"""Seam allowance, shrinkage and size runs, checked against arithmetic."""

import json
import math
import random

import pytest
import shapely

import nest_core
from nest_core import InputError
from nest_core.model import Feature, Pattern, Piece, Role
from nest_core.model.affine import bounds, rectangle
from nest_core.options import Options
from nest_core.rules import build_job
from nest_core.rules.shaping.size_runs import size_run
from tests.formats.svg.drawings import circle, lines, path, svg, text
from tests.support import concave_ring, raskroy

PANEL = Piece("panel", rectangle(0, 0, 200, 300), grain=90.0)


def cut(*pieces, **options):
    return build_job([Pattern(pieces)], Options(**options)).pieces


def of(piece, role):
    return [one.points for one in piece.features if one.role is role]


def corners(piece):
    return {(round(x, 3), round(y, 3)) for x, y in piece.outline}


def test_square_corners_stay_square_and_the_drawn_line_is_the_seam():
    notch, hole = Feature(Role.NOTCH, ((200, 100), (196, 100))), Feature(Role.HOLE, rectangle(50, 50, 60, 60), True)
    slit = Feature(Role.SLIT, ((100, 300), (100, 250)))
    [piece] = cut(Piece("panel", PANEL.outline, (notch, hole, slit)), allowance="1cm")
    assert corners(piece) == set(rectangle(-10, -10, 210, 310))
    assert of(piece, Role.SEW) == [PANEL.outline]
    assert of(piece, Role.NOTCH) == [((210, 100), (206, 100))]
    assert of(piece, Role.SLIT) == [((100, 310), (100, 300), (100, 250))]
    assert piece.holes == (hole.points,)


@pytest.mark.parametrize("seed", range(25))
def test_any_outline_gets_its_allowance_all_round_and_no_long_spikes(seed):
    rng = random.Random(seed)
    ring, width = concave_ring(rng, 200)[:: rng.choice((1, -1))], rng.uniform(2, 15)
    [piece] = cut(Piece("a", ring), allowance=width)
    net, whole = shapely.Polygon(ring), shapely.Polygon(piece.outline)
    assert whole.is_valid
    assert whole.exterior.distance(net.exterior) == pytest.approx(width, abs=1e-3)
    assert net.buffer(math.sqrt(5) * width + 0.01, 64).covers(whole)


@pytest.mark.parametrize("folded", [False, True])
def test_a_fold_gets_none(folded):
    half = Piece("back", ((0, 0), (150, 0), (150, 300), (0, 260)))
    [piece] = cut(half, allowance=10, piece="back:fold=left,hem=30", folded=folded)
    left, bottom, right, _ = bounds(piece.outline)
    assert (left, bottom, right) == pytest.approx((0 if folded else -160, -30, 160))
    assert len(of(piece, Role.SEW)) == 1


@pytest.mark.parametrize("flare", [60, -60])
def test_a_hem_turned_up_lies_on_its_sides(flare):
    skirt = Piece("skirt", ((-flare, 0), (200 + flare, 0), (200, 300), (0, 300)))
    [piece] = cut(skirt, allowance=10, piece="skirt:hem=bottom 4cm")
    whole = shapely.Polygon(piece.outline)
    hem, above = (whole.intersection(shapely.box(-999, low, 999, low + 40)) for low in (-40, 0))
    assert whole.bounds[1] == pytest.approx(-40)
    assert shapely.affinity.scale(hem, 1, -1, origin=(0, 0)).symmetric_difference(above).area < 0.1


def test_pieces_with_a_seam_line_get_no_more_and_each_may_have_its_own():
    sewn = Piece("sewn", PANEL.outline, (Feature(Role.SEW, rectangle(8, 8, 192, 292), True),))
    pieces = PANEL, sewn, Piece("bare", PANEL.outline), Piece("wide", PANEL.outline)
    settings = "bare:allowance=0", "wide:allowance=20,hem=left 5+top 0"
    job = build_job([Pattern(pieces)], Options(allowance=10, piece=settings))
    boxes = [(-10, -10, 210, 310), (0, 0, 200, 300), (0, 0, 200, 300), (-5, -20, 220, 300)]
    assert [bounds(piece.outline) for piece in job.pieces] == [pytest.approx(box) for box in boxes]
    assert "got no more allowance: sewn." in " ".join(job.warnings)


def slotted(mouth, bottom):
    gap = (100 + mouth, 200), (100 + bottom, 80), (100 - bottom, 80), (100 - mouth, 200)
    return Piece("fork", ((0, 0), (200, 0), (200, 200), *dict.fromkeys(gap), (0, 200)))


@pytest.mark.parametrize(
    ("piece", "options", "cause"),
    [
        (slotted(7, 7), {"allowance": 10}, "fork: an allowance of 10 mm would run into itself"),
        (slotted(5, 50), {"allowance": 10}, "fork: an allowance of 10 mm would run into itself"),
        (PANEL, {"piece": "panel:fold=left,hem=left 20"}, "panel: its left edge is a fold"),
        (PANEL, {"piece": "panel:hem=middle 20"}, "panel: hem cannot be"),
        (PANEL, {"allowance": -1}, "--allowance must be at least 0"),
        (PANEL, {"shrink": "4,2"}, "such as 4%,2%"),
        (PANEL, {"shrink": "100%"}, "from -20 to 50"),
        (PANEL, {"shrink": "linen=3%"}, 'no piece is cut from "linen"'),
        (PANEL, {"shrink": "4%,2%", "rotate": "90"}, "panel may turn across the grain"),
    ],
)
def test_the_impossible_is_refused(piece, options, cause):
    with pytest.raises(InputError, match=cause):
        cut(piece, **options)


def test_a_dart_and_a_wide_slot_take_an_allowance():
    assert cut(slotted(15, 0), allowance=10)[0].area > 200 * 200
    assert (101, 210) in corners(cut(slotted(11, 11), allowance=10)[0])


@pytest.mark.parametrize("grain", [0, 30, 90, 135])
def test_what_is_cut_shrinks_back_to_what_was_drawn(grain):
    ring = concave_ring(random.Random(grain), 150)
    [piece] = cut(Piece("a", ring, grain=grain), shrink="4%,2,5 %")
    drawn, larger = (shapely.affinity.rotate(shapely.Polygon(one), -grain, (0, 0)) for one in (ring, piece.outline))
    assert shapely.affinity.scale(larger, 0.96, 0.975, origin=(0, 0)).equals_exact(drawn, 1e-6)
    assert piece.grain == grain


def test_each_material_has_its_own_shrinkage():
    pieces = cut(PANEL, Piece("lining", PANEL.outline, material="Silk", grain=90.0), shrink=("4%,2%", "silk=10%"))
    assert [bounds(one.outline)[2:] for one in pieces] == [
        pytest.approx((200 / 0.98, 300 / 0.96)),
        pytest.approx((200 / 0.9, 300 / 0.9)),
    ]


VAMP = Piece(
    "vamp",
    rectangle(-8, -8, 208, 108),
    (
        Feature(Role.SEW, rectangle(0, 0, 200, 100), True),
        Feature(Role.HOLE, rectangle(98, 48, 102, 52), True),
        Feature(Role.NOTCH, ((50, 108), (50, 105))),
    ),
)


@pytest.mark.parametrize(
    ("options", "along", "across"),
    [
        ({}, 44 / 40, 44 / 40),
        ({"base_width": 90, "width_step": 1.5}, 44 / 40, 96 / 90),
        ({"base_length": 260, "length_step": 5, "base_width": 90, "width_step": 0}, 280 / 260, 1),
    ],
)
def test_a_larger_shoe_keeps_its_holes_notches_and_allowance(options, along, across):
    drawn, larger = size_run(Pattern((VAMP,)), Options(base_size=40, size=("40,44",), **options)).pieces
    assert (drawn.outline, drawn.size, larger.size) == (VAMP.outline, "40", "44")
    assert bounds(larger.outline) == pytest.approx((-8, -8, 200 * along + 8, 100 * across + 8))
    x, y = 100 * along, 50 * across
    assert bounds(larger.holes[0]) == pytest.approx((x - 2, y - 2, x + 2, y + 2))
    assert bounds(of(larger, Role.NOTCH)[0]) == pytest.approx((50 * along, 2 * y + 5, 50 * along, 2 * y + 8))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": "L"}, '"L" is none'),
        ({"size": "4"}, "too far from 40"),
        ({"size": "41", "length_step": 8.47}, "--base-length"),
        ({"size": "41", "width_step": 2}, "together"),
    ],
)
def test_a_size_run_is_never_guessed(options, cause):
    with pytest.raises(InputError, match=cause):
        size_run(Pattern((VAMP,)), Options(base_size=40, **options))


def test_a_shaped_run_is_nested_stored_and_read_back_as_it_is_cut(tmp_path):
    sole = path("M0 0H200C230 30 230 60 200 90H0Z") + circle(40, 40, 3) + lines("100 0V5") + text(60, 60, "sole")
    (tmp_path / "a.svg").write_text(svg(sole))
    flags = (
        "--base-size",
        40,
        "--size",
        "38=2",
        "--size",
        42,
        "--allowance",
        5,
        "--shrink",
        "4%,2%",
        "--grain",
        "horizontal",
    )
    done = raskroy("nest", "a.svg", *flags, "--work", 1, "-o", "m.svg", "-o", "m.json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert raskroy("check", "m.svg", cwd=tmp_path).returncode == 0
    stored = json.loads((tmp_path / "m.json").read_text("utf-8"))["pieces"]
    again = nest_core.read(tmp_path / "m.svg").pieces
    for sizes in (
        [(one["size"], one["quantity"], one["outline"]) for one in stored],
        [(one.size, one.quantity, one.outline) for one in again],
    ):
        widths = [(size, count, round(bounds(ring)[3] - bounds(ring)[1], 1)) for size, count, ring in sizes]
        assert widths == [
            (f"{size}", count, pytest.approx((90 * size / 40 + 10) / 0.98, abs=2.5))
            for size, count in ((38, 2), (42, 1))
        ]
