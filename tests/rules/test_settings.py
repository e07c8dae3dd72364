from dataclasses import replace

import pytest

from nest_core import InputError
from nest_core.model import Feature, Lock, Pattern, Piece, Placement, Repeat, Role, Rotation, Stock
from nest_core.model.affine import rectangle
from nest_core.options import Options
from nest_core.rules import build_job
from tests.rules.makers import BOOT, HALF, HALF_FOLD, box, extent, hole, job_of

SOLE = Piece("sole", BOOT)
PLACED = Piece("sole", rectangle(100, 100, 200, 150))


def test_defaults():
    job = job_of(SOLE)
    assert (job.gap, job.margin, job.rotation, job.flip, job.stock) == (2, 5, "180", False, (Stock.roll(1500),))
    assert job.pieces == (SOLE,)


def test_an_option_comes_before_the_file_s_gap_even_when_it_is_zero():
    pattern = Pattern((SOLE,), gap=0.0, margin=7.0)
    job = build_job([pattern], Options(margin=0))
    assert (job.gap, job.margin) == (0, 0)


def test_scale_for_the_whole_and_for_one_piece_multiply():
    job = job_of(SOLE, box(features=(hole(10, 10, 20, 20),)), scale=[2, "box=150%"], copies=4)
    assert [extent(piece.outline) for piece in job.pieces] == [(200, 120), (300, 150)]
    assert extent(job.pieces[1].holes[0]) == (30, 30)
    assert [piece.quantity for piece in job.pieces] == [4, 4]
    assert "The whole pattern is scaled by 2." in job.notes


@pytest.mark.parametrize(
    ("drawn", "setting", "expected"),
    [
        ({}, "pair", (2, 1)),
        ({}, "quantity=2,pair=yes", (4, 2)),
        ({"quantity": 2, "mirrored": 1}, "pair=yes", (2, 1)),
        ({"quantity": 2, "mirrored": 1}, "pair=no", (2, 0)),
        ({"quantity": 2, "mirrored": 1}, "quantity=6", (6, 3)),
        ({"quantity": 1, "mirrored": 1}, "quantity=3", (3, 3)),
    ],
)
def test_pairs(drawn, setting, expected):
    (piece,) = job_of(replace(SOLE, **drawn), piece=f"sole:{setting}", copies=3).pieces
    assert (piece.quantity / 3, piece.mirrored / 3) == expected


def test_every_setting_reaches_the_piece():
    text = "sole: rotate=90, tilt=2,5, grain=bias, flip, match=1cm;20,5, grade=2, filler=да, material=Calf, quantity=7"
    piece = job_of(PLACED, box(material="calf"), piece=text).pieces[0]
    assert (piece.rotation, piece.tilt, piece.grain, piece.flip) == (Rotation.QUARTER, 2.5, 45, True)
    assert (piece.match, piece.grade, piece.filler, piece.material) == ((110, 120.5), 2, True, "Calf")
    assert (piece.quantity, piece.settings) == (7, ())


def test_a_typed_setting_overrides_a_stored_one_and_an_empty_one_unsets_it():
    stored = replace(SOLE, settings=(("quantity", "3"), ("rotate", "free"), ("grade", "2")))
    (piece,) = job_of(stored, piece="sole:quantity=5,rotate=").pieces
    assert (piece.quantity, piece.rotation, piece.grade) == (5, None, 2)


@pytest.mark.parametrize(
    ("name", "quantities"),
    [
        ("sole", [9, 9, 1, 1]),
        ("sole (M)", [1, 9, 1, 1]),
        ("ЯЗЫК", [1, 1, 1, 9]),
        ("a:b=c", [1, 1, 9, 1]),
        ("*", [9, 9, 9, 9]),
        ("so*", [9, 9, 1, 1]),
        ("path7", [1, 1, 1, 9]),
    ],
)
def test_which_pieces_a_name_means(name, quantities):
    pieces = (replace(SOLE, size="S"), replace(SOLE, size="M"), box("a:b=c"), box("язык", source_ids=("path7",)))
    assert [piece.quantity for piece in job_of(*pieces, piece=f"{name}:quantity=9").pieces] == quantities


def test_names_become_unique_across_files_and_take_no_other_s_name():
    job = build_job([Pattern((SOLE, SOLE)), Pattern((box("sole 2"), SOLE))], Options())
    assert [piece.name for piece in job.pieces] == ["sole", "sole 3", "sole 2", "sole 4"]


def test_a_quantity_of_zero_leaves_a_piece_out_and_says_so():
    job = job_of(SOLE, box(), piece="box:quantity=0")
    assert job.pieces == (SOLE,)
    assert "Left out, with a quantity of 0: box." in job.notes


def test_the_grain_that_was_used_is_reported():
    arrow = Feature(Role.GRAIN, ((10, 50), (10, 5), (14, 12)))
    lined = box(features=(arrow,))
    assert "horizontal" in job_of(SOLE).notes[-1]
    job = job_of(SOLE, lined, grain="vertical")
    assert [job.grain_of(piece) for piece in job.pieces] == [90, 270]
    assert job.notes[-1] == "Grain: each piece's own grain line; the drawn vertical for sole."
    assert job_of(lined, piece="box:grain=horizontal").pieces[0].grain == 0


def test_an_arrow_points_to_its_head_and_a_nap_warns_of_arrows_that_disagree():
    arrow = ((10, 5), (10, 45), (14, 40))
    lines = {"up": arrow, "head first": arrow[::-1], "down": ((10, 45), (10, 5))}
    pieces = [box(name, features=(Feature(Role.GRAIN, line),)) for name, line in lines.items()]
    assert [piece.grain for piece in job_of(*pieces).pieces] == [90, 90, 270]
    assert job_of(*pieces).warnings == ()
    assert "the grain of down points the opposite way" in job_of(*pieces, nap=True).warnings[0]


def test_repeat():
    job = job_of(PLACED, repeat_along="4cm", repeat_across=30, repeat_origin="5,7.5", piece="sole:match=centre")
    assert (job.repeat, job.pieces[0].match) == (Repeat(40, 30, 5, 7.5), (150, 125))


def test_nap_overrides_a_stored_rotation_with_a_warning():
    job = job_of(replace(SOLE, settings=(("rotate", "free"),)), nap=True)
    assert job.rotation_of(job.pieces[0]) is Rotation.NONE
    assert "--nap overrides" in job.warnings[0]


def test_a_locked_piece_stays_as_drawn_on_the_hide_under_it():
    hides = [Stock.hide("far", rectangle(500, 0, 900, 300)), Stock.hide("near", rectangle(0, 0, 400, 300))]
    job = job_of(PLACED, drawn=hides, piece="sole:lock,quantity=3", grain="vertical")
    assert job.locks == (Lock(Placement(job.pieces[0]), "near"),)
    assert job.warnings == ("sole is locked off the grain, and stays so.",)


def test_the_locks_of_an_earlier_marker_follow_the_final_piece():
    sheet = Stock.sheet(400, 300)
    pattern = Pattern((SOLE,), (sheet,), (Lock(Placement(SOLE, x=50, y=50), sheet.name, 3),))
    job = build_job([pattern], Options(copies=2))
    assert job.locks == (Lock(Placement(job.pieces[0], x=50, y=50), sheet.name, 0),)
    assert build_job([pattern], Options(piece="sole:lock=no")).locks == ()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"piece": "heel:quantity=2"}, ["heel", "sole, twin, half"]),
        ({"piece": "sole"}, ["colon"]),
        ({"piece": "sole:colour=red"}, ["sole", "colour", "quantity"]),
        *(
            ({"piece": f"sole:{key}={value}"}, ["sole", key, value])
            for key, values in {
                "quantity": ("-1", "1.5", "many", "1e99", "²"),
                "rotate": ("45",),
                "tilt": ("-1", "nan", "90"),
                "grain": ("up", "inf"),
                "fold": ("middle",),
                "match": ("5", "1;2;3", "top"),
                "scale": ("0", "-2", "1e9"),
                "grade": ("0", "H", "100"),
                "pair": ("perhaps",),
            }.items()
            for value in values
        ),
        ({"scale": "0"}, ["--scale"]),
        ({"scale": "heel=2"}, ["--scale", "heel"]),
        ({"scale": [2, 3]}, ["twice"]),
        ({"copies": 10**9}, ["the most is"]),
        ({"piece": "*:quantity=0"}, ["no piece"]),
        ({"nap": True, "rotate": "free"}, ["--nap", "--rotate free"]),
        ({"nap": True, "piece": "sole:rotate=180"}, ["sole", "--nap", "rotate=180"]),
        ({"piece": "sole:lock,scale=2"}, ["sole", "lock=yes", "scale=2"]),
        ({"piece": "sole:lock,filler"}, ["sole", "lock=yes", "filler=yes"]),
        ({"piece": ["sole:lock", "twin:lock"]}, ["locked", "sole overlaps twin"]),
        ({"piece": "sole:lock", "width": 120}, ["locked", "sole is off the material"]),
        ({"piece": "sole:lock", "flaw": "120,120,5,5"}, ["locked", "sole lies on a flaw"]),
        ({"piece": "half:lock", "folded": True}, ["locked", "fold"]),
        ({"piece": "*:filler"}, ["Fillers", "sole"]),
        ({"repeat_along": 40}, ["repeat", "match point"]),
        ({"repeat_origin": "1,2"}, ["--repeat-origin", "--repeat-along"]),
        ({"repeat_origin": "1", "repeat_along": 40}, ["--repeat-origin", "2 lengths"]),
        ({"folded": True, "piece": "half:grain=bias"}, ["half", "fold", "grain", "45°"]),
        ({"folded": True, "piece": "half:match=7;0", "repeat_across": 40}, ["half", "fold", "--repeat-across"]),
        ({"folded": True, "piece": "half:fold=no,pair=no"}, ["half", "pair=no", "--folded"]),
    ],
)
def test_bad_values_and_contradictions_are_named(options, words):
    with pytest.raises(InputError) as raised:
        job_of(PLACED, replace(PLACED, name="twin"), Piece("half", HALF, fold=HALF_FOLD), **options)
    assert [word for word in words if word not in str(raised.value)] == [], raised.value
