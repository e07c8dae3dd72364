"""The PDFs, as poppler reads and draws them."""

import re
import subprocess

import numpy as np
import pytest
import shapely
from PIL import Image
from scipy import ndimage

from nest_core.api import write_layout
from nest_core.model import Job, Layout, Piece, Placement, Sheet, Stock
from nest_core.model.affine import rectangle
from nest_core.options import Options
from nest_core.printing import Lay, plan_ticket
from tests.hosts.support import need
from tests.markers import at, rich_layout, written

PIXELS_A_MM = 4
ELL = ((0, 0), (330, 0), (330, 90), (120, 90), (120, 400), (0, 400))


def poppler(program, *arguments):
    need(program)
    return subprocess.run([program, *map(str, arguments)], capture_output=True, encoding="utf-8", check=True).stdout


def pages_of(path):
    return [" ".join(page.split()) for page in poppler("pdftotext", "-layout", path, "-").split("\f")[:-1]]


def picture(path, page):
    """Grey levels, with the first row at the bottom."""
    poppler(
        "pdftoppm", "-gray", "-r", 25.4 * PIXELS_A_MM, "-f", page, "-l", page, "-singlefile", path, path.parent / "page"
    )
    return np.asarray(Image.open(path.parent / "page.pgm"))[::-1]


def enclosed(grey):
    """Each blank region that black lines enclose, with whatever is written in it."""
    regions, _ = ndimage.label(grey > 128)
    sizes = np.bincount(regions.ravel())
    large = [number for number in np.flatnonzero(sizes > 2000 * PIXELS_A_MM**2) if number not in (0, regions[0, 0])]
    return [ndimage.binary_fill_holes(regions == number) for number in large]


def size_of(mask):
    rows, columns = np.nonzero(mask)
    return (np.ptp(columns) + 2) / PIXELS_A_MM, (np.ptp(rows) + 2) / PIXELS_A_MM


def is_ell(mask):
    rows, columns = np.nonzero(mask)
    x, y = (columns - columns.min() + 1) / PIXELS_A_MM, (rows - rows.min() + 1) / PIXELS_A_MM
    ell = shapely.Polygon(ELL)
    return shapely.contains_xy(ell.buffer(0.6), x, y).all() and mask.sum() / PIXELS_A_MM**2 > 0.99 * ell.area


def one_piece(name="ell", outline=ELL, width=450):
    piece = Piece(name, outline)
    job = Job((piece,), (Stock.roll(width),))
    return Layout(job, (Sheet.holding(job.stock[0], (at(piece, 5, 5),), 5),))


def test_the_ticket_holds_figures_names_list_and_what_is_unplaced(tmp_path):
    path = written(rich_layout(), tmp_path / "Заказ 12.pdf", price=100)
    text = " ".join(pages_of(path))
    assert "0.450 1 1 5 23.0 % 0.419 160.29" in text
    assert "1 Союзка 38 calf 160.0 × 120.0 116.5 2 1 1" in text
    assert "card 1 The stock ran out." in text
    assert (text.count("Союзка"), text.count("(38)")) == (3, 2)
    assert "Заказ 12" in text


def test_the_ticket_numbers_the_garments(tmp_path):
    piece = Piece("back", rectangle(0, 0, 200, 100), quantity=2, size="M")
    job = Job((piece,), (Stock.roll(300),), garments=(("M", 2),))
    placements = tuple(Placement(piece, x=5, y=120 * number - 110, garment=number) for number in (1, 2))
    layout = Layout(job, (Sheet.holding(job.stock[0], placements, job.margin),))
    text = " ".join(pages_of(written(layout, tmp_path / "ticket.pdf")))
    assert all(words in text for words in ("Whole kits: 2 (M × 2)", "back (M) #2", "#1 M 1 #2 M 1"))


def test_the_ticket_gives_each_hide_s_yield_and_cost(tmp_path):
    text = " ".join(pages_of(written(rich_layout(), tmp_path / "ticket.pdf", price=20, area_unit="dm2")))
    assert "Area, dm²" in text and "1 calf 7 calf 15.3 2.3 15.2 % 2 305.70" in text


@pytest.mark.parametrize("content", ["ticket", "tiled", "full-size"])
def test_no_font_is_left_to_the_system(tmp_path, monkeypatch, content):
    monkeypatch.setenv("RASKROY_LANG", "ru")
    path = written(rich_layout(), tmp_path / "ticket.pdf", pdf=content)
    fonts = poppler("pdffonts", path).splitlines()[2:]
    assert fonts and all(re.search(r"PTSans.* yes +yes +yes", font) for font in fonts)
    assert "Союзка" in " ".join(pages_of(path))


def test_markup_in_a_name_is_printed(tmp_path):
    name = '<img src="x"/> & <b>'
    assert pages_of(written(one_piece(name), tmp_path / "ticket.pdf"))[0].count(name) == 2


def test_letters_that_the_font_lacks_are_named(tmp_path):
    (warning,) = write_layout(one_piece("领 Ёлка Қ"), [tmp_path / "ticket.pdf"], Options()).warnings
    assert warning.endswith(": 领")


def test_a_long_marker_is_cut_into_strips_and_too_long_a_page_is_warned_of(tmp_path):
    layout = one_piece(outline=rectangle(0, 0, 9000, 400))
    assert "8000" in " ".join(pages_of(written(layout, tmp_path / "ticket.pdf")))
    assert "5080 mm" in write_layout(layout, [tmp_path / "plot.pdf"], Options(pdf="full-size")).warnings[0]


def test_full_size_is_true_and_not_mirrored(tmp_path):
    regions = enclosed(picture(written(one_piece(), tmp_path / "plot.pdf", pdf="full-size"), 1))
    assert sum(map(is_ell, regions)) == 1
    assert pytest.approx((100, 100), abs=0.5) in [size_of(region) for region in regions]


@pytest.mark.parametrize(
    ("page", "paper", "tile"), [("a4", "595.276 x 841.89", (190, 270)), ("letter", "612 x 792", (195, 252))]
)
def test_tiles_taped_together_give_the_piece(tmp_path, page, paper, tile):
    path = written(one_piece(), tmp_path / "tiles.pdf", pdf="tiled", page=page)
    assert paper in poppler("pdfinfo", path)
    assert pytest.approx((100, 100), abs=0.5) in [size_of(region) for region in enclosed(picture(path, 1))]
    names = [re.search(r"\b([A-Z])(\d)\b", text).groups() for text in pages_of(path)[1:]]
    assert names == [("A", "1"), ("B", "1"), ("B", "2")]

    width, height = (side * PIXELS_A_MM for side in tile)
    taped = np.full((2 * height, 2 * width), 255)
    for number, (row, column) in enumerate(names, 2):
        x, y = (int(column) - 1) * width, "BA".index(row) * height
        taped[y : y + height, x : x + width] = picture(path, number)[17 * PIXELS_A_MM :, 10 * PIXELS_A_MM :][
            :height, :width
        ]
    # Only the cut line is this dark: frames and the material's edge are grey.
    inside = ndimage.binary_fill_holes(ndimage.binary_dilation(taped < 90))
    regions, _ = ndimage.label(ndimage.binary_erosion(inside, iterations=2))
    assert is_ell(regions == np.bincount(regions.ravel())[1:].argmax() + 1)


def test_a_plans_ticket_adds_up_its_lays(tmp_path):
    lays = [Lay("lay-1.svg", one_piece(), 10, {"S": 1, "М": 2}), Lay("lay-2.svg", one_piece(width=500), 5)]
    (tmp_path / "plan.pdf").write_bytes(plan_ticket("order", lays, ["Saved 4 %."], Options(price=200)))
    first, second, third = pages_of(tmp_path / "plan.pdf")
    assert "2 5.100 15 42.2 % 1.377 1020.00" in first
    assert "1 lay-1.svg S × 1, М × 2 10 340 43.7 % 680.00" in first
    assert "Saved 4 %." in first
    assert ("Lay 1 of 2" in second, "Lay 2 of 2" in third) == (True, True)


def test_a_marker_of_several_lays_is_drawn_once(tmp_path):
    lays = [Lay("lay-1.svg", one_piece(), plies) for plies in (48, 48, 7)]
    (tmp_path / "plan.pdf").write_bytes(plan_ticket("order", lays, [], Options()))
    first, second = pages_of(tmp_path / "plan.pdf")
    assert first.count("lay-1.svg") == 3
    assert "Lays 1–3 of 3" in second and "103 35.020 103" in second
