"""A gap, a nap and a price for each material, and a number of garments for each size."""

import json

import pytest

import nest_core
from nest_core import InputError, Rotation
from nest_core.options.wording import plain
from tests.support import raskroy
from tests.window.drawings import bag, box, graded


@pytest.fixture
def lined(tmp_path):
    return bag(tmp_path, box("inner", 600, 400, 200, 100, material="Lining", quantity=2, grain="horizontal"))


def test_a_material_has_its_own_gap_nap_and_price(lined, tmp_path):
    layout = tmp_path / "layout.json"
    flags = "--material-gap", "lining=9", "--material-nap", "lining", "--material-price", "lining=5", "--work", "0.05"
    assert "(Lining)" in raskroy("nest", lined, "-o", layout, *flags).stdout
    record = json.loads(layout.read_text())
    assert record["format"] == 2, "an older Raskroy would check it against the wrong gap"
    job = nest_core.read(layout)
    assert (job.gap_of("Lining"), job.gap_of("")) == (9, 2)
    assert {piece.name for piece in job.pieces if piece.rotation is Rotation.NONE} == {"inner"}
    record["rules"]["gaps"]["Lining"] = 2000
    layout.write_text(json.dumps(record))
    assert [one["pieces"] for one in json.loads(raskroy("check", layout, "--json").stdout)["violations"]] == [
        ["inner"] * 2
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"material_gap": "3"}, "name the material"), ({"material_price": "silk=3"}, "silk"), ({"size": "S=0"}, "from 1")],
)
def test_a_slip_is_refused(lined, options, cause):
    with pytest.raises(InputError, match=cause):
        nest_core.read(lined, **options)


def test_garments_of_each_size(tmp_path):
    job = nest_core.read(graded(tmp_path), size=["S=3", "L"], copies=2)
    assert {piece.size: piece.quantity for piece in job.pieces} == {"S": 6, "L": 2}


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("Give --units cm, or --dpi.", "Give “Units: cm”, or “Image resolution, dpi”."),
        ("Draw it straight, or set fold=no.", "Draw it straight, or set “Fold: no”."),
        ("Print the sheet from raskroy scale-sheet.", "Print the sheet from “Scale sheet”."),
        ("front--gap is too long.", "front--gap is too long."),
    ],
)
def test_a_message_for_a_form_names_labels(message, words):
    assert plain(message) == words
