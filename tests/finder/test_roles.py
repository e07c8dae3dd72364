"""The roles of the lines inside a piece."""

import pytest

from nest_core.errors import InputError
from nest_core.model import Role
from tests.formats.svg.drawings import circle, layer, lines, path, read, rect, roles, said, sizes, text

PANEL = rect(0, 0, 300, 200)
WINDOW = rect(100, 80, 50, 30)
UP = 'transform="rotate(-90 {} {})"'


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (circle(20, 20, 2), {"hole": 1}),
        (WINDOW, {"hole": 1}),
        (lines("100 80h50", "150 80v30", "100 110h50", "100 80v30"), {"hole": 1}),
        (rect(10, 10, 280, 180), {"sew": 1}),
        (rect(0, 10, 290, 150), {"sew": 1}),
        (path("M10 10H290V190H160L150 40L140 190H10z"), {"sew": 1}),
        (rect(35, 30, 230, 140), {"mark": 1}),
        (rect(10, 10, 280, 180) + WINDOW, {"sew": 1, "mark": 1}),
        (rect(10, 10, 280, 180) + circle(50, 50, 2), {"sew": 1, "hole": 1}),
        (rect(0, 0, 10, 200), {"sew": 1}),
        (rect(100, 80, 50, 30, 'stroke-dasharray="2 1"'), {"mark": 1}),
        (rect(100, 80, 50, 30, 'stroke="blue"'), {"mark": 1}),
        (rect(100, 80, 50, 30, 'fill="black" stroke="none"'), {"mark": 1}),
        (WINDOW + text(105, 95, "pocket"), {"mark": 1, "label": 1}),
        (WINDOW + circle(110, 90, 2), {"mark": 1, "hole": 1}),
        (path("M150 20L160 100L150 180L140 100z"), {"mark": 1}),
        (lines("50 50L200 120"), {"mark": 1}),
        (lines("-20 50H320"), {"mark": 1}),
        (lines("50 0v6"), {"notch": 1}),
        (lines("50 -3v6"), {"notch": 1}),
        (lines("47 0l3 5l3-5"), {"notch": 1}),
        (lines("50 0h6"), {"mark": 1}),
        (circle(50, 50, 2) + circle(90, 50, 2) + lines("52 50H88"), {"hole": 2, "slit": 1}),
        (lines("52 50a2 2 0 1 0-4 0a2 2 0 1 0 4 0H88a2 2 0 1 1 4 0a2 2 0 1 1-4 0"), {"hole": 2, "slit": 1}),
        (layer("Holes", rect(10, 10, 280, 180)), {"hole": 1}),
        (layer("Гравировка", WINDOW), {"mark": 1}),
        (layer("Stitch holes", circle(9, 9, 1, 'stroke="blue"')), {"hole": 1}),
        (layer("Stitching", lines("9 9H291")), {"sew": 1}),
        (layer("Прорези", lines("50 50H90")), {"slit": 1}),
        (layer("Drill", circle(50, 50, 2)), {"drill": 1}),
        (layer("Cut", lines("50 50H90")) + layer("Score", lines("50 70H90")), {"slit": 1, "mark": 1}),
        (layer("Do not cut", WINDOW), {"mark": 1}),
        (rect(10, 10, 280, 180, 'data-raskroy-role="hole"'), {"hole": 1}),
        (rect(100, 80, 50, 30, 'data-raskroy-role="ignore"'), {}),
        (lines("50 20V180", more='id="grainline"'), {"grain": 1}),
        (
            lines("50 20V180") + lines("40 90H200") + text(48, 120, "Долевая", UP.format(48, 120)),
            {"grain": 1, "mark": 1, "label": 1},
        ),
        (lines("50 20V180") + text(55, 100, "Full grain leather"), {"mark": 1, "label": 1}),
        (lines("0 20H15V180H0") + text(21, 120, "Cut on fold", UP.format(21, 120)), {"fold": 1, "label": 1}),
        (text(7, 120, "сгиб", UP.format(7, 120)), {"fold": 1, "label": 1}),
        (text(120, 100, "Cut on fold"), {"label": 1}),
        (circle(50, 50, 2, 'inkscape:label="Match point"'), {"match": 1}),
        (lines("47 50h6", "50 47v6", more='class="match"'), {"match": 2}),
    ],
)
def test_roles(tmp_path, inside, expected):
    (piece,) = read(tmp_path, PANEL + inside).pieces
    assert piece.outline == ((0, 1000), (300, 1000), (300, 800), (0, 800))
    assert roles(piece) == expected


@pytest.mark.parametrize(
    ("style", "inner", "role"),
    [
        ('fill="grey" fill-rule="evenodd"', "M10 10h80v80H10z", "hole"),
        ('fill="grey"', "M10 10v80h80V10z", "hole"),
        ('fill="grey"', "M10 10h80v80H10z", "sew"),
        ('fill="none"', "M10 10v80h80V10z", "sew"),
    ],
)
def test_the_fill_tells_a_hole_from_a_seam_line(tmp_path, style, inner, role):
    (piece,) = read(tmp_path, path("M0 0h100v100H0z" + inner, style)).pieces
    assert roles(piece) == {role: 1}


def test_a_washer_keeps_its_hole_and_a_small_piece_its_seam_line(tmp_path):
    washer, tab = read(
        tmp_path, circle(20, 20, 15) + circle(20, 20, 7) + path("M50 0h80v60H50zM75 25h30v10H75z")
    ).pieces
    assert (roles(washer), roles(tab)) == ({"hole": 1}, {"sew": 1})


def test_a_name_that_the_outline_shares_gives_no_role(tmp_path):
    (piece,) = read(tmp_path, f'<g id="strap-with-holes">{PANEL}{rect(10, 10, 280, 180)}</g>').pieces
    assert roles(piece) == {"sew": 1}


def test_the_shapes_of_features(tmp_path):
    inside = lines("50 6V0") + layer("Drill", circle(80, 50, 2)) + lines("-20 50H60") + text(100, 100, "a &lt; b")
    features = {feature.role: feature for feature in read(tmp_path, PANEL + inside).pieces[0].features}
    assert features[Role.NOTCH].points == ((50, 1000), (50, 994))
    assert features[Role.DRILL].points[0] == pytest.approx((80, 950))
    assert features[Role.DRILL].size == pytest.approx(4)
    assert features[Role.MARK].points == ((0, 950), (60, 950))
    assert (features[Role.LABEL].text, features[Role.LABEL].points) == ("a < b", ((100, 900),))


@pytest.mark.parametrize("entry", ["#0000ff=hole", "Blue=hole", "#00f=hole", "Окна=hole", "w=hole", "inner=hole"])
def test_the_role_option(tmp_path, entry):
    body = PANEL + layer("окна", rect(100, 80, 50, 30, 'id="w" stroke="blue"'))
    assert "taken as marks" in said(read(tmp_path, body))
    pattern = read(tmp_path, body, role=entry)
    assert roles(pattern.pieces[0]) == {"hole": 1}
    assert not pattern.warnings


def test_a_role_for_nothing_is_reported_and_a_wrong_one_refused(tmp_path):
    assert "--role names: nowhere" in said(read(tmp_path, PANEL, role="nowhere=mark"))
    with pytest.raises(InputError, match='"cutt" is not a role'):
        read(tmp_path, PANEL, role="red=cutt")


def test_ignoring_a_colour_uncovers_what_it_enclosed(tmp_path):
    assert sizes(read(tmp_path, rect(0, 0, 300, 200, 'stroke="red"') + WINDOW, role="red=ignore")) == [(50, 30)]


def test_doubtful_guesses_are_reported(tmp_path):
    assert "will be cut" in said(read(tmp_path, PANEL + WINDOW))
    assert "may be its grain" in said(read(tmp_path, PANEL + lines("50 20V180", more='marker-end="url(#a)"')))
    assert not read(tmp_path, PANEL + circle(20, 20, 2)).warnings
