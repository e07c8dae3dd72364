"""Real Inkscape edits a marker in the user's drawing, and the cut file has to be what Inkscape then shows."""

import math
import os
import subprocess

import pytest

import nest_core
from nest_core import CheckError
from nest_core.formats.svg.document import Document
from nest_core.model.affine import bounds
from nest_core.nesting.quadratic import first_layout
from tests.hosts.support import need
from tests.markers import (
    Editor,
    assert_same_shapes,
    cut_outlines,
    drawn_layout,
    outlines,
    read_back,
    seen_on_material,
    written,
)

MM = 96 / 25.4
"""Inkscape's actions count in pixels."""


def run_inkscape(drawing, actions):
    edited = drawing.with_name("edited.svg")
    command = ["inkscape", drawing, f"--actions={actions};export-filename:{edited};export-do"]
    environment = os.environ | {"INKSCAPE_PROFILE_DIR": str(drawing.with_name("profile"))}
    subprocess.run(command, env=environment, capture_output=True, timeout=120, check=True)
    return edited


@pytest.fixture
def after(tmp_path):
    """Runs actions on a drawing with a marker of two sheets. {1} to {4} are its pieces and {0} is its layer."""
    need("inkscape")
    layout = drawn_layout(tmp_path, sheet="500x400")
    edit = Editor(written(layout, tmp_path / "drawing.svg", into_drawing=True))
    ids = [edit.layer.get("id"), *(edit.piece(number).get("id") for number in range(1, 5))]

    def run(actions):
        return run_inkscape(edit.path, actions.format(*ids))

    run.layout = layout
    return run


def cut(layout, folder):
    files = nest_core.write(layout, folder / "cut.plt")
    return [shape for path in files for shape in cut_outlines(path)]


@pytest.mark.parametrize(
    "actions",
    [
        "export-plain-svg",
        "select-by-id:{1};page-fit-to-selection",
        "unlock-all;select-all:all;selection-ungroup;selection-ungroup;selection-ungroup",
        "select-by-id:{0};transform-translate:300,200;object-rotate-90-cw",
        "select-by-selector:#{1} > path, #{1} > circle;path-combine",
        "select-by-selector:#{2} > rect;object-to-path",
    ],
)
def test_what_changes_no_piece_changes_no_cut(after, actions):
    layout = read_back(after(actions))
    assert (layout.sheets, layout.job.warnings) == (after.layout.sheets, ())


@pytest.mark.parametrize(
    ("actions", "counts", "warning"),
    [
        ("select-by-id:{1};transform-translate:70,-40", [2, 2], ""),
        ("select-by-id:{1};transform-rotate:180", [2, 2], ""),
        ("select-by-id:{3};selection-ungroup;transform-rotate:180;transform-translate:9,-30", [2, 2], ""),
        (f"select-by-id:{{2}};transform-translate:{560 * MM},0", [1, 3], ""),
        ("select-by-id:{1};transform-scale:1.1", [2, 2], "flag was 122.5 × 70.0 mm and is now"),
        ("select-by-selector:#{1} > path;path-simplify", [2, 2], "cut as drawn"),
        (f"select-by-id:{{1}};duplicate;transform-translate:{200 * MM},0", [3, 2], "flag: 1 added by hand"),
        (f"select-by-id:{{1}};clone;transform-translate:{200 * MM},0", [3, 2], "flag: 1 added by hand"),
        ("select-by-id:{2};delete-selection", [1, 2], "strap: 1 deleted by hand"),
        ("select-by-id:{4};selection-hide", [2, 1], "strap: 1 deleted by hand"),
    ],
)
def test_the_cut_follows_the_edit(after, tmp_path, actions, counts, warning):
    edited = after(actions)
    layout = read_back(edited)
    assert layout.sheets != after.layout.sheets
    assert [len(sheet.placements) for sheet in layout.sheets] == counts
    assert [warning in one for one in layout.job.warnings] == ([True] if warning else [])
    assert_same_shapes(cut(layout, tmp_path), seen_on_material(edited), within=0.1)


@pytest.mark.parametrize(
    ("actions", "cause"),
    [
        ("select-by-id:{1};duplicate", "flag overlaps flag"),
        (f"select-by-id:{{2}};transform-translate:0,{-190 * MM}", "strap is off the material"),
        ("select-by-id:{1};object-flip-horizontal", "flag: 1 mirrored"),
        ("select-by-id:{0};object-flip-vertical", "flag: 2 mirrored"),
        ("select-by-id:{2};transform-rotate:15", "strap is turned 15°"),
    ],
)
def test_a_harmful_edit_is_refused(after, tmp_path, actions, cause):
    edited = after(actions)
    layout = read_back(edited)
    assert_same_shapes(outlines(layout), seen_on_material(edited))
    with pytest.raises(CheckError, match=cause):
        cut(layout, tmp_path)


def test_text_converted_to_paths_is_not_cut(after):
    layout = read_back(after("export-text-to-path"))
    assert_same_shapes(outlines(layout), outlines(after.layout))
    assert [len(placed.holes) for sheet in layout.sheets for placed in sheet.placements] == [1, 0, 1, 0]


def test_each_sheet_has_its_page_after_a_save(after):
    document = Document(after("select-clear"))
    own, *pages = map(bounds, document.scale.pages)
    edges = [node for node in document.walk() if node.element.get("data-raskroy-part") == "edge"]
    assert own == pytest.approx((0, 0, 210, 150))
    for (left, bottom, right, top), edge in zip(pages, edges, strict=True):
        assert left < edge.matrix.e < right - 500 and bottom < edge.matrix.f < top - 400


def test_rounding_in_a_long_path_is_no_edit(tmp_path):
    need("inkscape")
    turns = [math.tau * step / 400 for step in range(400)]
    ring = " ".join(f"{3000 + 333.3333 * math.cos(turn)},{3000 + 99.7777 * math.sin(turn)}" for turn in turns)
    source = tmp_path / "oval.svg"
    source.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="9000" height="9000"><path d="M{ring}Z"/></svg>')
    layout = first_layout(nest_core.read(source, copies=3, width=200))
    drawing = written(layout, tmp_path / "drawing.svg", into_drawing=True)
    again = read_back(run_inkscape(drawing, "select-by-selector:g[data-raskroy-copy];selection-ungroup"))
    assert (again.sheets, again.job.warnings) == (layout.sheets, ())
