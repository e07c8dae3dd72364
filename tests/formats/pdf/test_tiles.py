"""Tiles, as several kinds of program write them."""

import json
import random
import re
import shutil
import subprocess

import pikepdf
import pytest
import shapely
from reportlab.pdfgen.canvas import Canvas

from nest_core.errors import InputError
from tests.formats.pdf import sheets
from tests.formats.pdf.sheets import Tiling, extents, faults, pattern, read, strap, tiled
from tests.support import raskroy

needs_poppler = pytest.mark.skipif(not shutil.which("pdftocairo"), reason="poppler is not installed")
ALL_MARKS = "frame diamonds labels"


def said(found):
    return " ".join(found.warnings)


def asked(found):
    return [question for question in found.questions if question.about != "grain"]


def with_answer(path, answer):
    done = raskroy("pieces", path, "--json", *answer.options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    "tiling",
    [
        Tiling("whole", margin=0),
        Tiling("whole", overlap=15, order="shuffled", marks=ALL_MARKS),
        Tiling("whole", margin=0, overlap=12.7, order="columns", skips_blanks=True),
        Tiling("form", marks="corners labels", paper=(279.4, 215.9)),
        Tiling("cut", order="shuffled"),
        Tiling("cut", margin=0, overlap=20, order="columns"),
        Tiling("cut", overlap=10, marks=ALL_MARKS, skips_blanks=True),
        Tiling("closed", marks="frame"),
        Tiling("closed", overlap=10, order="shuffled", marks="labels"),
    ],
    ids=str,
)
@pytest.mark.parametrize("rewriter", [None, pytest.param("poppler", marks=needs_poppler)])
def test_tiles_are_joined_with_no_help(tmp_path, tiling, rewriter):
    drawn = pattern(3, *tiling.sheet(4, 3), 3, 2)
    path = tiled(tmp_path / "tiles.pdf", drawn, tiling, 4, 3)
    if rewriter:
        subprocess.run(["pdftocairo", "-pdf", "-noshrink", "-nocenter", path, path := tmp_path / "2.pdf"], check=True)
    found = read(path)
    assert faults(found, drawn) == []
    assert asked(found) == []
    assert float(re.search(r"4 × 3 \(across × down\)\. The worst mismatch at a join is (\S+)", said(found))[1]) < 0.1


def test_a_strip_that_the_driver_lost_is_bridged(tmp_path):
    tiling = Tiling("cut", margin=0, lost=1.2)
    drawn = pattern(5, *tiling.sheet(4, 2))
    assert faults(read(tiled(tmp_path / "t.pdf", drawn, tiling, 4, 2)), drawn, 0.3) == []


def test_pages_that_the_driver_turned_each_its_own_way(tmp_path):
    drawn = pattern(2, *Tiling().sheet(3, 2), 2, 1)
    with pikepdf.open(tiled(tmp_path / "t.pdf", drawn, Tiling(), 3, 2)) as pdf:
        pdf.pages[1].Rotate, pdf.pages[4].Rotate = 90, 180
        pdf.save(tmp_path / "turned.pdf")
    assert faults(read(tmp_path / "turned.pdf"), drawn) == []


@pytest.mark.parametrize("overlap", [0, 15])
def test_a_grid_over_every_tile_is_no_line_of_the_pattern(tmp_path, overlap):
    tiling = Tiling("cut", overlap=overlap, marks="grid")
    drawn = pattern(3, *tiling.sheet(4, 3), 3, 2)
    found = read(tiled(tmp_path / "t.pdf", drawn, tiling, 4, 3))
    assert (faults(found, drawn), asked(found)) == ([], [])


def test_outlines_drawn_dash_by_dash_are_followed_across_tiles(tmp_path):
    tiling = Tiling("dashes", marks="frame")
    drawn = pattern(2, *tiling.sheet(3, 2), 2, 1)
    assert faults(read(tiled(tmp_path / "t.pdf", drawn, tiling, 3, 2)), drawn, 2.0) == []


@pytest.mark.parametrize("kind", ["whole", "cut"])
def test_a_tile_in_the_middle_of_a_piece_gives_it_its_hole_and_name(tmp_path, kind):
    tiling = Tiling(kind)
    [piece] = pattern(1, *tiling.sheet(3, 3), 1, 1)
    piece.holes, piece.grain = [shapely.Point(300, 380).buffer(5).exterior.coords[:-1]], ()
    assert faults(read(tiled(tmp_path / "t.pdf", [piece], tiling, 3, 3)), [piece]) == []


def test_middle_tiles_that_nothing_places_are_a_question(tmp_path):
    tiling = Tiling("cut", order="shuffled")
    [piece] = pattern(1, *tiling.sheet(5, 4), 1, 1)
    piece.holes, piece.grain = [shapely.Point(x, 420).buffer(5).exterior.coords[:-1] for x in (300, 470)], ()
    path = tiled(tmp_path / "t.pdf", [piece], tiling, 5, 4)
    [question] = asked(read(path))
    assert "lacks tiles in its middle" in question.text
    assert all(one["about"] == "grain" for one in with_answer(path, question.answers[0])["questions"])


@pytest.mark.parametrize("kind", ["whole", "cut"])
def test_two_sheets_in_one_file_stay_apart(tmp_path, kind):
    tiling, canvas = Tiling(kind, marks=ALL_MARKS), Canvas(str(tmp_path / "two.pdf"))
    first, second = pattern(1, *tiling.sheet(2, 2), 1, 1), pattern(2, *tiling.sheet(3, 2), 2, 1)
    first[0].name = "Skirt"
    tiling.draw(canvas, first, 2, 2)
    tiling.draw(canvas, second, 3, 2)
    canvas.save()
    found = read(tmp_path / "two.pdf")
    assert faults(found, first + second) == []
    assert "pages 1-4 were joined as tiles, 2 × 2" in said(found)
    assert "pages 5-10 were joined as tiles, 3 × 2" in said(found)


def test_equal_pieces_and_stitch_holes_in_step_with_the_tiles_are_all_kept(tmp_path):
    belts = [strap(900, bottom=bottom) for bottom in (40, 130)]
    for belt, y in zip(belts, (60, 150), strict=True):
        belt.holes = [shapely.Point(x, y).buffer(0.6, 4).exterior.coords[:-1] for x in range(30, 910, 5)]
    found = read(tiled(tmp_path / "t.pdf", belts, Tiling("whole", marks="frame"), 5, 1))
    assert extents(found) == [(900, 40)] * 2
    assert [len(piece.holes) for piece in found.pieces] == [176] * 2


@pytest.mark.parametrize("kind", ["whole", "cut", "closed"])
def test_a_piece_with_a_tile_missing_is_left_out_with_all_in_it(tmp_path, kind):
    tiling = Tiling(kind, missing=((3, 0),))
    whole, broken = pattern(4, *tiling.sheet(4, 2), 2, 1)
    found = read(tiled(tmp_path / "t.pdf", [whole, broken], tiling, 4, 2))
    assert faults(found, [whole]) == []
    [question] = asked(found)
    assert "run off the pages" in question.text
    assert not any(
        one["about"] == "outline" for one in with_answer(tmp_path / "t.pdf", question.answers[0])["questions"]
    )
    if kind == "whole":
        assert len(with_answer(tmp_path / "t.pdf", question.answers[1])["pieces"]) == 2


def test_a_strap_with_no_marks_asks_for_the_overlap(tmp_path):
    path = tiled(tmp_path / "t.pdf", [strap(700)], Tiling("cut", margin=0, overlap=20), 4, 1)
    [question] = asked(read(path))
    assert "overlap" in question.text
    assert raskroy("pieces", path, "--strict").returncode == 2
    for options in ({"tile_overlap": "20"}, {"tile_overlap": "2cm", "tile_columns": 4}):
        found = read(path, **options)
        assert (extents(found), asked(found)) == ([(700, 40)], [])


def test_frames_give_a_strap_its_length(tmp_path):
    found = read(tiled(tmp_path / "t.pdf", [strap(700)], Tiling("cut", overlap=20, marks="frame"), 5, 1))
    assert (extents(found), asked(found)) == ([(700, 40)], [])


def shifted_tiles(path, drawn, shift):
    """Two tiles, of which the second was drawn too high."""

    def tile(column):
        def draw(canvas):
            canvas.translate(-210 * column, shift * column)
            sheets.draw_cut(canvas, drawn, shapely.box(210 * column, 0, 210 * (column + 1), 297), "cut")

        return draw

    return sheets.pages(path, tile(0), tile(1))


def test_tiles_that_do_not_meet_are_refused_until_the_user_lays_them(tmp_path):
    drawn = pattern(1, 420, 290, 1, 1)
    path = shifted_tiles(tmp_path / "t.pdf", drawn, 1.5)
    with pytest.raises(InputError, match=r"run off the pages.*--tile-columns"):
        read(path)
    found = read(path, tile_columns=2, tile_overlap="0")
    assert faults(found, drawn, 1.6) == []
    assert re.search(r"mismatch at a join is 1\.[45]", said(found))


def test_pages_and_blank_places_can_be_given_in_their_order(tmp_path):
    tiling = Tiling("cut", order="columns", missing=((1, 0),))
    drawn = [strap(300, bottom=100)]
    path = tiled(tmp_path / "t.pdf", drawn, tiling, 2, 2)
    assert extents(read(path, pages="1,0,2,3", tile_columns=2, tile_overlap="20")) == [(300, 40)]


def test_frames_and_diamonds_are_no_pieces_even_where_no_line_crosses_a_join(tmp_path):
    drawn = [
        sheets.piece_in(random.Random(n), name, 20 + 190 * n, 20, 170 + 190 * n, 250)
        for n, name in enumerate(("Front", "Back"))
    ]
    assert faults(read(tiled(tmp_path / "t.pdf", drawn, Tiling(marks=ALL_MARKS), 2, 1)), drawn) == []


def test_whole_pieces_on_separate_pages_are_not_joined(tmp_path):
    def panel(width):
        return lambda canvas: canvas.rect(20, 40, width, 200)

    found = read(sheets.pages(tmp_path / "p.pdf", panel(160), panel(120), panel(120)))
    assert extents(found) == [(120, 200), (120, 200), (160, 200)]
    assert "tiles" not in said(found)


@pytest.mark.parametrize("overlap", ["-5", "150", "wide"])
def test_an_impossible_overlap_is_refused(tmp_path, overlap):
    with pytest.raises(InputError, match=r"overlap|not a length"):
        read(tiled(tmp_path / "t.pdf", [strap(300)], Tiling("cut"), 2, 1), tile_overlap=overlap, tile_columns=2)


@pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
def test_pages_that_inkscape_exports_over_one_drawing(tmp_path):
    drawn = pattern(7, 590, 570)
    boxes = "".join(
        f'<inkscape:page x="{190 * x}" y="{277 * y}" width="210" height="297"/>' for y in range(2) for x in range(3)
    )
    paths = ""
    for piece in drawn:
        steps = (" ".join(f"{x},{574 - y}" for x, y in step) for step in piece.steps)
        data = "".join(f"{'M' if not n else 'C' if ' ' in step else 'L'}{step}" for n, step in enumerate(steps))
        paths += f'<path d="{data}Z"/>'
        paths += "".join(
            f'<polyline points="{" ".join(f"{x},{574 - y}" for x, y in line)}"/>' for line in sheets.inner_lines(piece)
        )
        x, y = sheets.name_spot(piece)
        paths += f'<text x="{x}" y="{574 - y}" font-size="6" fill="black" stroke="none">{piece.name}</text>'
    (tmp_path / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" width="210mm" height="297mm" '
        f'viewBox="0 0 210 297"><sodipodi:namedview>{boxes}</sodipodi:namedview>'
        f'<g fill="none" stroke="black" stroke-width="0.3">{paths}</g></svg>'
    )
    subprocess.run(["inkscape", tmp_path / "a.svg", "-o", tmp_path / "a.pdf"], check=True, capture_output=True)
    found = read(tmp_path / "a.pdf")
    assert faults(found, drawn) == []
    assert "3 × 2" in said(found)
