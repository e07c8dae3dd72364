"""Instructions, overviews, test squares, scans, and Raskroy's own prints."""

import json
import shutil

import pytest
import shapely
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import nest_core
from nest_core.errors import InputError
from tests.formats.pdf import sheets
from tests.formats.pdf.sheets import Tiling, at_origin, extents, faults, pages, pattern, read, tiled, write
from tests.support import ROOT, raskroy

TILING = Tiling("whole", marks="frame labels")
DRAWN = pattern(3, *TILING.sheet(3, 2))


def instructions(canvas):
    for line in range(14):
        write(
            canvas, 20, 270 - 7 * line, "Pin the two parts with their right sides together, and sew along the edge.", 4
        )
    sheets.polyline(canvas, [(30, 40), (80, 45), (70, 100), (40, 90)], closed=True)


def overview(canvas):
    canvas.scale(0.3, 0.3)
    sheets.draw_whole(canvas, DRAWN)


def front_matter(*drawings):
    def before(canvas):
        for draw in drawings:
            sheets.new_page(canvas)
            draw(canvas)
            canvas.showPage()

    return before


def test_instructions_and_overviews_are_left_out_and_listed(tmp_path):
    path = tiled(tmp_path / "p.pdf", DRAWN, TILING, 3, 2, front_matter(instructions, instructions, overview))
    found = read(path)
    assert faults(found, DRAWN) == []
    assert "left out as instructions: 1-2." in found.warnings[0]
    assert "overview of the pattern: 3." in found.warnings[1]
    assert extents(read(path, pages="1")) == [(50, 60)]
    assert len(read(path, pages="3-9").pieces) == 2 * len(DRAWN)


def test_a_page_of_sketches_beside_a_sheet_is_a_question(tmp_path):
    def sketches(canvas):
        canvas.setStrokeColorRGB(0.2, 0.4, 0.8)
        canvas.ellipse(30, 30, 120, 100)
        write(canvas, 30, 110, "Step 4")

    found = read(tiled(tmp_path / "p.pdf", DRAWN, TILING, 3, 2, front_matter(sketches)))
    assert faults(found, DRAWN) == []
    assert [answer.options for answer in found.questions[0].answers] == [("--pages", "2-7"), ("--pages", "1-7")]


def test_a_labelled_piece_on_a_page_of_instructions_is_read(tmp_path):
    def pocket(canvas):
        instructions(canvas)
        canvas.rect(100, 30, 90, 110)
        write(canvas, 110, 80, "Pocket, cut 2")

    found = read(tiled(tmp_path / "p.pdf", DRAWN, TILING, 3, 2, front_matter(pocket)))
    assert "Pocket" in [piece.name for piece in found.pieces if extents(type(found)((piece,))) == [(90, 110)]]


def test_the_same_sheet_on_two_kinds_of_paper_is_read_once(tmp_path):
    canvas = Canvas(str(tmp_path / "p.pdf"))
    TILING.draw(canvas, DRAWN, 3, 2)
    sheets.new_page(canvas, (841, 594))
    sheets.draw_whole(canvas, DRAWN)
    canvas.save()
    found = read(tmp_path / "p.pdf")
    assert faults(found, DRAWN) == []
    assert "same sheet again, on other paper: 1-6" in " ".join(found.warnings)


@pytest.mark.parametrize("typed", ["9", "0", "2-x", "3-0"])
def test_pages_that_are_not_there_are_refused(tmp_path, typed):
    with pytest.raises(InputError, match=r"has no page|--pages takes"):
        read(tiled(tmp_path / "p.pdf", DRAWN, TILING, 3, 2), pages=typed)


def square(canvas, x, y):
    canvas.rect(x, y, 50.8, 50.8)
    canvas.rect(x + 5.4, y + 5.4, 40, 40)
    write(canvas, x + 12, y + 20, "4x4 cm", 4)
    write(canvas, x + 12, y - 5, "2x2 inch", 4)


@pytest.mark.parametrize("scale", [1, 0.94, 40 / 50.8])
@pytest.mark.parametrize("side", [150, 100])
def test_a_test_square_in_a_piece_is_no_hole_and_checks_the_scale(tmp_path, scale, side):
    def draw(canvas):
        canvas.scale(scale, scale)
        canvas.rect(20, 20, side, side)
        square(canvas, 40, 50)

    path = pages(tmp_path / "p.pdf", draw)
    [piece] = (found := read(path)).pieces
    assert not piece.features
    assert [question.about for question in found.questions] == ["scale"] * (scale != 1)
    if scale != 1:
        [corrected] = nest_core.read(path, width=900, scale=found.questions[0].answers[1].options[1]).pieces
        assert corrected.area == pytest.approx(side**2, rel=1e-3)


def test_a_test_square_among_the_instructions_still_checks_the_scale(tmp_path):
    def cover(canvas):
        instructions(canvas)
        canvas.rect(100, 40, 47, 47)
        write(canvas, 102, 60, "Test square 5 cm", 4)

    [question] = read(tiled(tmp_path / "p.pdf", DRAWN, TILING, 3, 2, front_matter(cover))).questions
    assert "50 mm measures 47.0 mm" in question.text


def scan(dpi, size=(210, 297), box=(30, 40, 150, 220)):
    image = Image.new("L", tuple(round(side * dpi / 25.4) for side in size), 250)
    ImageDraw.Draw(image).ellipse([side * dpi / 25.4 for side in box], fill=60)
    return ImageReader(image)


@pytest.mark.parametrize("dpi", [96, 200])
def test_a_scan_is_traced_at_its_true_resolution(tmp_path, dpi):
    found = read(pages(tmp_path / "s.pdf", lambda canvas: canvas.drawImage(scan(dpi), 0, 0, 210, 297)))
    assert extents(found) == [pytest.approx((120, 180), abs=0.5)]
    assert f"{dpi}" in found.notes[0]


def test_each_scanned_page_gives_its_pieces(tmp_path):
    drawings = [
        lambda canvas, n=n: canvas.drawImage(scan(150, box=(30, 40, n, 220)), 0, 0, 210, 297) for n in (90, 150)
    ]
    found = read(pages(tmp_path / "s.pdf", *drawings))
    assert extents(found) == [pytest.approx((60, 180), abs=0.5), pytest.approx((120, 180), abs=0.5)]
    assert [piece.name for piece in found.pieces] == ["piece 1", "piece 2"]


def test_a_poster_of_one_picture_is_joined(tmp_path):
    picture = scan(100, (400, 297), (30, 40, 370, 220))
    drawings = [lambda canvas, x=x: canvas.drawImage(picture, x, 0, 400, 297) for x in (0, -190)]
    assert extents(read(pages(tmp_path / "s.pdf", *drawings))) == [pytest.approx((340, 180), abs=0.7)]


@pytest.fixture(scope="module")
def marker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("marker")
    shutil.copy(ROOT / "examples" / "bag.svg", folder)
    done = raskroy("nest", "bag.svg", "--width", 900, "--copies", 2, "--work", 1, "-o", "m.json", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / "m.json"


@pytest.mark.parametrize("kind", ["full-size", "tiled"])
def test_raskroys_own_print_reads_back_to_the_same_pieces(marker, kind):
    path = marker.with_name(f"{kind}.pdf")
    assert raskroy("export", marker, "--pdf", kind, "-o", path).returncode == 0
    placed = [one for sheet in json.loads(marker.read_text("utf-8"))["sheets"] for one in sheet["placements"]]
    found = read(path)
    left = [(piece, at_origin(shapely.Polygon(piece.outline, piece.holes))) for piece in found.pieces]
    assert len(left) == len(placed)
    for one in placed:
        true = at_origin(shapely.Polygon(one["outline"], one["holes"])).boundary
        left.remove(match := min(left, key=lambda own: shapely.hausdorff_distance(own[1].boundary, true)))
        assert shapely.hausdorff_distance(match[1].boundary, true) < 0.1
        assert match[0].name.lower() == one["piece"]
    assert sum(piece["quantity"] for piece in json.loads(raskroy("pieces", path, "--json").stdout)["pieces"]) == len(
        placed
    )


def test_a_ticket_is_no_pattern(marker):
    assert raskroy("export", marker, "-o", marker.with_name("ticket.pdf")).returncode == 0
    with pytest.raises(InputError, match="is a ticket"):
        read(marker.with_name("ticket.pdf"))
