import pytest

import nest_core
from tests.markers import PATTERN, Editor, drawn_layout, rich_layout, written


@pytest.fixture
def edit(tmp_path):
    layout = drawn_layout(tmp_path, gap=3, grain="vertical", rotate="90")
    return Editor(written(layout, tmp_path / "marker.svg"))


def counts(job):
    return {piece.name: (piece.quantity, piece.mirrored) for piece in job.pieces}


def test_a_marker_brings_its_pieces_material_and_grain(edit):
    job = nest_core.read(edit.path)
    assert counts(job) == {"flag": (2, 0), "strap": (2, 0)}
    assert (job.stock[0].width, job.gap, {job.grain_of(piece) for piece in job.pieces}) == (400, 3, {90})
    assert nest_core.read(edit.path, width=900).stock[0].width == 900


def test_unplaced_pieces_are_tried_again_and_deleted_ones_are_not(tmp_path):
    edit = Editor(written(rich_layout(), tmp_path / "marker.svg"))
    edit.delete(edit.piece(4))
    job = nest_core.read(edit.saved())
    assert counts(job) == {"Союзка": (2, 1), "back": (1, 0), "card": (2, 0)}
    assert "nested with --repeat-along 50 --repeat-across 40, and this run is not" in " ".join(job.warnings)


def test_only_the_selected_copies(edit):
    assert counts(nest_core.read(edit.path, select=[edit.piece(2).get("id")])) == {"strap": (1, 0)}


def test_a_copy_locked_on_the_marker_stays(edit):
    edit.piece(3).set("data-raskroy-lock", "yes")
    (lock,) = nest_core.read(edit.saved()).locks
    assert (lock.placement.piece.name, lock.placement.rotation) == ("flag", 180)


def test_a_label_does_not_count_twice(tmp_path):
    layout = drawn_layout(tmp_path, PATTERN.replace("Верх", "cut 5"), piece="flag:quantity=1")
    edit = Editor(written(layout, tmp_path / "marker.svg"))
    edit.delete(edit.piece(1))
    assert counts(nest_core.read(edit.saved()))["flag"] == (1, 0)


def test_nesting_a_drawing_again_leaves_its_marker_out(tmp_path):
    path = written(drawn_layout(tmp_path), tmp_path / "drawing.svg", into_drawing=True)
    assert counts(nest_core.read(path)) == {"flag": (1, 0), "strap": (1, 0)}


def test_folded_cloth_is_not_halved_again(tmp_path):
    job = nest_core.read(written(rich_layout(), tmp_path / "layout.json"))
    assert {name: count for name, (count, _) in counts(job).items()} == {"Союзка": 2, "back": 1, "pocket": 1, "card": 2}
