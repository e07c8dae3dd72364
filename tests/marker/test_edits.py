"""Hand edits to a marker SVG. Those that real Inkscape makes are in tests/hosts/inkscape."""

import random
from dataclasses import replace

import pytest
import shapely

from nest_core import CheckError, InputError, verify
from nest_core.model import FLAW, Job, Layout, Lock, Piece, Role, Rotation, Sheet, Stock, StockKind
from nest_core.model.affine import bounds, rectangle
from tests.markers import (
    PATTERN,
    Editor,
    assert_same_shapes,
    at,
    drawn_layout,
    outlines,
    read_back,
    rich_layout,
    seen_on_material,
    written,
)
from tests.support import concave_ring


@pytest.fixture
def edit(tmp_path):
    return Editor(written(drawn_layout(tmp_path), tmp_path / "marker.svg"))


@pytest.fixture
def rich(tmp_path):
    return Editor(written(rich_layout(), tmp_path / "marker.svg"))


def rules(layout):
    return [violation.rule for violation in verify(layout)]


def said(layout):
    return " ".join(layout.job.warnings)


def test_a_moved_node_changes_that_copy_only(edit):
    line = edit.line(1)
    line.set("d", line.get("d").replace("V90", "V89.7"))
    layout = read_back(edit.saved())
    assert [placed.piece.name for placed in layout.sheets[0].placements] == ["flag (edited)", "strap", "flag", "strap"]
    assert_same_shapes(outlines(layout), seen_on_material(edit.path))
    assert "flag was 122.5 × 70.0 mm and is now 122.5 × 69.7 mm" in said(layout)
    assert (rules(layout), layout.unplaced) == ([], ())


def test_a_change_within_the_same_box_is_seen(edit):
    line = edit.line(1)
    line.set("d", line.get("d").replace("H50", "H50.1"))
    layout = read_back(edit.saved())
    assert "flag was edited by hand" in said(layout)
    assert_same_shapes(outlines(layout), seen_on_material(edit.path))


def test_an_edited_piece_keeps_its_grain_rule(edit):
    edit.move(edit.piece(2), "rotate(3 100 300) scale(0.99)")
    assert rules(read_back(edit.saved())) == ["angle"]


def test_an_edited_marker_written_again_reads_the_same(edit, tmp_path):
    edit.line(1).set("d", edit.line(1).get("d").replace("C150", "C160"))
    layout = read_back(edit.saved())
    again = read_back(written(layout, tmp_path / "again.svg"))
    assert (again.sheets, again.job.warnings) == (layout.sheets, ())
    assert "C160,20" in (tmp_path / "again.svg").read_text(encoding="utf-8")


def test_holes_follow_the_drawing(edit):
    edit.line(1, "hole").set("r", "8")
    edit.delete(edit.line(3, "hole"))
    first, _, third, _ = read_back(edit.saved()).sheets[0].placements
    assert bounds(first.holes[0]) == pytest.approx((27, 27, 43, 43))
    assert third.holes == ()


@pytest.mark.parametrize(
    ("attributes", "role"),
    [
        ({}, Role.HOLE),
        ({"style": "fill:none;stroke:red;stroke-dasharray:2,2"}, Role.SEW),
        ({"style": "fill:black"}, Role.MARK),
        ({"data_raskroy_role": "drill"}, Role.DRILL),
    ],
)
def test_a_shape_drawn_into_a_piece(edit, attributes, role):
    edit.draw(edit.piece(2), "circle", cx=50, cy=-30, r=3, **attributes)
    layout = read_back(edit.saved())
    assert [feature.role for feature in layout.sheets[0].placements[1].features] == [role]
    assert "1, not 0" in said(layout)


def test_an_edited_label_is_the_one_that_is_marked(edit):
    edit.line(1, "label").text = "Низ"
    features = read_back(edit.saved()).sheets[0].placements[0].features
    assert [feature.text for feature in features if feature.role is Role.LABEL] == ["Низ"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(" Z", "", "outline of flag is open"), ("H50 V90", "H50 V10 H60 V90", "crosses itself")],
)
def test_an_outline_that_cannot_be_cut_is_refused(edit, old, new, cause):
    edit.line(1).set("d", edit.line(1).get("d").replace(old, new))
    with pytest.raises(CheckError, match=cause):
        read_back(edit.saved())


def test_a_clipped_piece_is_refused(edit):
    edit.draw(edit.draw(edit.root, "clipPath", id="clip"), "rect", width=50, height=50)
    edit.piece(2).set("clip-path", "url(#clip)")
    with pytest.raises(CheckError, match="strap has a clip"):
        read_back(edit.saved())


def test_a_hole_left_behind_by_its_ungrouped_piece_is_refused(edit):
    outline = edit.line(1)
    edit.ungroup(edit.piece(1))
    edit.move(outline, "translate(0 -90)")
    with pytest.raises(CheckError, match="hole, slit, notch or drill of flag lies outside"):
        read_back(edit.saved())


def test_an_ungrouped_and_reshaped_piece_is_cut_as_drawn(edit):
    outline = edit.line(2)
    edit.ungroup(edit.piece(2))
    outline.set("width", "120")
    layout = read_back(edit.saved())
    assert_same_shapes(outlines(layout), seen_on_material(edit.path))
    assert "grain of strap (edited) can no longer be checked" in said(layout)


@pytest.mark.parametrize("on_other_layer", [False, True])
def test_a_new_shape_on_the_material_is_a_named_piece(edit, on_other_layer):
    parent = edit.draw(edit.root, "g") if on_other_layer else edit.layer
    edit.on_material(edit.draw(parent, "rect", id="tag", x=200, y=-180, width=30, height=20))
    edit.on_material(edit.draw(parent, "circle", cx=210, cy=-170, r=2))
    layout = read_back(edit.saved())
    added = layout.sheets[0].placements[-1]
    assert (bounds(added.outline), len(added.holes)) == (pytest.approx((200, 160, 230, 180)), 1)
    assert "tag, 30.0 × 20.0 mm, was added by hand" in said(layout)
    assert rules(layout) == []


def test_a_new_shape_on_top_of_a_piece_is_an_overlap_and_no_hole(edit):
    edit.on_material(edit.draw(edit.layer, "rect", x=50, y=-215, width=10, height=10))
    assert rules(read_back(edit.saved())) == ["overlap"]


def test_lines_of_no_piece_are_named_and_not_cut(edit):
    edit.on_material(edit.draw(edit.layer, "path", id="scribble", d="M200,-150 L240,-170"))
    edit.on_material(edit.draw(edit.root, "rect", id="frame", x=-20, y=-150, width=60, height=20))
    layout = read_back(edit.saved())
    assert len(outlines(layout)) == 4
    assert "are not cut: scribble" in said(layout)
    assert "are not cut: frame" in said(layout)


def test_a_piece_pushed_past_the_end_lengthens_the_roll(edit):
    edit.move(edit.piece(4), "translate(100 0)")
    layout = read_back(edit.saved())
    assert (layout.sheets[0].length, rules(layout)) == (pytest.approx(505), [])
    assert "now 505.0 mm long, not 405.0" in said(layout)


def test_a_marker_closed_up_by_hand_is_shorter(edit):
    edit.move(edit.piece(4), "translate(-200 0)")
    assert read_back(edit.saved()).sheets[0].length == pytest.approx(377.5, abs=0.03)


@pytest.mark.parametrize("shift", ["900 0", "0 -90", "0 900", "-260 0"])
def test_a_piece_off_the_material_is_named(edit, shift):
    edit.move(edit.piece(4), f"translate({shift})")
    assert [violation.message for violation in verify(read_back(edit.saved()))] == ["strap is off the material."]


def test_a_stretched_roll_takes_a_piece_beyond_its_old_end(edit):
    edit.move(edit.piece(4), "translate(300 0)")
    edit.move(edit.material()[0], "scale(2 1)")
    layout = read_back(edit.saved())
    assert (layout.sheets[0].length, layout.sheets[0].stock, rules(layout)) == (pytest.approx(705), Stock.roll(400), [])


def test_narrowed_material_is_taken_as_drawn(edit):
    edit.move(edit.material()[0], "scale(1 0.75)")
    layout = read_back(edit.saved())
    assert (layout.sheets[0].stock.width, rules(layout)) == (pytest.approx(300), ["outside"])
    assert "is now drawn 405.0 × 300.0 mm" in said(layout)


def test_a_roll_redrawn_askew_is_a_remnant(edit):
    edit.material()[0].set("d", "M0,0 405,0 405,-400 0,-150 Z")
    layout = read_back(edit.saved())
    assert (layout.sheets[0].stock.kind, rules(layout)) == (StockKind.HIDE, ["outside"] * 2)


def test_a_changed_document_scale_changes_the_cut_and_says_so(edit):
    for side in ("width", "height"):
        edit.root.set(side, f"{float(edit.root.get(side)[:-2]) * 1.5}mm")
    layout = read_back(edit.saved())
    assert_same_shapes(outlines(layout), seen_on_material(edit.path))
    assert "strap was 150.0 × 20.0 mm and is now 225.0 × 30.0 mm" in said(layout)
    assert [piece.quantity for piece in layout.job.pieces] == [2, 2]


def test_flaws_follow_the_drawing(edit, tmp_path):
    edit.on_material(edit.draw(edit.layer, "circle", cx=60, cy=-210, r=5, data_raskroy_stock="flaw"))
    layout = read_back(edit.saved())
    assert ([zone.grade for zone in layout.sheets[0].stock.zones], rules(layout)) == ([FLAW], ["flaw"])


def test_a_flaw_past_the_end_of_the_roll_outlives_an_edit_to_the_others(rich):
    rich.delete(rich.material("zone")[-1])
    layout = read_back(rich.saved())
    assert [bounds(zone.outline)[0] for zone in layout.sheets[1].stock.zones] == [5000]
    assert 'flaws or zones of "roll" were changed' in said(layout)


def test_deleted_material_is_an_error(edit):
    edit.delete(edit.material()[0])
    with pytest.raises(InputError, match="lost the outline of its material"):
        read_back(edit.saved())


def test_a_piece_on_another_material_is_refused(rich):
    rich.piece(4).set("transform", rich.piece(5).get("transform") + " translate(250 0)")
    assert "material" in rules(read_back(rich.saved()))


def test_a_half_moved_off_the_fold_is_refused(rich):
    rich.move(rich.piece(3), "translate(0 -10)")
    assert rules(read_back(rich.saved())) == ["fold"]


def test_a_pair_cannot_become_two_of_one_hand(rich):
    rich.delete(rich.piece(2))
    rich.move(rich.duplicate(rich.piece(1)), "translate(20 -150)")
    assert rules(read_back(rich.saved())) == ["flip"]


@pytest.mark.parametrize("number", [1, 2])
def test_either_hand_of_a_pair_may_be_edited_or_deleted(rich, number):
    rich.delete(rich.line(number, "slit"))
    assert rules(read_back(rich.saved())) == []
    rich.delete(rich.piece(3 - number))
    layout = read_back(rich.saved())
    assert (rules(layout), [one.piece.name for one in layout.unplaced]) == ([], ["Союзка", "card"])


def test_adding_a_copy_of_an_unplaced_piece_places_it(rich):
    rich.move(rich.duplicate(rich.piece(5)), "translate(0 -150)")
    layout = read_back(rich.saved())
    assert (rules(layout), layout.unplaced) == ([], ())


def test_a_deleted_filler_is_named_but_not_missed(tmp_path):
    tab = Piece("tab", rectangle(0, 0, 20, 20), quantity=9, filler=True)
    job = Job((tab,))
    sheet = Sheet.holding(job.stock[0], (at(tab, 10, 10), at(tab, 10, 50)), job.margin)
    edit = Editor(written(Layout(job, (sheet,)), tmp_path / "marker.svg"))
    edit.delete(edit.piece(1))
    layout = read_back(edit.saved())
    assert (layout.unplaced, rules(layout), said(layout)) == ((), [], "tab: 1 deleted by hand; the marker now has 1.")


def test_a_lock_holds_until_its_piece_is_moved(tmp_path):
    layout = drawn_layout(tmp_path)
    locks = tuple(Lock(placed) for placed in layout.sheets[0].placements[:2])
    edit = Editor(written(replace(layout, job=replace(layout.job, locks=locks)), tmp_path / "marker.svg"))
    edit.move(edit.piece(2), "translate(0 10)")
    layout = read_back(edit.saved())
    assert (layout.job.locks, rules(layout)) == (locks[:1], [])


def test_a_fragment_of_a_joined_outline_cannot_be_edited_in_vain(tmp_path):
    halves = '<path id="upper" d="M20,20 H120 C150,20 150,60 120,60"/><path d="M120,60 H50 V90 H20 V20"/>'
    pattern = PATTERN.replace(PATTERN[PATTERN.index('<path id="flag-edge"') : PATTERN.index("<circle")], halves)
    layout = drawn_layout(tmp_path, pattern)
    edit = Editor(written(layout, tmp_path / "marker.svg"))
    assert read_back(edit.path).sheets == layout.sheets
    fragment = next(one for one in edit.piece(1) if "C150" in one.get("d", ""))
    fragment.set("d", fragment.get("d").replace("C150", "C170"))
    with pytest.raises(CheckError, match="its cut line was not"):
        read_back(edit.saved())
    edit.delete(fragment)
    assert read_back(edit.saved()).sheets == layout.sheets


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_done_the_layout_is_what_another_reader_sees(tmp_path, seed):
    rng = random.Random(seed)
    pieces = tuple(Piece(f"p{n}", concave_ring(rng), quantity=2) for n in range(3))
    job = Job(pieces, (Stock.sheet(1200, 400),), rotation=Rotation.FREE, flip=True)
    placements = (at(pieces[n % 3], 20 + 190 * n, 100, rng.uniform(0, 360), rng.random() < 0.5) for n in range(6))
    sheet = Sheet.holding(job.stock[0], tuple(placements), job.margin)
    edit = Editor(written(Layout(job, (sheet,)), tmp_path / "marker.svg"))
    for number in range(1, 7):
        piece, outline = edit.piece(number), edit.line(number)
        moves = f"rotate({rng.uniform(0, 360)} 600 300)", "scale(-1 1)", "scale(1.002)", "skewX(4)", "translate(3 7)"
        edit.move(rng.choice((piece, outline)), rng.choice(moves))
        if rng.random() < 0.3:
            edit.move(edit.duplicate(piece), "translate(0 50)")
        rng.choice((edit.ungroup, edit.delete, id, id, id))(piece)
    layout = read_back(edit.saved())
    assert_same_shapes(outlines(layout), seen_on_material(edit.path), within=0.025)
    assert "count" not in rules(layout)
    assert shapely.is_valid(outlines(layout)).all()
