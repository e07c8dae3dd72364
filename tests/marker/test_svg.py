from dataclasses import replace

import pytest
from lxml import etree
from svgelements import SVG, Text

import nest_core
from nest_core import InputError
from nest_core.model import Job, Layout, Piece, Sheet, Unplaced
from nest_core.model.affine import rectangle
from tests.markers import (
    FLAG_CURVE,
    PATTERN,
    Editor,
    assert_same_shapes,
    at,
    drawn_layout,
    outlines,
    read_back,
    rich_layout,
    seen,
    seen_on_material,
    written,
)

PAGE = 'width="210mm" height="150mm" viewBox="0 0 210 150"'


def words(path):
    return " ".join(etree.parse(str(path)).getroot().itertext())


@pytest.mark.parametrize("mirrored", [False, True])
def test_another_reader_sees_the_pieces_at_true_size_and_hand(tmp_path, mirrored):
    layout = drawn_layout(tmp_path, rotate="free", flip=True)
    first, *rest = layout.sheets[0].placements
    sheet = replace(layout.sheets[0], placements=(at(first.piece, 30, 30, 25, mirrored), *rest))
    layout = replace(layout, sheets=(sheet,))
    assert_same_shapes(seen_on_material(written(layout, tmp_path / "marker.svg")), outlines(layout))


def test_the_users_curves_colours_and_text_are_kept(tmp_path):
    edit = Editor(written(drawn_layout(tmp_path), tmp_path / "marker.svg"))
    assert edit.line(3).get("d") == FLAG_CURVE
    assert "stroke:#803300" in edit.line(3).get("style")
    assert (edit.line(3, "hole").get("r"), edit.line(3, "label").text) == ("6", "Верх")
    assert "fill:#e9c46a" in edit.line(2).get("style")


def test_a_gradient_comes_along(tmp_path):
    gradient = '<linearGradient id="shine"><stop stop-color="red"/></linearGradient></svg>'
    pattern = PATTERN.replace("fill:#e9c46a", "fill:url(#shine)").replace("</svg>", gradient)
    edit = Editor(written(drawn_layout(tmp_path, pattern), tmp_path / "marker.svg"))
    (found,) = edit.root.iterfind(".//{*}linearGradient")
    assert f"url(#{found.get('id')})" in edit.line(2).get("style")


def test_a_seam_in_the_outlines_own_path_stays_a_seam(tmp_path):
    seam = "M23,23 H120 C146,23 146,57 120,57 H47 V87 H23 Z"
    layout = drawn_layout(tmp_path, PATTERN.replace(FLAG_CURVE, f"{FLAG_CURVE} {seam}"))
    edit = Editor(written(layout, tmp_path / "marker.svg"))
    assert "C146" in edit.line(1, "sew").get("d")
    assert "C146" not in edit.line(1).get("d")


def test_the_material_and_the_figures_are_drawn(tmp_path):
    path = written(rich_layout(), tmp_path / "marker.svg", price=100)
    sizes = [(x1 - x0, y1 - y0) for x0, y0, x1, y1 in (one.bounds for one in seen(path, "data-raskroy-part", "edge"))]
    assert sizes == [pytest.approx(size, abs=0.01) for size in ((470, 400), (450, 320), (420, 297))]
    assert [len(seen(path, "data-raskroy-part", part)) for part in ("zone", "hole")] == [3, 1]
    for text in ("Length 450 mm, utilisation 34.4 %", "flaw", "grade 2", "fold", "Cost 160.29", "Not placed: card × 1"):
        assert text in words(path)


@pytest.mark.parametrize("suffix", [".svg", ".json", ".pdf"])
def test_a_name_is_only_text(tmp_path, suffix):
    piece = Piece('</text><script>"&amp;\x07{0}', rectangle(0, 0, 300, 100))
    job = Job((piece,))
    path = written(Layout(job, (Sheet.holding(job.stock[0], (at(piece, 5, 5),), 5),)), tmp_path / f"marker{suffix}")
    assert b"<script>" not in path.read_bytes() or suffix == ".json"
    if suffix != ".pdf":
        assert read_back(path).job.pieces == (piece,)


@pytest.mark.parametrize("suffix", [".svg", ".json", ".pdf"])
def test_a_layout_with_nothing_placed(tmp_path, suffix):
    piece = Piece("sail", rectangle(0, 0, 3000, 3000))
    path = written(Layout(Job((piece,)), (), (Unplaced(piece, 1, "Too wide."),)), tmp_path / f"marker{suffix}")
    assert path.read_bytes().startswith(b"%PDF") if suffix == ".pdf" else read_back(path).unplaced[0].piece == piece


@pytest.mark.parametrize(
    "page",
    [
        PAGE,
        'width="210mm" height="150mm" viewBox="-40 -25 210 150"',
        'width="420mm" height="300mm" viewBox="0 0 420 300"',
    ],
)
def test_into_the_drawing(tmp_path, page):
    layout = drawn_layout(tmp_path, PATTERN.replace(PAGE, page), sheet="500x400")
    path = written(layout, tmp_path / "out.svg", into_drawing=True)
    before, after = (etree.parse(str(one)).getroot() for one in (tmp_path / "pattern.svg", path))
    assert dict(before.attrib) == dict(after.attrib)
    assert etree.tostring(before.find("{*}g")) == etree.tostring(after.find("{*}g"))
    assert len(after.findall("{*}namedview/{*}page")) == 3
    assert_same_shapes(seen_on_material(path), outlines(layout))
    assert read_back(path).sheets == layout.sheets
    assert "utilisation 4.3 %" in words(path)
    assert str(tmp_path) not in words(path)


def test_the_drawings_style_sheet_does_not_move_the_markers_text(tmp_path):
    def anchors(pattern):
        path = written(drawn_layout(tmp_path, pattern), tmp_path / "out.svg", into_drawing=True)
        texts = [one for one in SVG.parse(str(path)).elements() if isinstance(one, Text) and "Gap" in (one.text or "")]
        return [(one.x, one.anchor) for one in texts]

    styled = PATTERN.replace("<g ", "<style>text { text-anchor: middle }</style><g ", 1)
    assert anchors(styled) == anchors(PATTERN) != []


def test_into_a_drawing_in_pixels(tmp_path):
    pattern = PATTERN.replace(PAGE, 'width="800" height="600"').replace('id="layer1"', 'transform="scale(3.779528)"')
    layout = drawn_layout(tmp_path, pattern)
    assert read_back(written(layout, tmp_path / "out.svg", into_drawing=True)).sheets == layout.sheets


def test_the_marker_lies_clear_of_what_is_drawn_off_the_page(tmp_path):
    pattern = PATTERN.replace("</svg>", '<image x="600" width="300" height="200"/></svg>')
    path = written(drawn_layout(tmp_path, pattern, select=["layer1"]), tmp_path / "out.svg", into_drawing=True)
    assert seen(path, "data-raskroy-part", "edge")[0].bounds[0] > 900


def test_of_two_markers_the_selected_or_the_topmost_is_read(tmp_path):
    first = drawn_layout(tmp_path)
    once = written(first, tmp_path / "once.svg", into_drawing=True)
    second = drawn_layout(tmp_path, width=700)
    twice = written(
        replace(second, job=replace(second.job, sources=(once,))), tmp_path / "twice.svg", into_drawing=True
    )
    assert read_back(twice).sheets == second.sheets
    assert read_back(twice).job.warnings == (
        "There are 2 markers, and the topmost is used. To use another, select it.",
    )
    chosen = read_back(twice, select=[Editor(once).piece(2).get("id")])
    assert (chosen.sheets, chosen.job.warnings) == (first.sheets, ())


def test_into_the_drawing_needs_one(tmp_path):
    with pytest.raises(InputError, match="needs an SVG drawing"):
        nest_core.write(rich_layout(), tmp_path / "out.svg", into_drawing=True)


@pytest.mark.parametrize(("head", "options"), [("", {"units": "mm"}), ("<title>OpenSCAD Model</title>", {})])
def test_a_marker_keeps_its_size_where_the_drawings_unit_was_not_stated(tmp_path, head, options):
    pattern = PATTERN.replace(f"{PAGE}>", f'width="210" height="150" viewBox="0 0 210 150">{head}')
    layout = drawn_layout(tmp_path, pattern, **options)
    edit = Editor(written(layout, tmp_path / "out.svg", into_drawing=True, **options))
    edit.root.set("{http://www.inkscape.org/namespaces/inkscape}version", "1.2.2")
    assert read_back(edit.saved()).sheets == layout.sheets
    edit.root.attrib.update({"width": "210mm", "height": "150mm"})
    assert read_back(edit.saved()).sheets == layout.sheets


def test_an_outline_joined_from_filled_halves_keeps_their_colour(tmp_path):
    halves = '"M20,20 H120 C150,20 150,60 120,60 M120,60 H50 V90 H20 V20" style="fill:#c08040"'
    layout = drawn_layout(tmp_path, PATTERN.replace(f'"{FLAG_CURVE}"', halves))
    assert "fill:#c08040" in Editor(written(layout, tmp_path / "marker.svg")).line(1).get("style")
