import pytest

import nest_core
from nest_core.model import Pattern, Piece
from nest_core.options import Options
from nest_core.rules.labels import read_label
from nest_core.rules.quantities import cuts_of
from tests.rules.makers import BOOT, box, job_of, label


def boot(*texts, **rules):
    return Piece("boot", BOOT, tuple(map(label, texts)), **rules)


@pytest.mark.parametrize(
    ("text", "count", "paired"),
    [
        *((text, 2, False) for text in ("x2", "X 2", "×2", "х2", "2x", "2 ×", "Sole (x2)", "sole_x2", "sole×2")),
        *((text, 2, False) for text in ("cut 2", "CUT: 2", "Cut x2", "cut 2x", "Cut two", "cut2", "Qty. 2", "2 pcs")),
        *((text, 2, False) for text in ("2 дет.", "2дет", "Полочка — 2 детали", "2 шт.", "Кроить 2", "cut\u00a02")),
        *((text, 2, False) for text in ("Pocket 120 x 140, cut 2", "Cut 2 in fabric", "Size 44, 2 дет.", "Cut 2.")),
        *((text, 2, False) for text in ("Panel 3 x2", "3. Sleeve - cut 2", 'Cut 2 - 4" x 6"', "Деталь 5 х2")),
        *((text, 2, True) for text in ("cut 1 pair", "Cut 2 mirrored", "1 пара", "2 дет. (зеркально)", "cut one pair")),
        ("Cut 2 (1 pair)", 2, True),
        ("plugin-annotations:cut,2,plugin-annotations:mirrored", 2, True),
        ("Cut 2 pairs", 4, True),
        ("cut 1 on fold", 1, False),
        ("Cut 1 mirror line", 1, False),
        ("12 деталей", 12, False),
    ],
)
def test_a_count_is_read(text, count, paired):
    (piece,) = job_of(boot(text)).pieces
    assert (piece.quantity, piece.mirrored) == (count, count // 2 if paired else 0)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "100 x 200",
            "4“ x 2“",
            "4” x 2”",
            "100 x200",
            "cut 40 x 60",
            "cut 4x6",
            "10x10 cm",
            '4" x 6"',
            "5 cm x 5 cm",
            "2 х 3",
            "2XL",
            "size 2X",
            "box2",
            "flex 2",
            "Scale x2",
        ),
        *("cut 2 cm from the edge", "cut 1/4 inch", "cut 2.5", "cut 3mm", "cut 2 in", "Cut line", "shortcut 2"),
        *("Деталь 2", "2 детских", "x=2", "x0", "x2000", "cut 2-3", "2 x-large", "припуск 2 см", "W10 x H20"),
    ],
)
def test_other_numbers_are_no_count(text):
    assert read_label(text) == []


def test_a_setting_and_the_file_come_before_a_label():
    assert job_of(boot("x2"), piece="boot:quantity=1").pieces[0].quantity == 1
    assert job_of(boot("x2", quantity=3)).pieces[0].quantity == 3
    assert cuts_of(Pattern((boot("x2", settings=(("quantity", "5"),)),)), Options())[0][0].quantity == 5


def test_a_count_in_the_name_is_read_and_reported():
    job = job_of(box("strap x3"), copies=2)
    assert job.pieces[0].quantity == 6
    assert any("labels" in note and "strap x3" in note for note in job.notes)


def test_labels_that_disagree_are_reported():
    job = job_of(box(features=(label("x2"), label("x3"))))
    assert job.pieces[0].quantity == 2
    assert '"x2" and "x3"' in job.warnings[0]


@pytest.mark.parametrize("texts", [("Cut 1 interfacing, cut 2 fabric",), ("cut 2", "cut 1 from interfacing")])
def test_a_label_for_each_material_gives_a_piece_of_each(texts):
    job = job_of(box("collar", features=tuple(map(label, texts))))
    found = [(piece.name, piece.material, piece.quantity) for piece in job.pieces]
    assert found == [("collar", "", 2), ("collar interfacing", "interfacing", 1)]


def test_cut_2_of_a_piece_with_a_left_and_a_right_warns_until_the_user_decides():
    assert "pair=yes" in job_of(boot("cut 2")).warnings[0]
    assert job_of(box(features=(label("cut 2"),))).warnings == ()
    assert job_of(boot("cut 2"), piece="boot:pair=no").warnings == ()
    job = job_of(boot("cut 2"), piece="boot:pair=yes")
    assert (job.pieces[0].quantity, job.pieces[0].mirrored, job.warnings) == (2, 1, ())


@pytest.mark.parametrize(
    ("setting", "quantity", "mirrored"), [("quantity=4", 4, 2), ("quantity=4,pair", 8, 4), ("quantity=4,pair=no", 4, 0)]
)
def test_a_new_quantity_keeps_the_labels_pairs(setting, quantity, mirrored):
    job = job_of(boot("cut 1 pair"), piece=f"boot:{setting}")
    assert (job.pieces[0].quantity, job.pieces[0].mirrored, job.warnings) == (quantity, mirrored, ())


@pytest.mark.parametrize(("quantity", "warnings"), [(4, 1), (1, 0)])
def test_a_new_quantity_keeps_the_warning_of_one_hand(quantity, warnings):
    job = job_of(boot("cut 2"), piece=f"boot:quantity={quantity}")
    assert ["one hand" in warning for warning in job.warnings] == [True] * warnings


def test_a_new_quantity_keeps_the_labels_other_materials_and_says_so():
    job = job_of(boot("x4", "x2 interfacing"), piece="boot:quantity=8")
    assert [(piece.material, piece.quantity) for piece in job.pieces] == [("", 8), ("interfacing", 2)]
    assert "in interfacing it is still cut as its label says: 2" in job.warnings[0]


def test_a_quantity_of_0_leaves_the_piece_out_of_every_material():
    job = job_of(boot("x4", "x2 interfacing"), box("tab"), piece="boot:quantity=0")
    assert [piece.name for piece in job.pieces] == ["tab"]


def test_a_marker_nested_again_does_not_count_its_labels_again(tmp_path):
    first = nest_core.nest(job_of(boot("x1", "x1 interfacing"), method="quadratic"))
    (path,) = nest_core.write(first, tmp_path / "marker.svg")
    again = nest_core.read(path)
    assert [(piece.material, piece.quantity) for piece in again.pieces] == [("", 1), ("interfacing", 1)]
