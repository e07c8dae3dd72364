"""Real Inkscape, driven by its own actions."""

import json
import shutil
import subprocess

import pytest
from shapely import Polygon

from tests.hosts import tiled_pdf
from tests.hosts.inkscape.drawings import (
    AREAS,
    EXAMPLE,
    cut_areas,
    find,
    layout_in,
    markers,
    names,
    with_image,
    with_shapes,
)
from tests.hosts.support import need
from tests.support import raskroy

QUICK = {"time": 0.5, "threads": 1}


def pieces_of(path):
    return json.loads(raskroy("pieces", path, "--json").stdout)["pieces"]


def areas_of(pieces):
    return sorted((Polygon(piece["outline"]).area for piece in pieces), reverse=True)


def test_the_example_goes_from_a_placed_image_to_a_cut_file_and_a_ticket(inkscape, drawing):
    need("hp2xx", "pdftotext")
    drawing.write_text(with_image())
    inkscape.fill_in(nest={"copies": 4, "width": 400, **QUICK})
    result = inkscape.batch(drawing, "select-by-id:scan", ".nest", ".export", ".ticket")

    pieces = pieces_of(EXAMPLE)
    assert len(names(layout_in(result))) == 4 * len(pieces)
    assert "dpi, from the file" in "".join(markers(result)[0].itertext())
    assert find(result, "//*[@id='scan']")
    expected = sorted(areas_of(pieces) * 4, reverse=True)
    assert cut_areas(drawing.with_suffix(".plt"))[: len(expected)] == pytest.approx(expected, rel=0.01)
    ticket = subprocess.run(["pdftotext", drawing.with_suffix(".pdf"), "-"], capture_output=True, text=True, check=True)
    assert pieces[0]["name"] in ticket.stdout


def test_the_selection_is_nested_by_its_settings_and_the_originals_stay(inkscape, drawing):
    inkscape.fill_in(
        piece={"name": "верх & <co>", "quantity": 2, "pair": "yes", "rotate": "none"},
        role={"role": "hole"},
        nest={"gap": 7.5, "width": 420, **QUICK},
    )
    steps = ["select-by-id:eyelet", ".role", "select-clear", "select-by-id:upper", ".piece"]
    result = inkscape.batch(drawing, *steps, "select-by-id:upper,sole", ".nest")

    layout = layout_in(result)
    [sheet] = layout.sheets
    assert (layout.job.gap, sheet.stock.width) == (7.5, 420)
    assert names(layout) == ["sole", *["верх & <co>"] * 4]
    assert sum(placement.mirrored for placement in sheet.placements) == 2
    assert [len(piece.holes) for piece in layout.job.pieces if piece.name == "sole"] == [1]
    assert find(result, "//*[@id='pattern']/*[@id='upper']/@d") == find(drawing, "//*[@id='upper']/@d")


def test_sheets_become_pages_and_a_second_run_leaves_the_first_marker_out(inkscape, drawing):
    inkscape.fill_in(nest={"sheet": "160x130", "copies": 2, **QUICK})
    result = inkscape.batch(drawing, ".nest", ".nest")
    layout = layout_in(result)
    assert len(markers(result)) == 2
    assert names(layout) == sorted(list(AREAS) * 2)
    pages = [(float(page.get("width")), float(page.get("height"))) for page in find(result, "//*[local-name()='page']")]
    assert len(layout.sheets) > 1
    assert pages[0] == pytest.approx((960, 960))
    # Each page holds its sheet and a caption.
    assert all(160 < width * 25.4 / 96 < 200 and 130 < height * 25.4 / 96 < 200 for width, height in pages[1:])
    assert len(pages) == 1 + len(find(result, "//*[@data-raskroy-sheet]"))


def test_a_marked_hide_replaces_the_roll(inkscape, drawing):
    flaw = '<circle cx="100" cy="400" r="30" data-raskroy-stock="flaw"/>'
    drawing.write_text(with_shapes('<ellipse id="calf" cx="200" cy="450" rx="220" ry="150"/>' + flaw))
    inkscape.fill_in(material={"stock": "hide", "name": "calf 7"}, nest={"width": 900, **QUICK})
    layout = layout_in(inkscape.batch(drawing, "select-by-id:calf", ".material", ".nest"))
    assert [(sheet.stock.name, len(sheet.stock.zones)) for sheet in layout.sheets] == [("calf 7", 1)]
    assert names(layout) == sorted(AREAS)


def test_a_linked_image_is_traced_at_true_size(inkscape, drawing):
    (drawing.parent / "мои сканы").mkdir()
    shutil.copy(EXAMPLE, drawing.parent / "мои сканы/boot 1.jpg")
    drawing.write_text(with_image("мои сканы/boot%201.jpg"), encoding="utf-8")
    inkscape.fill_in()
    result = inkscape.batch(drawing, "select-by-id:scan", ".trace")
    assert areas_of(pieces_of(result)) == pytest.approx(areas_of(pieces_of(EXAMPLE)), rel=0.002)


def test_a_tiled_layered_pdf_is_brought_in_in_the_chosen_size_and_nested(inkscape, drawing):
    drawing.write_text(with_shapes("").replace('<g id="pattern"', '<g style="display:none" id="pattern"'))
    pdf = tiled_pdf.write(drawing.with_name("сапог.pdf"))
    inkscape.fill_in(trace={"file": pdf, "size": "M", "tile-columns": tiled_pdf.COLUMNS}, nest=QUICK)
    result = inkscape.batch(drawing, ".trace", ".nest")
    assert find(result, "//*[@*[local-name()='label']='Pieces of сапог.pdf (M)']")
    layout = layout_in(result)
    assert [name.lower() for name in names(layout)] == ["strap", "upper"]
    areas = sorted((piece.area for piece in layout.job.pieces), reverse=True)
    assert areas == pytest.approx(tiled_pdf.areas("M"), rel=0.001)


def test_check_draws_a_hand_made_overlap_and_clears_it_once_mended(inkscape, nested):
    inkscape.fill_in()
    copy = find(nested, "//*[@data-raskroy-copy]/@id")[0]
    duplicate = [f"select-by-id:{copy}", "duplicate", "transform-translate:20,20", ".check"]
    assert "overlap" in inkscape.batch(nested, *duplicate).read_text(encoding="utf-8")
    assert "overlap" not in inkscape.batch(nested, *duplicate, "delete", ".check").read_text(encoding="utf-8")


def test_save_a_copy_writes_the_cut_file(inkscape, nested):
    need("hp2xx")
    inkscape.fill_in()
    target = nested.with_name("copy.plt")
    with inkscape.started(nested, "--export-extension=org.raskroy.ark1500", f"--export-filename={target}") as process:
        process.wait(120)
    assert cut_areas(target)[:6] == pytest.approx(sorted([*AREAS.values()] * 2, reverse=True), rel=0.005)
