"""What a garment file leaves to be inferred: grain, hands, materials and units, and the questions about them."""

import json

import pytest

from nest_core.api import nest, read, write
from nest_core.errors import InputError
from nest_core.geometry.symmetry import are_mirror_images
from nest_core.model import Role
from tests.formats.dxf.garments import FRONT, garment, line, of, piece, polyline, reader, record, scaled, text
from tests.support import raskroy

BOX = [(0, 0), (200, 0), (200, 400), (0, 400)]
OTHER_HAND = [(900 - x, y) for x, y in FRONT]
UPRIGHT, ACROSS = line(8, (100, 300), (100, 50)), line(8, (20, 200), (180, 200))
HEM, GRAIN = line(8, (0, 30), (200, 30)), line(7, (50, 50), (50, 150))
TWO = text("Quantity: 2")


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path)


def front(*content, name="front", outline=FRONT):
    return piece(name, "M", *content, outline=outline)


def back(*content, outline=None):
    return piece("back", "M", *content, outline=outline or scaled(1.2))


@pytest.mark.parametrize(
    ("pieces", "grains", "asked"),
    [
        ([front(UPRIGHT)], [90], []),
        ([front(polyline(8, [(95, 290), (100, 300), (100, 50), (105, 60)]))], [90], []),
        ([front(polyline(8, [(100, 50), (100, 120), (100, 300)]), line(8, (20, 90), (40, 90)))], [90], []),
        ([front(UPRIGHT, ACROSS)], [None], []),
        ([front(polyline(8, [(20, 50), (150, 170), (20, 300)]))], [None], []),
        ([front(line(8, (90, 10), (90, 35)), outline=[(0, 0), (800, 0), (800, 50), (0, 50)])], [None], []),
        ([front(UPRIGHT), back()], [90, None], []),
        ([front(ACROSS), back(ACROSS)], [0, 0], []),
        ([front(ACROSS)], [0], ["front"]),
        ([front(UPRIGHT), back(GRAIN)], [90, 90], []),
        ([front(HEM), back(GRAIN)], [90, 90], ["front"]),
        ([front(ACROSS, GRAIN)], [90], []),
    ],
    ids=["lone", "arrow", "buttonhole", "two", "bent", "band", "none", "habit", "crosswise", "agrees", "hem", "stated"],
)
def test_a_lone_long_line_is_the_grain(pieces, grains, asked, load):
    pattern = load(garment(*pieces))
    assert [one.grain for one in pattern.pieces] == grains
    assert [one.piece for one in pattern.questions] == asked


def test_the_grain_is_not_marked_on_the_cloth_unless_the_user_calls_it_a_mark(load):
    (taken,), (kept,) = (load(garment(front(UPRIGHT)), **options).pieces for options in ({}, {"role": "8=mark"}))
    assert (len(of(taken, Role.GRAIN)), of(taken, Role.MARK)) == (1, [])
    assert (kept.grain, len(of(kept, Role.MARK))) == (None, 1)


@pytest.mark.parametrize(
    ("pieces", "mirrored"),
    [
        ([front(TWO, outline=BOX)], [0]),
        ([front(TWO, record("POINT", 4, (200, 100)), outline=BOX)], [1]),
        ([front(TWO, line(6, (0, 0), (0, 300)))], [0]),
        ([front(TWO, text("ANNOTATION: face up"))], [0]),
        ([front(TWO), back(TWO, outline=OTHER_HAND)], [0, 0]),
        ([front(TWO), back(TWO, outline=FRONT)], [1, 1]),
        ([front(TWO), back(TWO, text("Material: lining"), outline=OTHER_HAND)], [1, 1]),
        ([front(TWO), back(text("Quantity: 0"), outline=OTHER_HAND)], [1, 0]),
    ],
    ids=["symmetric", "notched", "half", "one way up", "both drawn", "twice drawn", "its lining", "other not cut"],
)
def test_an_even_quantity_gives_both_hands_where_they_are_needed(pieces, mirrored, load):
    pattern = load(garment(*pieces))
    assert ([one.mirrored for one in pattern.pieces], pattern.questions) == (mirrored, ())


def test_our_own_marker_reads_back_as_it_was_cut(tmp_path, load):
    small = scaled(0.2)
    load(garment(front(TWO, line(8, (20, 10), (20, 60)), line(11, (5, 9), (9, 9)), name="rib", outline=small)))
    options = {"units": "mm", "role": ["8=mark", "11=slit"], "piece": "rib:material="}
    layout = nest(read(tmp_path / "a.dxf", width=300, time=0.1, threads=1, **options))
    (tmp_path / "astm.toml").write_text('[dxf]\nstyle = "astm"')
    (written,) = write(layout, tmp_path / "marker.dxf", machine=str(tmp_path / "astm.toml"))
    again = load(written.read_text())
    assert [(one.quantity, one.mirrored, one.material, len(of(one, Role.SLIT))) for one in again.pieces] == [
        (1, 0, "", 1)
    ] * 2
    assert are_mirror_images(*again.pieces) and not again.questions


@pytest.mark.parametrize(
    ("texts", "material", "asks"),
    [
        (["CATEGORY: LINING"], "lining", False),
        (["CATEGORY: FRONT"], "", False),
        (["CATEGORY: 안감"], "lining", False),
        (["CATEGORY: 裡布"], "lining", False),
        (["CATEGORY: 겉감", "ANNOTATION: 배색"], "", False),
        (["CATEGORY: FRONT", "ANNOTATION: style 12", "ANNOTATION: FUSING"], "fusing", False),
        (["ANNOTATION: 2X FABRIC"], "", False),
        (["Material: B", "CATEGORY: LINING"], "B", False),
        (["ANNOTATION: sew the lining to this edge"], "", True),
    ],
)
def test_materials(texts, material, asks, load):
    sample = piece("front", "M", *map(text, texts))
    pattern = load(garment(sample, piece("front", "L", outline=scaled(1.1))), size="L")
    assert (pattern.pieces[0].material, bool(pattern.questions)) == (material, asks)


def test_a_word_beside_an_inner_line_is_not_the_material(load):
    assert load(garment(front(text("FUSING", 8)))).pieces[0].material == ""


def test_an_annotation_that_counts_two_materials_gives_both_once(load):
    both = front(TWO, text("ANNOTATION: 2X SELF, 2X LINING"))
    for file in (garment(both), garment(both, back(TWO, text("CATEGORY: LINING"), outline=FRONT))):
        assert [(one.material, one.quantity, one.mirrored) for one in load(file).pieces] == [
            ("", 2, 1),
            ("lining", 2, 1),
        ]


def test_a_piece_stored_once_for_each_coded_material_is_not_added_again(load):
    label = TWO + text("ANNOTATION: 2X SELF, 2X LINING")
    file = garment(front(label, text("Fabric: S")), back(label, text("Fabric: L"), outline=FRONT))
    assert [one.material for one in load(file).pieces] == ["S", "L"]


@pytest.mark.parametrize(
    ("factor", "units", "offered"),
    [
        (0.2, ["Units: METRIC"], ["mm", "cm"]),
        (0.1, [], ["mm", "cm", "in"]),
        (0.4, [], ["mm", "cm"]),
        (0.4, ["Units: ENGLISH"], ["in", "cm", "mm"]),
        (0.4, ["Units: METRIC"], []),
        (1, [], []),
    ],
)
def test_a_doubtful_unit_is_a_question(factor, units, offered, load):
    pattern = load(garment(front(outline=scaled(factor)), style=units))
    assert [answer.options[1] for one in pattern.questions for answer in one.answers] == offered
    assert all("--units cm" in one.text for one in pattern.questions)
    assert bool(pattern.warnings) == (not units and not offered)


def test_a_refused_unit_names_the_likely_one(load):
    with pytest.raises(InputError, match="With --units cm it is 800 mm"):
        load("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n6\n0\nENDSEC\n" + garment(front(outline=scaled(0.2)), style=()))


DOUBTFUL = {
    "grain": garment(front(HEM), back(GRAIN)),
    "namesakes": garment(piece(block="a"), piece("front", "M", ACROSS, block="b")),
    "hand": garment(front(TWO), back(text("Quantity: 1,1"))),
    "category": garment(front(text("CATEGORY: SHELL")), back(text("CATEGORY: TAFFETA"))),
    "name": garment(front(name="front lining")),
    "scale": garment(front(outline=scaled(0.2))),
    "feet": "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n2\n0\nENDSEC\n" + garment(front(outline=scaled(0.04)), style=()),
    "slits": garment(front(line(11, (9, 9), (50, 9)))),
    "rotation": garment(front(text("Rotation: 360"))),
    "fold": garment(front(text("Fold: Y"))),
}


@pytest.mark.parametrize("doubt", DOUBTFUL)
def test_every_answer_settles_its_question_and_the_first_changes_nothing(doubt, tmp_path, load):
    (question,) = load(DOUBTFUL[doubt]).questions

    def job(options):
        keywords = {flag[2:]: value for flag, value in zip(options[::2], options[1::2], strict=True)}
        return read(tmp_path / "a.dxf", **{"width": 20_000, "grain": "horizontal", **keywords})

    def cut(job):
        return [
            (round(one.area), one.quantity, one.mirrored, one.material, one.grain, one.rotation, of(one, Role.SLIT))
            for one in job.pieces
        ]

    assumed, *others = answered = [job(answer.options) for answer in question.answers]
    assert not any(one.text == question.text for each in answered for one in each.questions)
    assert cut(assumed) == cut(job(()))
    assert others and all(cut(other) != cut(assumed) for other in others)


def test_a_question_reaches_the_command_line(tmp_path, load):
    load(DOUBTFUL["slits"])
    (question,) = json.loads(raskroy("pieces", tmp_path / "a.dxf", "--json", "--grain=vertical").stdout)["questions"]
    assert question["answers"][1]["options"] == ["--role", "11=slit"]
