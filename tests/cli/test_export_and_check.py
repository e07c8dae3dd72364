import json

import pytest
import shapely

from tests.markers import Editor, assert_same_shapes, cut_outlines, drawn_layout, read_back, seen_on_material, written
from tests.support import raskroy


@pytest.fixture
def edit(tmp_path):
    return Editor(written(drawn_layout(tmp_path), tmp_path / "marker.svg"))


def export(edit, *flags):
    target = edit.path.with_suffix(".plt")
    return raskroy("export", edit.saved(), "-o", target, *flags), target


def test_an_untouched_marker_passes(edit):
    done = raskroy("check", edit.path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "length 405 mm" in done.stdout and "passed its check" in done.stdout


def test_the_cut_file_follows_the_drawing(edit):
    edit.move(edit.piece(2), "translate(12.5 30)")
    edit.line(1).set("d", edit.line(1).get("d").replace("C150", "C180"))
    done, target = export(edit)
    assert done.returncode == 0 and "flag was 122.5 × 70.0 mm" in done.stderr
    assert_same_shapes(cut_outlines(target), seen_on_material(edit.path), within=0.1)


def test_an_overlap_is_refused_by_name_even_when_relaxed(edit):
    edit.move(edit.piece(2), "translate(0 140)")
    done, target = export(edit, "--relax")
    assert (done.returncode, target.exists()) == (1, False)
    assert "marker.svg" in done.stderr and "flag overlaps strap" in done.stderr


def test_a_turn_against_the_grain_needs_relax(edit):
    edit.move(edit.piece(2), "rotate(10 100 250)")
    done, target = export(edit)
    assert (done.returncode, target.exists(), "--relax" in done.stderr) == (1, False, True)
    done, target = export(edit, "--relax")
    assert (done.returncode, "strap is turned 10°" in done.stderr) == (0, True)
    assert_same_shapes(cut_outlines(target), seen_on_material(edit.path), within=0.1)


def test_a_deleted_piece_is_named_and_the_rest_is_cut(edit):
    edit.delete(edit.piece(2))
    done, target = export(edit)
    assert (done.returncode, len(cut_outlines(target))) == (1, 3)
    assert "strap: 1 deleted by hand" in done.stderr


def test_with_every_piece_deleted_no_cut_file_is_written(edit):
    for number in range(1, 5):
        edit.delete(edit.piece(number))
    done, target = export(edit)
    assert (done.returncode, target.exists(), "no piece" in done.stderr) == (1, False, True)


def test_check_tells_a_host_where_and_draws_it(edit, tmp_path):
    edit.move(edit.piece(2), "translate(0 140)")
    done = raskroy("check", edit.saved(), "--json", "--show", tmp_path / "shown.svg")
    (violation,) = json.loads(done.stdout)["violations"]
    assert (done.returncode, done.stderr) == (1, "")
    assert (violation["rule"], violation["pieces"], violation["placements"]) == ("overlap", ["flag", "strap"], [0, 1])
    assert shapely.Polygon(violation["region"]).bounds == pytest.approx((20, 60, 142.5, 80), abs=0.05)

    shown = Editor(tmp_path / "shown.svg")
    assert "1. flag overlaps strap." in shown.root.itertext()
    assert read_back(shown.path) == read_back(edit.path)
    shown.move(shown.piece(2), "translate(0 -140)")
    assert raskroy("check", shown.saved(), "--show", tmp_path / "mended.svg").returncode == 0
    assert "overlaps" not in (tmp_path / "mended.svg").read_text(encoding="utf-8")


def test_a_pattern_is_no_marker(edit, tmp_path):
    done = raskroy("export", tmp_path / "pattern.svg", "-o", tmp_path / "out.plt")
    assert (done.returncode, done.stderr.count("\n"), "holds no marker" in done.stderr) == (2, 1, True)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("boot.jpg", b"\xff\xd8\xff\xe0", "Nest the pieces first"),
        ("boots.plt", b"IN;PU0,0;", "Nest the pieces first"),
        ("plan.json", b'{"format": 1, "lays": []}', "Give one of the marker SVG files"),
    ],
)
def test_a_file_that_is_no_marker_is_not_called_damaged(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    done = raskroy("export", tmp_path / name, "-o", tmp_path / "out.plt")
    assert (done.returncode, advice in done.stderr) == (2, True)
