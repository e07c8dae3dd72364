"""Questions as a user and a program meet them."""

import json

import ezdxf
import pytest
from click.testing import CliRunner

import nest_core
from nest_core.cli.commands.pieces import command
from tests.formats.svg.drawings import layer, lines, path, rect, svg, text
from tests.support import raskroy

BOTH = 'marker-start="url(#a)" marker-end="url(#a)"'
FRONT = path("M100 100H300L380 220Q300 300 350 600H100z", 'id="front"')
CLEAN = FRONT + lines("150 200V500", more=BOTH)
ASKED = {
    "no grain": ("grain", FRONT),
    "two grains": ("grain", CLEAN + lines("130 400H300", more=BOTH)),
    "one head": ("grain", FRONT + lines("150 200V500", more='marker-end="url(#a)"')),
    "hands": ("hand", CLEAN + text(200, 300, "x2")),
    "a window": ("role", CLEAN + rect(200, 400, 60, 40, 'stroke="blue"')),
    "a gap": ("outline", CLEAN + lines("500 100h200v300H500V104") + lines("600 150V350", more=BOTH)),
    "a test square": ("scale", CLEAN + rect(500, 100, 47, 47) + text(503, 120, "Test 5 cm")),
    "a break": ("scale", CLEAN + rect(500, 100, 300, 60) + text(520, 140, "not to scale")),
    "named sizes": (
        "size",
        "".join(layer(n, rect(100, 100, 200 + 9 * at, 500 + 9 * at)) for at, n in enumerate("SML"))
        + CLEAN[len(FRONT) :],
    ),
    "bare sizes": (
        "size",
        "".join(rect(100 - 8 * at, 100 - 8 * at, 200 + 16 * at, 500 + 16 * at) for at in range(3))
        + CLEAN[len(FRONT) :],
    ),
}


def pieces(source, *options):
    result = CliRunner().invoke(command, [str(source), "--json", *options], catch_exceptions=False)
    return json.loads(result.stdout)


def drawing(folder, body):
    (folder / "a.svg").write_text(svg(body), encoding="utf-8")
    return folder / "a.svg"


@pytest.mark.parametrize("case", ASKED)
def test_every_answer_settles_its_question(tmp_path, case):
    about, body = ASKED[case]
    read = pieces(source := drawing(tmp_path, body))
    (question,) = read["questions"]
    assert question.keys() == {"about", "piece", "text", "at", "answers"} and question["about"] == about
    assert question["text"] in read["warnings"] and len(question["answers"]) > 1
    for number, answer in enumerate(question["answers"]):
        again = pieces(source, *answer["options"])
        assert about not in [one["about"] for one in again["questions"]] or case == "one head", answer
        assert question["text"] not in again["warnings"]
        if number == 0:
            shown = ([(one["outline"], one["holes"], one["cut"]) for one in both["pieces"]] for both in (read, again))
            assert next(shown) == next(shown) and not again["questions"]


def test_a_clean_pattern_asks_nothing_and_neither_does_leather(tmp_path):
    assert pieces(drawing(tmp_path, CLEAN), "--strict")["questions"] == []
    assert pieces(drawing(tmp_path, FRONT), "--sheet", "900x900")["questions"] == []


def test_a_piece_with_no_grain_line_follows_the_others_only_where_they_agree(tmp_path):
    tab, across = rect(500, 100, 90, 40), rect(500, 300, 300, 90) + lines("520 340H780", more=BOTH)
    assert [piece.grain % 180 for piece in nest_core.read(drawing(tmp_path, CLEAN + tab), strict=True).pieces] == [
        90,
        90,
    ]
    (question,) = nest_core.read(drawing(tmp_path, CLEAN + tab + across)).questions
    assert question.piece == "piece 2"


def test_centimetres_are_assumed_and_asked_about(tmp_path):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline([(0, 0), (30, 0), (35, 58), (0, 50)], close=True)
    document.modelspace().add_text("Manche", height=1.5).set_placement((5, 20))
    document.saveas(tmp_path / "a.dxf")
    read = pieces(tmp_path / "a.dxf", "--grain=vertical")
    assert max(y for _, y in read["pieces"][0]["outline"]) == 580
    assert [answer["options"] for answer in read["questions"][0]["answers"][:2]] == [
        ["--units", "cm"],
        ["--units", "mm"],
    ]


def test_questions_stand_first_and_strict_stops_the_run(tmp_path):
    source, marker = drawing(tmp_path, FRONT), tmp_path / "marker.svg"
    stopped = raskroy("nest", source, "--strict", "-o", marker)
    assert stopped.returncode == 2 and "--grain vertical" in stopped.stderr and not marker.exists()
    asked = raskroy("nest", source, "--method=quadratic", "-o", marker)
    assert asked.returncode == 0 and asked.stderr.startswith("Question:") and asked.stderr.count("Nothing shows") == 1
    assert raskroy("nest", source, "--strict", "--grain=vertical", "--method=quadratic", "-o", marker).returncode == 0


def test_a_fold_gives_the_grain_and_a_field_the_material(tmp_path):
    words = text(150, 300, "Material: Lining") + text(150, 310, "Quantity: 1")
    (piece,) = nest_core.read(
        drawing(tmp_path, FRONT + lines("100 200h20V500h-20", more=BOTH) + words), strict=True
    ).pieces
    assert (piece.grain, piece.material) == (90, "lining")


def test_a_typed_fold_leaves_the_grain_a_question(tmp_path):
    job = nest_core.read(drawing(tmp_path, FRONT), piece=["front:fold=left"])
    assert job.pieces[0].grain is None and [one.about for one in job.questions] == ["grain"]
