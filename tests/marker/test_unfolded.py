"""An unfolded piece on a marker: the user's curves, on both sides of a fold that is not cut."""

import shutil
import subprocess

import pytest
import shapely
from lxml import etree

import nest_core
from nest_core.marker import open_marker
from nest_core.marker.svg import tags
from nest_core.options import Options
from tests.rules.makers import drawing

INSIDE = '<circle cx="80" cy="200" r="12"/><text x="30" y="150" font-size="12" fill="black">Cut 1</text>'
HALVES = {
    "one path": ('<path d="M10 60 C50 60 70 40 70 10 L120 30 A90 70 20 0 0 170 120 Q150 200 160 300 H10Z"/>', "left"),
    "fragments": (
        '<path d="M70 10 C70 40 50 60 10 60"/><path d="M70 10 L120 30 A90 70 20 0 0 170 120"/>'
        '<path transform="scale(2 1)" d="M85 120 Q75 200 80 300 H5"/><path d="M10 60V300"/>',
        "left",
    ),
    "quarter": ('<path d="M10 60 A50 50 0 0 0 60 10 H310 A300 300 0 0 1 10 310Z"/>', "left+top"),
}


def marker_of(kind, folder):
    body, fold = HALVES[kind]
    job = nest_core.read(drawing(folder / "half.svg", body + INSIDE), piece=f"*:fold={fold}", method="quadratic")
    layout = nest_core.nest(job)
    return layout, nest_core.write(layout, folder / "marker.svg")[0]


def assert_is_the_same(path, layout):
    again = open_marker(path, Options())[0].layout
    assert (nest_core.verify(again), again.job.pieces) == ([], layout.job.pieces)
    assert again.sheets[0].placements == layout.sheets[0].placements


@pytest.mark.parametrize(("kind", "curves", "holes"), [("one path", 6, 2), ("fragments", 6, 2), ("quarter", 4, 5)])
def test_the_marker_has_the_curves_of_both_halves_and_one_text(tmp_path, kind, curves, holes):
    layout, path = marker_of(kind, tmp_path)
    drawn = [(one.get(tags.ROLE), one) for one in etree.parse(path).iter(etree.Element) if one.get(tags.ROLE)]
    (outline,) = (one.get("d") for role, one in drawn if role == tags.OUTLINE)
    assert outline.count("C") + outline.count("A") == curves
    assert outline.count("L") <= 5
    roles = [role for role, _ in drawn]
    assert (roles.count("hole"), roles.count("label"), roles.count(tags.IGNORE)) == (holes, 1, 0)
    assert_is_the_same(path, layout)
    (whole,) = nest_core.read(path).pieces
    assert shapely.Polygon(whole.outline).equals(shapely.Polygon(layout.job.pieces[0].outline))


@pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
@pytest.mark.parametrize("kind", ["one path", "quarter"])
def test_it_reads_back_after_inkscape_has_moved_and_saved_it(tmp_path, kind):
    layout, path = marker_of(kind, tmp_path)
    actions = f"select-by-selector:[{tags.ROLE}];transform-translate:7,3;transform-translate:-7,-3"
    saved = tmp_path / "saved.svg"
    subprocess.run(["inkscape", f"--actions={actions}", "-o", saved, path], check=True, capture_output=True)
    assert_is_the_same(saved, layout)
