"""Arrows, brackets, symbols and furniture, beside the shapes that look like them."""

import pytest

from nest_core.errors import InputError
from nest_core.rules.grain import drawn_grain
from tests.formats.svg.drawings import circle, layer, lines, path, read, rect, roles, said, sizes, text

FRONT = path("M100 100H300L380 220Q300 300 350 600H100z")
BLACK = 'fill="black" stroke="none"'
BOTH = 'marker-start="url(#a)" marker-end="url(#a)"'
UPRIGHT = lines("150 200V500", more=BOTH)


def along(x, y, words):
    return text(x, y, words, f'transform="rotate(-90 {x} {y})"')


@pytest.mark.parametrize(
    ("inside", "grain"),
    [
        (UPRIGHT, 90),
        (lines("130 500L280 350", more=BOTH), 45),
        (UPRIGHT + lines("130 400H300", more=BOTH) + text(180, 396, "greatest stretch"), 90),
        (UPRIGHT + lines("130 400H300", more=BOTH) + text(180, 396, "Fadenlauf"), 0),
        (UPRIGHT + lines("100 400H330") + text(160, 396, "GRAIN"), 90),
        (lines("150 200V500") + along(146, 400, "sentido del hilo"), 90),
        (UPRIGHT + along(146, 400, "gather"), None),
        (lines("150 200V230", more=BOTH), None),
        (lines("150 200V500", "145 200h10", "145 500h10"), None),
        (lines("150 200V500") + circle(150, 200, 2, BLACK) + circle(150, 500, 2, BLACK), None),
        (path("M200 200L212 350L200 500L188 350z"), None),
        (path("M200 200l3 6V494l-3 6l-3-6V206z"), None),
        (lines("190 600L200 400L210 600"), None),
    ],
)
def test_what_gives_a_grain(tmp_path, inside, grain):
    pattern = read(tmp_path, FRONT + inside)
    found = drawn_grain(pattern.pieces[0])
    assert (found if found is None else round(found) % 180) == grain


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (lines("100 200h20V500h-20", more=BOTH), {"fold": 1}),
        (lines("100 200h20V500h-20"), {"mark": 1}),
        (lines("100 200h20V500h-20", more=BOTH) + along(130, 400, "zip"), {"mark": 1, "label": 1}),
        (along(110, 400, "fold") + text(200, 594, "on fold"), {"fold": 2, "label": 2}),
        (text(200, 580, "Back") + text(200, 590, "cut 1 on fold"), {"label": 2}),
        (path("M100 300l6 4l-6 4z", BLACK), {"notch": 1}),
        (path("M100 300l4 4l-4 4l-4-4z", BLACK), {"notch": 1}),
        (circle(100, 300, 3) + lines("98 298l4 4", "102 298l-4 4"), {"notch": 1, "mark": 2}),
        (circle(200, 300, 3) + circle(200, 300, 1, BLACK), {"mark": 2}),
        (lines(*(f"{150 + 4 * step} 300l1.5 2" for step in range(9))), {"slit": 9}),
        (lines(*(f"{150 + 4 * step} 300h2" for step in range(9))), {"mark": 9}),
        ("".join(circle(150 + 4 * step, 300, 0.6, BLACK) for step in range(9)), {"hole": 9}),
        ("".join(circle(150 + 4 * step, 300, 0.6, 'fill="red" stroke="red"') for step in range(9)), {"mark": 9}),
        ("".join(circle(150 + 9 * step, 300, 1 + step % 3) for step in range(7)), {"hole": 7}),
        ("".join(path(f"M{150 + 14 * step} 300l5 12l5-12l-5 5z") for step in range(4)), {"hole": 4}),
        (layer("Slits", path(" ".join(f"M{150 + 4 * step} 300h3.7" for step in range(20)))), {"slit": 20}),
        (layer("Slits", lines("150 300h20", "170 300v20")), {"slit": 1}),
    ],
)
def test_signs_in_a_piece(tmp_path, inside, expected):
    (piece,) = read(tmp_path, FRONT + inside).pieces
    assert roles(piece) == expected


FINE, BOLD = 'stroke-width=".2"', 'stroke-width="1"'
BACK = path("M100 130Q170 130 180 100L300 140Q280 300 350 320L335 600H100z", BOLD)
DRAFTS = {
    "a box": rect(100, 100, 250, 500, FINE),
    "loose lines": lines("100 100h250", "350 100v500", "350 600H100", "100 600V100", "100 320h250", more=FINE),
    "lines that overshoot": lines("90 100h270", "350 90v520", "360 600H90", "100 610V90", "90 320h270", more=FINE),
}


@pytest.mark.parametrize("draft", DRAFTS)
def test_a_drafting_frame_is_not_the_piece(tmp_path, draft):
    (bare,), (piece,) = read(tmp_path, BACK).pieces, read(tmp_path, DRAFTS[draft] + BACK).pieces
    assert piece.area == pytest.approx(bare.area)


def test_a_ruler_and_a_title_in_hollow_letters_are_left_out(tmp_path):
    ruler = rect(500, 100, 100, 12) + "".join(text(499 + 20 * step, 110, step * 2) for step in range(6))
    shapes = "h3v13h7v3h-10z", "h11v3h-4v13h-3v-13h-4z", "h10v3h-7v4h5v3h-5v6h-3z"
    title = "".join(path(f"M{500 + 14 * at} 200{shape}") for at, shape in enumerate(shapes))
    assert len(read(tmp_path, FRONT + ruler + text(604, 110, "10 cm") + title).pieces) == 1


def test_a_lace_is_a_piece_and_a_gasket_has_its_hole(tmp_path):
    gasket = path("M500 100h200v150h-200zM515 115h170v120h-170z", 'fill="grey" fill-rule="evenodd"')
    lace, frame = read(tmp_path, rect(100, 100, 300, 3, BLACK) + gasket).pieces
    assert lace.area == pytest.approx(900) and len(frame.holes) == 1


def tiles(body):
    frames = (rect(10 + 200 * at, 10, 190, 277) + text(15 + 200 * at, 20, f"A{at + 1}") for at in range(3))
    return "".join(frames) + body


def test_labelled_frames_are_tiles_but_labelled_panels_are_pieces(tmp_path):
    assert sizes(read(tmp_path, tiles(path("M50 50h100l-20 150H50z")))) == [(100, 150)]
    assert sizes(read(tmp_path, tiles(""))) == [(190, 277)] * 3


def test_pieces_cut_apart_by_tiles_are_refused(tmp_path):
    with pytest.raises(InputError, match="is tiled"):
        read(tmp_path, tiles(lines("200 50L60 70L80 250L200 240", "210 49L350 40L330 200L210 238")))


BAND = rect(100, 100, 300, 60) + text(120, 120, "Waistband")


@pytest.mark.parametrize(
    "sign",
    [
        lines("100 180H400", more=BOTH) + text(240, 177, "98 cm"),
        lines("250 95v25l-6 5l12 10l-6 5v25"),
        text(120, 140, "nicht maßstabsgetreu"),
    ],
)
def test_a_piece_drawn_shortened_is_left_out_and_asked_about(tmp_path, sign):
    pattern = read(tmp_path, BAND + sign + rect(500, 100, 80, 90))
    assert sizes(pattern) == [(80, 90)] and "Waistband" in said(pattern) and "shortened" in said(pattern)


def test_leaving_out_an_open_shortened_piece_settles_it(tmp_path):
    opened = lines("230 90H90V170H410V90H270") + lines("100 190H400", more=BOTH) + text(240, 187, "98 cm")
    [question] = read(tmp_path, drawing := BAND + opened + rect(500, 100, 80, 90)).questions
    answered = read(tmp_path, drawing, role=question.answers[0].options[1])
    assert (sizes(answered), answered.questions) == ([(80, 90)], ())


def test_a_true_dimension_raises_no_question(tmp_path):
    assert not read(tmp_path, BAND + lines("100 180H400", more=BOTH) + text(240, 177, "30 cm")).questions


def test_dpi_gives_the_scale_of_a_page_in_pixels_only(tmp_path):
    assert sizes(read(tmp_path, rect(0, 0, 600, 300), 'viewBox="0 0 2480 3508"', dpi=300)) == [(50.8, 25.4)]
    assert sizes(read(tmp_path, rect(0, 0, 600, 300), dpi=300)) == [(600, 300)]


def test_words_beside_a_narrow_piece_are_its_label_and_a_heading_is_not(tmp_path):
    strap = rect(500, 100, 300, 10) + text(520, 118, "Strap") + text(520, 125, "cut 4")
    pattern = read(tmp_path, FRONT + text(120, 95, "Summer dress") + strap)
    assert [(piece.name, roles(piece)) for piece in pattern.pieces] == [("piece 1", {}), ("Strap", {"label": 2})]


@pytest.mark.parametrize(
    ("inside", "expected", "asks"),
    [
        ("".join(rect(150 + 8 * step, 300, 5, 0.5, BLACK) for step in range(9)), {"mark": 9}, False),
        (circle(200, 300, 6) + lines("194 300h12", "200 294v12"), {"mark": 3}, True),
        (circle(200, 300, 2, BLACK), {"mark": 1}, False),
        (
            path("M194 300a6 6 0 1 0 12 0a6 6 0 1 0-12 0zM194.7 300a5.3 5.3 0 1 1 10.6 0a5.3 5.3 0 1 1-10.6 0z", BLACK),
            {"hole": 1},
            False,
        ),
        (text(150, 150, "Sleeve") + lines("150 200V500"), {"grain": 1, "label": 1}, True),
    ],
)
def test_which_signs_are_asked_about(tmp_path, inside, expected, asks):
    pattern = read(tmp_path, FRONT + inside)
    assert (roles(pattern.pieces[0]), bool(pattern.questions)) == (expected, asks)


def test_a_strap_in_two_halves_with_a_wavy_break_is_not_two_straps(tmp_path):
    halves = path("M500 100H620l4 8l-8 14l4 8H500z") + path("M750 100H630l4 8l-8 14l4 8H750z")
    assert len(read(tmp_path, FRONT + halves).pieces) == 1
    assert "1200 mm" in said(
        read(tmp_path, FRONT + BAND.replace('x="100"', 'x="500"') + text(520, 140, "total length 120 cm"))
    )
