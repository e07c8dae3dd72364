"""Units, styles, selection, settings and artwork."""

import gzip
import shutil
import subprocess
import unicodedata
from dataclasses import fields

import numpy as np
import pytest
from PIL import Image

from nest_core.errors import InputError
from nest_core.formats.svg.values import matrix_text
from nest_core.model import StockKind
from nest_core.model.affine import bounds
from nest_core.rules.settings import Settings
from tests.formats.svg.drawings import circle, layer, path, read, read_file, rect, roles, said, size, sizes, svg, text

BOX = rect(0, 0, 360, 180)
OTHER = rect(500, 500, 50, 20)
ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 24.0.0, SVG Export Plug-In -->"


@pytest.mark.parametrize(
    ("head", "page", "width", "assumed"),
    [
        ("", 'width="100mm" height="100mm" viewBox="0 0 1000 1000"', 36, None),
        ("", 'width="10in" height="10in" viewBox="0,0,720,720"', 127, None),
        ("", 'width="720pt" height="720pt" viewBox="0 0 720 720"', 127, None),
        ("", 'width="20cm" viewBox="0 0 1000 500"', 72, None),
        ("", 'width="200mm" height="100mm" viewBox="0 0 1000 1000"', 36, None),
        (ILLUSTRATOR, 'width="100mm" height="100mm" viewBox="0 0 1000 1000"', 36, None),
        ("", 'width="500mm" height="500mm"', 95.25, "96 dpi"),
        ("", 'width="100%" height="100%" viewBox="0 0 900 900"', 95.25, "96 dpi"),
        ("", 'width="1800px" height="1800px" viewBox="0 0 900 900"', 190.5, "96 dpi"),
        ("", "", 95.25, "96 dpi"),
        ("", 'width="900" height="900" inkscape:version="0.48.4 r9939"', 101.6, "Inkscape 0.48"),
        ("", 'width="500mm" height="500mm" inkscape:version="0.91 r13725"', 101.6, "90 dpi"),
        ("", 'width="900" height="900" inkscape:version="0.92.4"', 95.25, "96 dpi"),
        (ILLUSTRATOR, 'viewBox="0 0 900 900"', 127, "Illustrator"),
        ("", 'id="Layer_1" data-name="Layer 1" viewBox="0 0 900 900"', 127, "72 dpi"),
        (ILLUSTRATOR, 'width="900" height="900" inkscape:version="1.2"', 95.25, "Inkscape 1.2"),
    ],
)
def test_scale(tmp_path, head, page, width, assumed):
    pattern = read_file(tmp_path, svg(BOX, page, head))
    assert size(pattern.pieces[0], 3) == (width, width / 2)
    assert assumed in said(pattern) if assumed else not pattern.warnings and "gives its scale" in pattern.notes[0]


def test_openscad_counts_in_millimetres(tmp_path):
    pattern = read(tmp_path, "<title>OpenSCAD Model</title>" + BOX, 'width="360" height="180" viewBox="0 0 360 180"')
    assert sizes(pattern) == [(360, 180)]


@pytest.mark.parametrize(("units", "width"), [("mm", 360), ("cm", 3600), ("pt", 127), ("px", 95.25)])
def test_the_units_option_overrides_the_file(tmp_path, units, width):
    pattern = read(tmp_path, BOX, 'width="9in" height="9in" viewBox="0 0 900 900"', units=units)
    assert size(pattern.pieces[0], 2)[0] == width


def test_a_size_that_is_hard_to_believe_is_reported(tmp_path):
    assert "the largest piece is 2.6 mm long" in said(read(tmp_path, rect(0, 0, 10, 4), ""))


@pytest.mark.parametrize(
    "hidden",
    [
        rect(0, 0, 90, 90, 'display="none"'),
        rect(0, 0, 90, 90, 'style="opacity:0.0"'),
        rect(0, 0, 90, 90, 'stroke="none"'),
        f'<g visibility="hidden">{BOX}</g>',
        f"<defs>{BOX}</defs><clipPath>{BOX}</clipPath><marker>{BOX}</marker><symbol>{BOX}</symbol>",
        '<style>g>.x { display: none !important }</style><g><circle r="9" class="x" style="display:inline"/></g>',
        '<style>@media screen { #x { display: none } }</style><circle r="9" id="x"/>',
        f'<g transform="scale(0)">{BOX}</g>',
        f'<g data-raskroy-marker="1">{BOX}</g>',
    ],
)
def test_what_does_not_show_is_not_read(tmp_path, hidden):
    assert sizes(read(tmp_path, hidden + OTHER)) == [(50, 20)]


def test_a_hidden_layer_is_named(tmp_path):
    pattern = read(tmp_path, layer("Size 38", BOX, 'style="display:none"') + OTHER)
    assert sizes(pattern) == [(50, 20)]
    assert "hidden layers were not read: Size 38" in said(pattern)


def test_a_clone_of_a_hidden_original_shows(tmp_path):
    body = '<g display="none"><rect id="a" width="50" height="20"/></g><use href="#a"/><use href="#a" x="60"/>'
    assert sizes(read(tmp_path, body)) == [(50, 20)] * 2


def test_illustrators_entities_and_switch(tmp_path):
    head = '<!DOCTYPE svg [<!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/"><!ENTITY st0 "display:none;">]>'
    body = f'<switch><foreignObject requiredExtensions="&ns_ai;"/><g>{BOX}<g style="&st0;">{OTHER}</g></g></switch>'
    assert sizes(read_file(tmp_path, svg(body, 'xmlns:i="&ns_ai;" viewBox="0 0 900 900"', head))) == [(127, 63.5)]


def test_all_pages_are_read_and_their_frames_left_out(tmp_path):
    pages = "".join(f'<inkscape:page x="{x}" y="0" width="210" height="297"/>' for x in (0, 220, 440))
    body = (
        rect(-9, -5, 210, 297)
        + rect(211, -5, 210, 297)
        + rect(431, -5, 210, 297)
        + rect(20, 20, 50, 60)
        + rect(250, 20, 70, 80)
    )
    page = 'width="210mm" height="297mm" viewBox="-9 -5 210 297"'
    assert sizes(read(tmp_path, f"<sodipodi:namedview>{pages}</sodipodi:namedview>{body}", page)) == [
        (50, 60),
        (70, 80),
    ]


def test_a_clipped_shape_is_read_as_it_shows(tmp_path):
    body = (
        f'<clipPath id="c">{rect(0, 0, 100, 500)}</clipPath><g clip-path="url(#c)">{BOX}{OTHER}{rect(0, 300, 9, 9)}</g>'
    )
    pattern = read(tmp_path, body)
    assert sizes(pattern) == [(9, 9), (100, 180)]
    assert "clipped" in said(pattern)


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: b'\n <?xml version="1.0" encoding="windows-1251"?>\r\n' + text.encode("cp1251"),
        lambda text: b'<?xml version="1.0" encoding="UTF-16"?>' + text.encode(),
        lambda text: unicodedata.normalize("NFD", text).encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace(' xmlns="http://www.w3.org/2000/svg"', "").encode(),
    ],
)
def test_encodings(tmp_path, encode):
    (piece,) = read_file(tmp_path, encode(svg(BOX + text(9, 20, "Крой верха"))), "выкройка.SVGZ").pieces
    assert (piece.name, size(piece)) == ("Крой верха", (360, 180))


def test_lines_of_text(tmp_path):
    kerned = '<tspan x="9" y="20">B</tspan><tspan x="12" y="20">ack</tspan><tspan x="9" dy="7">cut 2</tspan>'
    (piece,) = read(tmp_path, BOX + text(0, 0, kerned) + text(99, 99, "up", 'transform="rotate(-90 99 99)"')).pieces
    assert [(one.text, one.points[0], one.angle) for one in piece.features] == [
        ("Back", (9, 980), 0),
        ("cut 2", (9, 973), 0),
        ("up", (99, 901), 90),
    ]


def test_a_selected_outline_takes_along_what_is_drawn_in_it(tmp_path):
    body = rect(0, 0, 90, 90, 'id="a"') + layer("Holes", circle(9, 9, 2) + circle(510, 510, 2)) + OTHER
    (piece,) = read(tmp_path, body + rect(50, 50, 90, 90), select="a").pieces
    assert (size(piece), roles(piece), piece.source_ids) == ((90, 90), {"hole": 1}, ("a",))


def test_selecting_an_original_does_not_select_its_clones(tmp_path):
    body = rect(0, 0, 50, 20, 'id="a"') + '<use id="b" href="#a" x="60"/>'
    assert [bounds(read(tmp_path, body, select=one).pieces[0].outline)[0] for one in "ab"] == [0, 60]
    assert len(read(tmp_path, body, select="a").pieces) == 1
    with pytest.raises(InputError, match='no element with the id "c"'):
        read(tmp_path, body, select="c")


def test_settings_come_from_the_shape_and_its_groups(tmp_path):
    shape = rect(0, 0, 90, 90, 'data-raskroy-quantity="3" data-raskroy-size="M"')
    group = (
        f'<g data-raskroy-name="heel" data-raskroy-quantity="2" data-raskroy-pair="yes">{shape}{circle(9, 9, 2)}</g>'
    )
    (piece,) = read(tmp_path, group).pieces
    assert (piece.key, dict(piece.settings), len(piece.holes)) == (("heel", "M"), {"quantity": "3", "pair": "yes"}, 1)


def test_sizes(tmp_path):
    body = rect(0, 0, 80, 80, 'data-raskroy-size="S"') + rect(99, 0, 90, 90, 'data-raskroy-size="M"') + OTHER
    assert read(tmp_path, body).sizes == ("S", "M")
    assert sizes(read(tmp_path, body, size="m")) == [(50, 20), (90, 90)]
    with pytest.raises(InputError, match=r"no size XL\. Its sizes are: S, M"):
        read(tmp_path, body, size="XL")


def test_marked_stock(tmp_path):
    hide = path("M0 0h400v300H0zM20 20h9v9h-9z", 'data-raskroy-stock="hide" data-raskroy-name="calf"')
    zone = rect(380, 0, 50, 50, 'data-raskroy-stock="zone" data-raskroy-grade="2"')
    stray = circle(900, 900, 9, 'data-raskroy-stock="flaw"')
    pattern = read(tmp_path, hide + zone + stray + rect(100, 100, 50, 20, 'id="a"'), select="a")
    calf, roll = pattern.stock
    assert sizes(pattern) == [(50, 20)]
    assert (calf.name, calf.kind, calf.count, len(calf.holes), calf.zones[0].grade) == ("calf", StockKind.HIDE, 1, 1, 2)
    assert (roll.kind, len(roll.zones)) == (StockKind.ROLL, 1)
    assert read(tmp_path, hide).pieces == ()


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="rsvg-convert is not installed")
def test_artwork_renders_like_the_drawing(tmp_path):
    page = 'width="200mm" height="200mm" viewBox="0 0 400 400"'
    body = """<style>.a { fill: url(#g); stroke: blue; stroke-width: 4 } stop + stop { stop-color: lime }</style>
        <linearGradient id="s"><stop offset="0" stop-color="red"/><stop offset="1"/></linearGradient>
        <linearGradient id="g" xlink:href="#s"/>
        <defs><circle id="o" r="6" fill="white" transform="translate(30 30)"/></defs>
        <g transform="rotate(10) translate(40)" font-size="30">
          <path class="a" d="M0 0h200q50 60 0 120H0z"/>
          <text x="20" y="80" fill="navy">A<tspan fill="red">b</tspan>c</text>
        </g><use href="#o" x="60" y="20"/>
        <path fill="gold" d="M20 250h80v80H20zm150 0a40 50 0 1 0 90 0z"/>
        <rect x="80%" y="80%" width="10%" height="9mm"/>"""
    drawing = svg(body, page)
    pieces = read_file(tmp_path, drawing).pieces
    assert [art.svg.count("<path") for piece in pieces for art in piece.artwork] == [1, 1, 1, 1]
    assert "Q" in pieces[0].artwork[0].svg.upper()
    parts = "".join(
        f'<defs>{"".join(art.defs)}</defs><g transform="matrix(1 0 0 -1 0 200) {matrix_text(art.matrix)}">{art.svg}</g>'
        for piece in pieces
        for art in piece.artwork
    )
    copy = f'<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" viewBox="0 0 200 200">{parts}</svg>'
    images = []
    for source in (drawing, copy):
        command = ["rsvg-convert", "-w", "400", "-b", "white", "-o", tmp_path / "out.png"]
        subprocess.run(command, input=source.encode(), check=True)
        images.append(np.asarray(Image.open(tmp_path / "out.png").convert("RGB"), dtype=int))
    assert (images[0] < 200).any(axis=2).mean() > 0.15
    assert (np.abs(images[0] - images[1]) > 40).any(axis=2).mean() < 0.001


def test_artwork_carries_no_script_and_no_outside_link(tmp_path):
    words = '<a href="https://example.org/">x</a><script>alert(1)</script>'
    body = rect(0, 0, 90, 90, 'onclick="alert(1)" fill="url(other.svg#g)"') + text(9, 20, words)
    (art,) = read(tmp_path, body).pieces[0].artwork
    assert not any(word in art.svg for word in ("alert", "example.org", "other.svg"))


def test_a_placed_image_is_left_to_the_tracer(tmp_path):
    image = '<image id="scan" width="90" height="90" href="scan.png"/>'
    assert "Trace them first" in said(read(tmp_path, image + OTHER))
    chosen = read(tmp_path, image + OTHER, select="scan")
    assert (chosen.pieces, chosen.warnings, chosen.notes) == ((), (), ())
    assert not read(tmp_path, image.replace("id=", 'data-raskroy-role="ignore" id=') + OTHER).warnings


def test_every_piece_setting_is_read_from_its_attribute(tmp_path):
    names = {setting.name for setting in fields(Settings)} - {"cut_from"}
    [piece] = read(tmp_path, rect(0, 0, 90, 50, " ".join(f'data-raskroy-{name}="1"' for name in names))).pieces
    assert set(dict(piece.settings)) == names
