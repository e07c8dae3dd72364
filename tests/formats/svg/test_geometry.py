"""Shapes, transforms and clones, against readers that are not ours."""

import random
import shutil
import subprocess

import pytest
import shapely
from lxml import etree

from nest_core.formats.svg.document import SHAPES, Document
from nest_core.formats.svg.paths import parse_path
from nest_core.formats.svg.shapes import lines_of
from nest_core.geometry.flatten import FLATNESS
from nest_core.model import Affine
from nest_core.model.affine import bounds
from tests.formats.svg.drawings import circle, path, read, rect, svg
from tests.support import public_file

needs_inkscape = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")

EVERYTHING = """
<style>.gone { display: none } #kept.gone { display: inline }</style>
<defs><path id="leaf" d="M0 0q20-30 40 0t40 0z"/>
  <symbol id="tag" viewBox="0 0 10 20"><rect width="10" height="20"/></symbol>
  <g id="pair"><use xlink:href="#leaf"/><use xlink:href="#leaf" y="50"/></g></defs>
<rect id="rounded" x="10" y="10" width="80" height="40" rx="15" transform="rotate(30 50 30)"/>
<rect id="units" x="10%" y="1in" width="20mm" height="5%"/>
<circle id="skewed" cx="200" cy="50" r="30" transform="skewX(25)"/>
<ellipse id="oval" cx="300" cy="50" rx="40" ry="15" transform="matrix(.8 .3 -.2 1.1 5 6)"/>
<polygon id="polygon" points="400,10 450,30 420,80"/>
<polyline id="polyline" points="500 10,550 30,520 80"/>
<line id="line" x1="5" y1="300" x2="80" y2="340"/>
<path id="arcs" d="M100 200a30 15 20 1010 20A5 5 0 0 1 160 260z"/>
<path id="smooth" d="m200,200c10-40 50-40 60,0s50 40 60 0v50h-120zl-20-9-5 30"/>
<path id="compact" d="M400 200l.5.5-1e1 4E1+60-.25z"/>
<g transform="translate(50,400) scale(2,-1)"><g transform="rotate(-40)"><path id="nested" d="M0 0h50v20z"/></g></g>
<svg x="300" y="400" width="200" height="100" viewBox="0 0 10 10"><rect id="meet" width="10" height="10"/></svg>
<svg x="600" y="400" width="200" height="100" viewBox="5 5 10 10" preserveAspectRatio="none">
  <rect id="stretched" x="6" y="6" width="5" height="5"/></svg>
<use id="clone" xlink:href="#leaf" x="20" y="600" transform="scale(1.2)"/>
<use id="symbol" xlink:href="#tag" x="300" y="600" width="50" height="100"/>
<use id="clones" xlink:href="#pair" transform="translate(500 700) rotate(15)"/>
<rect id="kept" class="gone" x="800" y="800" width="30" height="30"/>
"""


def our_boxes(file):
    """As Inkscape gives them: x, y, width and height from the page's upper left corner, here in millimetres."""
    document, points = Document(file), {}
    for node in document.walk():
        if node.tag in SHAPES:
            clones = [one for one in node.lineage() if one.tag == "use"]
            found = points.setdefault((clones[-1] if clones else node).element.get("id"), [])
            found += [point for line in lines_of(document, node) for point in line.points]
    page_top = bounds(document.scale.pages[0])[3]
    boxes = {name: bounds(found) for name, found in points.items() if name and len(set(found)) > 1}
    return {
        name: (left, page_top - top, right - left, top - bottom) for name, (left, bottom, right, top) in boxes.items()
    }


def inkscape_boxes(file, folder, dpi=96):
    """Of a copy without strokes and markers, which Inkscape would count in."""
    document = Document(file)
    etree.strip_elements(document.root, "{*}marker")
    for element in document.root.iter("{*}*"):
        element.set("style", element.get("style", "") + ";stroke:none !important;fill:black")
    copy = folder / "bare.svg"
    document.root.getroottree().write(copy)
    command = ["inkscape", "--query-all", "--convert-dpi-method=none", copy]
    rows = [row.split(",") for row in subprocess.run(command, capture_output=True, text=True).stdout.splitlines()]
    return {row[0]: tuple(float(value) * 25.4 / dpi for value in row[1:]) for row in rows if len(row) == 5}


@needs_inkscape
def test_every_kind_of_shape_lies_where_inkscape_has_it(tmp_path):
    file = tmp_path / "all.svg"
    file.write_text(svg(EVERYTHING, 'width="50cm" height="50cm" viewBox="-10 -20 1000 1000"'))
    ours, theirs = our_boxes(file), inkscape_boxes(file, tmp_path)
    assert len(ours) == 17
    for name, box in ours.items():
        assert box == pytest.approx(theirs[name], abs=0.05), name


@needs_inkscape
@pytest.mark.parametrize(
    ("name", "dpi"), [("ink13_harness_overlapping", 96), ("freesewing_aaron", 96), ("ink048_leather_notebook", 90)]
)
def test_public_files_measure_as_in_inkscape(tmp_path, name, dpi):
    file = public_file(f"patterns/{name}.svg")
    ours, theirs = our_boxes(file), inkscape_boxes(file, tmp_path, dpi)
    assert len(ours) > 15
    for identifier, box in ours.items():
        assert box[2:] == pytest.approx(theirs[identifier][2:], abs=0.05), identifier


@pytest.mark.parametrize("seed", range(25))
def test_random_paths_follow_svgelements(seed):
    svgelements = pytest.importorskip("svgelements")
    rng, data = random.Random(seed), "M5 5"
    for letter in rng.choices("LlHhVvCcSsQqTtAa", k=8):
        count = {"l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 2}[letter.lower()]
        values = [round(rng.uniform(-90, 90), 2) for _ in range(count)]
        if letter in "Aa":
            values[:0] = rng.randint(5, 90), rng.randint(5, 90), rng.randint(0, 359), *rng.choices((0, 1), k=2)
        # svgelements lets S continue a quadratic and T a cubic, which the standard does not.
        data += "l1 1" * _is_mixed(data, letter)
        data += letter + " ".join(map(str, values))
    (subpath,) = parse_path(data)
    ours = shapely.LineString([subpath.start, *(p for step in subpath.flattened(Affine(), FLATNESS) for p in step)])
    truth = [tuple(segment.point(n / 40)) for segment in svgelements.Path(data)[1:] for n in range(41)]
    assert shapely.distance(shapely.points(truth), ours).max() <= FLATNESS
    assert ours.length == pytest.approx(shapely.LineString(truth).length, rel=0.01)


def _is_mixed(data, letter):
    previous = next(one for one in reversed(data.lower()) if one.isalpha())
    return previous in {"s": "qt", "t": "cs"}.get(letter.lower(), "")


def test_y_points_up_from_the_foot_of_the_page_and_nothing_is_mirrored(tmp_path):
    (piece,) = read(tmp_path, path("M10 20h30v5H15v40h-5z")).pieces
    assert piece.outline == ((10, 980), (40, 980), (40, 975), (15, 975), (15, 935), (10, 935))


def test_only_curves_have_a_tolerance(tmp_path):
    box, disc, straight = read(tmp_path, rect(0, 0, 9, 9) + circle(99, 99, 50) + path("M200 0c0 0 9 0 9 0v9z")).pieces
    assert (box.tolerance, disc.tolerance, straight.tolerance) == (0, FLATNESS, 0)


def test_a_piece_that_will_be_enlarged_is_flattened_finer(tmp_path):
    (piece,) = read(tmp_path, circle(0, 1000, 50, 'data-raskroy-scale="2"'), scale="400%").pieces
    assert piece.tolerance * 8 == pytest.approx(FLATNESS)
    assert 50 - shapely.LinearRing(piece.outline).distance(shapely.Point(0, 0)) <= piece.tolerance
