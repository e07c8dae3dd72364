"""What is drawn on the sheet and is no piece."""

import pytest

from tests.formats.svg.drawings import A4, PAGE, circle, layer, lines, path, read, rect, roles, said, sizes, text

PIECES = path("M20 20h80l-9 60H20z") + circle(40, 40, 3) + path("M20 100h50v90l-50-9z")
BOTH = [(50, 90), (80, 60)]
GRID = lines(*(f"{n} 0V290" for n in range(0, 211, 10)), *(f"0 {n}H210" for n in range(0, 291, 10)))
CELLS = "".join(rect(x, y, 35, 35) for x in range(0, 210, 35) for y in range(0, 210, 35))
ARROWS = 'marker-start="url(#a)" marker-end="url(#a)"'
INK = 'fill="black" stroke="none"'
TITLE = text(125, 270, "Scale 1:1") + text(125, 280, "Date: 1 May")


@pytest.mark.parametrize(
    ("extra", "page", "reason"),
    [
        (rect(0, 0, 210, 297), A4, "page frames"),
        (rect(0, 0, "100%", "100%", 'fill="white" stroke="none"'), PAGE, "page frames"),
        (rect(10, 10, 190, 277), A4, "page frames"),
        (rect(5, 5, 200, 287) + rect(10, 10, 190, 277), A4, "page frames"),
        (lines("10 10H200", "200 10V287", "10 287H200", "10 10V287"), A4, "page frames"),
        (rect(5, 5, 990, 990), PAGE, "page frames"),
        (rect(5, 5, 300, 250), PAGE, "page frames"),
        (rect(10, 10, 190, 277) + rect(120, 257, 80, 30) + TITLE, A4, "title blocks"),
        (rect(10, 10, 190, 277) + lines("120 287V257H200", "120 272H200") + TITLE, A4, "page frames"),
        (rect(120, 262, 80, 10) + rect(120, 272, 80, 10) + TITLE, PAGE, "title blocks"),
        (GRID, A4, "grids"),
        (GRID + rect(0, 0, 210, 290), A4, "grids"),
        (CELLS, A4, "grids"),
        (GRID, PAGE, "grids"),
        (rect(5, 5, 120, 200, 'class="grid"'), PAGE, "grids"),
        (rect(120, 20, 50, 50) + text(125, 45, "5 x 5 cm"), A4, "test squares"),
        (rect(120, 20, 25.4, 25.4) + text(120, 55, "Test square 1 in"), A4, "test squares"),
        (rect(120, 20, 50, 50) + text(122, 45, "Контрольный квадрат"), A4, "test squares"),
        (rect(120, 20, 50, 50, 'id="test-square"'), A4, "page furniture"),
        (lines("20 20V6", "100 20V6", "20 8H100") + text(55, 7, "80"), A4, "dimension lines"),
        (lines("20 8H100", more=ARROWS) + lines("20 20V8", "100 20V8") + text(55, 7, "8 cm"), A4, "dimension lines"),
        (layer("Dimensions", lines("20 20V8H100V20")), A4, "dimensions"),
        (layer("Engrave", rect(120, 20, 40, 40)), A4, "marks outside"),
        (path("M120 20h6v9h-6zM127 20h2v9h-2zM130 20h7v9h-7z", INK), A4, "lettering"),
        (circle(150, 50, 0.2), A4, "specks"),
    ],
)
def test_left_out_and_listed(tmp_path, extra, page, reason):
    pattern = read(tmp_path, extra + PIECES, page)
    assert sizes(pattern) == BOTH
    assert [roles(piece) for piece in pattern.pieces] == [{"hole": 1}, {}]
    assert reason in said(pattern)
    assert pattern.left_out


@pytest.mark.parametrize(
    ("body", "page", "expected"),
    [
        pytest.param(rect(0, 0, 210, 297), A4, [(210, 297)], id="the only shape"),
        pytest.param(
            rect(0, 0, 100, 70) + circle(9, 9, 2) + circle(91, 9, 2) + rect(25, 25, 40, 20),
            'width="100mm" height="70mm" viewBox="0 0 100 70"',
            [(100, 70)],
            id="the page was fitted to it",
        ),
        pytest.param(
            rect(0, 0, 400, 800) + rect(150, 30, 100, 30, 'rx="15"') + rect(150, 740, 100, 30, 'rx="15"'),
            'width="400mm" height="800mm" viewBox="0 0 400 800"',
            [(400, 800)],
            id="a bag with handle slots",
        ),
        pytest.param(rect(15, 20, 175, 250) + rect(50, 50, 80, 40), A4, [(175, 250)], id="a cover with a window"),
        pytest.param(rect(10, 10, 190, 277) + rect(20, 20, 170, 257), A4, [(190, 277)], id="large with a seam line"),
        pytest.param(
            rect(10, 10, 190, 277) + rect(20, 20, 170, 257) + circle(50, 50, 2), A4, [(190, 277)], id="large with holes"
        ),
        pytest.param(
            rect(0, 0, 100, 100) + text(9, 50, "Coaster 10 x 10 cm") + rect(200, 0, 30, 40),
            PAGE,
            [(30, 40), (100, 100)],
            id="a square piece",
        ),
        pytest.param(
            "".join(rect(x, y, 35, 35) for x in (0, 35) for y in (0, 35)), PAGE, [(35, 35)] * 4, id="a block of cards"
        ),
        pytest.param(
            rect(0, 0, 90, 90, 'id="frame"') + rect(99, 0, 9, 9, INK), PAGE, [(9, 9), (90, 90)], id="a frame and a tab"
        ),
    ],
)
def test_pieces_that_look_like_furniture(tmp_path, body, page, expected):
    assert sizes(read(tmp_path, body, page)) == expected


def test_a_selection_overrides_the_guess(tmp_path):
    body = rect(10, 10, 190, 277, 'id="f"') + rect(120, 20, 50, 50, 'id="s"') + text(125, 45, "test") + PIECES
    assert sizes(read(tmp_path, body, A4)) == BOTH
    assert sizes(read(tmp_path, body, A4, select="s")) == [(50, 50)]
    assert sizes(read(tmp_path, body, A4, select="f")) == [(190, 277)]


def test_select_all_does_not_make_the_frame_a_piece(tmp_path):
    body = rect(0, 0, 210, 297, 'id="f"') + rect(9, 9, 50, 90, 'id="a"') + rect(99, 9, 80, 60, 'id="b"')
    assert sizes(read(tmp_path, body, A4, select=["f", "a", "b"])) == BOTH


def test_a_test_square_of_the_wrong_size_gives_the_scale_away(tmp_path):
    pattern = read(tmp_path, PIECES + rect(120, 20, 75, 75) + text(125, 45, "Test square 10 cm"))
    assert "of 100 mm measures 75.0 mm" in said(pattern)


def test_a_grid_inside_a_piece_is_quilting(tmp_path):
    (piece,) = read(tmp_path, rect(-20, -20, 260, 340) + GRID).pieces
    assert roles(piece) == {"mark": 49}  # The four outer lines join into one.


def test_plain_rectangles_in_a_frame_on_an_odd_page(tmp_path):
    page = 'width="400mm" height="300mm" viewBox="0 0 400 300"'
    assert sizes(read(tmp_path, rect(0, 0, 400, 300) + rect(9, 9, 50, 90) + rect(99, 9, 80, 60), page)) == BOTH
    assert sizes(read(tmp_path, rect(0, 0, 400, 300) + rect(99, 99, 80, 60), page)) == [(400, 300)]
