"""What one page draws: forms, clips, units, paint, text and layers."""

import json
import re

import pikepdf
import pytest
import shapely
from pikepdf import Dictionary, Name
from PIL import Image
from reportlab.lib.utils import ImageReader

from nest_core.errors import InputError
from nest_core.printing.fonts import font
from tests.formats.pdf import sheets
from tests.formats.pdf.sheets import extents, faults, pages, pattern, raw, read, write
from tests.support import raskroy

WEDGE = "20 20 m 120 20 l 20 70 l h S"


def form(pdf, content, **entries):
    return pdf.make_stream(content.encode(), Subtype=Name.Form, **{"BBox": [-900, -900, 900, 900], **entries})


def roles(piece):
    return sorted(str(feature.role) for feature in piece.features)


@pytest.mark.parametrize(("turn", "size"), [(0, (100, 50)), (90, (50, 100)), (180, (100, 50)), (-90, (50, 100))])
def test_a_turned_page_is_read_as_it_shows_and_never_mirrored(tmp_path, turn, size):
    found = read(raw(tmp_path / "p.pdf", WEDGE, (300, 200), Rotate=turn))
    shown = shapely.affinity.rotate(shapely.Polygon([(20, 20), (120, 20), (20, 70)]), -turn)
    assert extents(found) == [size]
    own = sheets.at_origin(shapely.Polygon(found.pieces[0].outline))
    assert own.symmetric_difference(sheets.at_origin(shown)).area < 0.1


def test_the_user_unit_scales_the_page(tmp_path):
    assert extents(read(raw(tmp_path / "p.ai", WEDGE, UserUnit=10))) == [(1000, 500)]


def test_forms_in_forms_with_their_matrices(tmp_path):
    def resources(pdf):
        inner = form(pdf, WEDGE, Matrix=[2, 0, 0, 1, 0, 0])
        return {"XObject": {"/A": form(pdf, "/B Do 1 0 0 1 0 100 cm /B Do", Resources={"/XObject": {"/B": inner}})}}

    found = read(raw(tmp_path / "p.pdf", "/A Do 0 1 -1 0 590 200 cm /A Do", resources=resources))
    assert extents(found) == [(50, 200), (50, 200), (200, 50), (200, 50)]


def test_a_clip_shapes_a_fill_and_hides_what_lies_outside(tmp_path):
    content = "q 200 200 m 300 200 l 200 260 l h W n 0.7 g 150 150 300 300 re f 400 400 50 50 re S Q"
    [piece] = read(raw(tmp_path / "p.pdf", content)).pieces
    assert shapely.Polygon(piece.outline).area == pytest.approx(3000, abs=1)


def test_white_paint_hides_a_line_but_a_white_label_does_not(tmp_path):
    hidden = "100 100 200 200 re S 1 g 50 50 300 120 re f 90 170.2 m 310 170.2 l S"
    label = "1 g 180 295 30 10 re f 0 g BT /F 5 Tf 183 298 Td (Top) Tj ET"
    assert extents(read(raw(tmp_path / "p.pdf", f"{hidden} {label}"))) == [(200, 129.8)]


def test_a_dashed_line_inside_is_never_cut(tmp_path):
    content = "20 20 200 150 re S [2 1] 0 d 30 30 180 130 re S 80 80 30 30 re S"
    assert roles(read(raw(tmp_path / "p.pdf", content)).pieces[0]) == ["mark", "sew"]


def test_small_gaps_are_closed_and_named_but_a_wide_one_is_a_question(tmp_path):
    def gapped(gap):
        content = f"20 20 m 220 20 l S 220 {20 + gap} m 220 120 l 20 150 l 20 21 l S 300 20 90 90 re S"
        return read(raw(tmp_path / "p.pdf", content))

    assert extents(gapped(2.4)) == [(90, 90), (200, 130)]
    assert "2.4 mm at (220, 21)" in " ".join(gapped(2.4).warnings)
    assert extents(gapped(6)) == [(90, 90)]
    assert "is open" in gapped(6).questions[0].text


def test_a_dotted_guide_closes_nothing(tmp_path):
    dots = " ".join(f"{x} 150 m {x + 0.2} 150 l S" for x in range(22, 220, 5))
    content = f"20 150 m 20 20 l 220 20 l S 220 20 m 220 150 l 120 80 l 20 150 l S {dots}"
    [piece] = read(raw(tmp_path / "p.pdf", content)).pieces
    assert shapely.Polygon(piece.outline).area == pytest.approx(200 * 130 - 100 * 70)
    assert set(roles(piece)) <= {"mark"}


def test_logos_rulers_and_photos_are_no_pieces(tmp_path):
    def draw(canvas):
        canvas.rect(20, 20, 100, 150)
        canvas.circle(170, 270, 12, stroke=0, fill=1)
        for tick in range(10):
            canvas.rect(140, 20 + 10 * tick, 5, 1, stroke=0, fill=1)
        canvas.drawImage(ImageReader(Image.new("L", (8, 8), 90)), 20, 190, 80, 60)
        canvas.rect(18, 188, 84, 64)

    assert extents(read(pages(tmp_path / "p.pdf", draw))) == [(100, 150)]


def test_turned_and_russian_text_names_and_counts_a_piece(tmp_path):
    def draw(canvas):
        canvas.rect(20, 20, 100, 200)
        canvas.rotate(90)
        canvas.setFont(font(), 8)
        canvas.drawString(60, -60, "Полочка <b>&")
        write(canvas, 60, -80, "Cut 2", 5)

    [piece] = json.loads(raskroy("pieces", pages(tmp_path / "p.pdf", draw), "--json").stdout)["pieces"]
    assert (piece["name"], piece["quantity"]) == ("Полочка <b>&", 2)


def test_curves_stay_curves_in_the_marker_and_in_the_traced_drawing(tmp_path):
    drawn = pattern(1, 400, 300, 2, 1)
    path = pages(tmp_path / "p.pdf", lambda canvas: sheets.draw_whole(canvas, drawn), size=(420, 300))
    assert raskroy("nest", path, "--width", 600, "--work", 1, "-o", tmp_path / "m.svg").returncode == 0
    assert raskroy("check", tmp_path / "m.svg").returncode == 0
    assert raskroy("trace", path, "-o", tmp_path / "t.svg").returncode == 0
    for name in ("m.svg", "t.svg"):
        assert len(re.findall(r' d="M[^"]*C[^"]*C', (tmp_path / name).read_text("utf-8"))) >= 2
    assert faults(read(tmp_path / "t.svg"), drawn) == []


def layered(path, layers, off=(), on_forms=False):
    """`layers` gives each one's commands."""

    def resources(pdf):
        groups = {name: pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in layers}
        pdf.Root.OCProperties = Dictionary(OCGs=list(groups.values()), D={"/OFF": [groups[name] for name in off]})
        if on_forms:
            return {"XObject": {f"/L{n}": form(pdf, layers[name], OC=groups[name]) for n, name in enumerate(layers)}}
        return {"Properties": {f"/L{n}": group for n, group in enumerate(groups.values())}}

    parts = (f"/L{n} Do" if on_forms else f"/OC /L{n} BDC q {own} Q EMC" for n, own in enumerate(layers.values()))
    return raw(path, " ".join(parts), resources=resources)


def graded(step):
    pen = f"[{step + 1} 1] 0 d {step / 3} 0 1 RG"
    return f"{pen} 50 50 m {200 + 10 * step} 50 l {190 + 10 * step} {300 + 8 * step} l 50 280 l s"


COMMON = "BT /F 8 Tf 90 150 Td (Front) Tj ET 400 50 80 60 re S"


@pytest.mark.parametrize("on_forms", [False, True])
@pytest.mark.parametrize(
    ("names", "typed"),
    [
        (["S", "M", "L"], "m"),
        (["Size 0", "Size 2", "Size 4"], "2"),
        (["0", "1", "2"], "1"),
        (["86-92", "98-104", "110-116"], "98-104"),
        (["Layer 1", "Layer 2", "Layer 3"], "Layer 2"),
        (["Size 10", "Plus 1X", "Size 14"], "1X"),
    ],
)
def test_a_size_is_its_layer_and_the_common_one_even_if_hidden(tmp_path, names, typed, on_forms):
    layers = {"All": COMMON, **{name: graded(step) for step, name in enumerate(names)}}
    path = layered(tmp_path / "p.pdf", layers, names[1:], on_forms)
    found = read(path, size=(typed,))
    assert extents(found) == [(80, 60), (160, 258)]
    assert {piece.name for piece in found.pieces if piece.size} == {"Front"}
    [question] = read(path).questions
    assert (question.about, len(question.answers), len(found.sizes)) == ("size", 4, 3)


def test_a_size_that_is_not_there_is_refused_with_those_that_are(tmp_path):
    path = layered(tmp_path / "p.pdf", {"S": graded(0), "M": graded(1)})
    with pytest.raises(InputError, match=r"no size XL\. Its sizes are: S, M"):
        read(path, size=("XL",))


def test_a_hidden_layer_that_is_no_size_is_listed_and_can_be_named(tmp_path):
    layers = {"Pattern": WEDGE, "Extra pocket": "1 g 0 0 200 200 re f 300 300 90 90 re S"}
    path = layered(tmp_path / "p.pdf", layers, ["Extra pocket"])
    assert extents(read(path)) == [(100, 50)]
    assert "hidden layers were not read: Extra pocket" in read(path).warnings[0]
    assert extents(read(path, role=("Extra pocket=outline",))) == [(90, 90), (100, 50)]


def test_a_seam_line_on_a_layer_of_its_own_is_no_size(tmp_path):
    found = read(layered(tmp_path / "p.pdf", {"Layer 1": "50 50 200 300 re S", "Layer 2": "60 60 180 280 re S"}))
    assert (extents(found), found.sizes) == ([(200, 300)], ())


def test_sizes_by_a_legend_of_dashes(tmp_path):
    keys = (f"q [{n + 1} 1] 0 d {n / 3} 0 1 RG 400 {500 - 15 * n} m 430 {500 - 15 * n} l S Q" for n in range(3))
    names = (f"BT /F 5 Tf 433 {499 - 15 * n} Td (Size {36 + 2 * n}) Tj ET" for n in range(3))
    content = " ".join([*keys, *names, *(f"q {graded(step)} Q" for step in range(3))])
    assert extents(read(raw(tmp_path / "p.pdf", content), size=("38",))) == [(160, 258)]


def test_sizes_on_sheets_of_their_own(tmp_path):
    def sheet(name, width):
        return lambda canvas: (canvas.rect(20, 20, width, 150), write(canvas, 20, 270, f"Size {name}"))

    path = pages(tmp_path / "p.pdf", sheet("S", 100), sheet("L", 120))
    assert extents(read(path, size=("L",))) == [(120, 150)]
    assert read(path).questions[0].about == "size"


def test_a_half_piece_is_closed_by_the_fold_of_its_neighbour(tmp_path):
    content = (
        "250 50 m 80 50 l 110 350 l 250 330 l s 250 50 m 420 50 l 390 340 l 250 300 l S "
        "BT /F 8 Tf 150 200 Td (Back) Tj 150 0 Td (Front) Tj ET 1 0 0 rg 300 100 m 305 100 l 302 105 l f"
    )
    found = read(raw(tmp_path / "p.pdf", content))
    assert roles(found.pieces[1]) == ["label", "mark"]
    assert (extents(found), [piece.name for piece in found.pieces]) == ([(170, 290), (170, 300)], ["Back", "Front"])


def test_a_file_that_opens_without_a_password_is_read_and_any_other_refused(tmp_path):
    with pikepdf.open(raw(tmp_path / "p.pdf", WEDGE)) as pdf:
        pdf.save(tmp_path / "open.pdf", encryption=pikepdf.Encryption(owner="maker", user=""))
        pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(owner="maker", user="buyer"))
    assert extents(read(tmp_path / "open.pdf")) == [(100, 50)]
    with pytest.raises(InputError, match=r"locked\.pdf needs a password"):
        read(tmp_path / "locked.pdf")
