import pytest
from PIL import Image, ImageDraw

from nest_core.model import Role
from nest_core.model.affine import bounds
from nest_core.window.pages.pieces.table import Column
from tests.window.drawings import bag, box, drawing, shape
from tests.window.user import CTRL


def measures(piece):
    left, bottom, right, top = bounds(piece.outline)
    return right - left, top - bottom


def test_picture_and_table_select_in_each_other(window, tmp_path):
    user = window(bag(tmp_path))
    canvas, table = user.frame.pieces.canvas, user.frame.pieces.table
    assert user.frame.windowTitle() == "bag.svg — Raskroy"
    assert user.column(Column.MEASURES) == {"body": "300 × 200", "flap": "200 × 160", "strap": "400 × 60"}
    before = canvas.grab().toImage()
    user.click_cell("flap", Column.NAME)
    assert canvas.grab().toImage() != before
    user.click_at(canvas, (120, 280))
    user.click_at(canvas, (120, 430), CTRL)
    assert {index.data() for index in table.selectionModel().selectedRows()} == {"body", "strap"}


def test_a_quantity_goes_to_the_selected_rows_only_and_is_undone(window, tmp_path):
    user = window(bag(tmp_path))
    user.click_cell("flap", Column.QUANTITY)
    user.type(3)
    assert user.column(Column.QUANTITY) == {"body": "1", "flap": "3", "strap": "1"}
    user.click_cell("body", Column.NAME)
    user.click_cell("strap", Column.NAME, CTRL)
    user.click_cell("strap", Column.QUANTITY)
    user.type(2)
    assert [user.piece(name).quantity for name in ("body", "flap", "strap")] == [2, 3, 2]
    user.keys("Ctrl+Z")
    assert user.column(Column.QUANTITY) == {"body": "1", "flap": "3", "strap": "1"}
    user.press("Redo")
    assert user.piece("body").quantity == 2


def test_opening_a_cell_and_leaving_it_changes_nothing(window, tmp_path):
    user = window(bag(tmp_path, box("tab", 600, 400, 90, 60, quantity=4, grain="horizontal")))
    user.keys("Ctrl+A")
    user.click_cell("tab", Column.QUANTITY)
    user.page("Material")
    assert user.piece("body").quantity == 1 and not user.session.is_modified


def test_hands_material_grain_and_name_are_set_in_the_table(window, tmp_path):
    user = window(bag(tmp_path))
    user.click_cell("flap", Column.PAIR)
    assert (user.piece("flap").quantity, user.piece("flap").mirrored) == (2, 1)
    user.click_cell("flap", Column.QUANTITY)
    user.type(6)
    assert (user.piece("flap").quantity, user.piece("flap").mirrored) == (6, 3)
    user.click_cell("flap", Column.MATERIAL)
    user.choose("Another material…")
    user.type("lining")
    user.click_cell("flap", Column.GRAIN)
    user.choose("↑ 90°")
    user.click_cell("flap", Column.NAME)
    user.keys("F2")
    user.type("<b>lid</b> & co")
    lid = user.piece("<b>lid</b> & co")
    assert (lid.material, lid.grain, lid.quantity) == ("lining", 90, 6)


def test_a_material_changes_in_its_own_row_whatever_the_labels_say(window, tmp_path):
    labels = "".join(
        f'<text x="{x}" y="{y}" font-size="10">{text}</text>'
        for x, y, text in ((120, 730, "cut 2 fabric"), (120, 760, "cut 1 interfacing"), (120, 570, "cut 1 lining"))
    )
    user = window(bag(tmp_path, labels))
    user.click_cell("body", Column.MATERIAL)
    user.choose("Another material…")
    user.type("denim")
    user.click_cell("strap", Column.MATERIAL)
    user.choose("main")
    user.click_cell("body interfacing", Column.QUANTITY)
    user.type(3)
    cut = {piece.name: (piece.material, piece.quantity) for piece in user.session.reading.job.pieces}
    assert cut == {"body": ("denim", 2), "body interfacing": ("interfacing", 3), "flap": ("", 1), "strap": ("", 1)}


def test_the_table_works_by_keyboard_alone(window, tmp_path):
    user = window(bag(tmp_path))
    for keys in ("Down", "Right", "Right", "5", "Return", "Right", "Space"):
        user.keys(keys)
    assert (user.piece("flap").quantity, user.piece("flap").mirrored) == (6, 3)
    assert user.clicks == 0


def test_a_value_that_cannot_be_is_refused_in_the_words_of_the_form(window, tmp_path):
    user = window(bag(tmp_path))
    user.click_cell("flap", Column.NAME)
    user.frame.pieces.tabs.setCurrentIndex(1)
    user.type("80", user.frame.pieces.settings.fields["tilt"])
    assert "from 0 to 45" in user.notice and not user.session.is_modified
    user.type("3", user.frame.pieces.settings.fields["tilt"])
    assert user.piece("flap").tilt == 3 and not user.notice


def test_a_click_changes_a_line_an_edge_and_what_is_kept(window, tmp_path):
    user = window(bag(tmp_path))
    canvas = user.frame.pieces.canvas
    user.click_at(canvas, (200, 130))
    user.choose("Slit: cut")
    assert [one.role for one in user.piece("body").features] == [Role.SLIT]
    user.click_at(canvas, (500, 180))
    user.choose("Fold on this edge")
    assert user.column(Column.FOLD)["flap"] == "left edge" and measures(user.piece("flap")) == pytest.approx((400, 160))
    user.click_at(canvas, (300, 460))
    user.choose("Leave this piece out")
    assert list(user.column(Column.NAME)) == ["body", "flap"]
    user.click_at(canvas, (300, 460))
    user.choose("Keep it as a piece")
    assert measures(user.piece("strap")) == pytest.approx((400, 60))


def test_leaving_a_piece_out_spares_the_one_that_shares_its_edge(window, tmp_path):
    user = window(drawing(tmp_path, box("upper", 100, 200, 400, 100) + box("lower", 100, 100, 400, 100)))
    user.click_at(user.frame.pieces.canvas, (300, 300))
    user.choose("Leave this piece out")
    assert list(user.column(Column.NAME)) == ["lower"]


def test_a_shape_that_the_reader_left_out_can_be_kept(window, tmp_path):
    square = box("rect1", 600, 400, 100, 100) + '<text x="610" y="550" font-size="9">test square 10 cm</text>'
    user = window(bag(tmp_path, square))
    assert len(user.column(Column.NAME)) == 3
    user.click_at(user.frame.pieces.canvas, (700, 420))
    user.choose("Keep it as a piece")
    assert "100 × 100" in user.column(Column.MEASURES).values()


def test_the_grain_turns_by_its_arrow(window, tmp_path):
    user = window(bag(tmp_path))
    (x0, y), (x1, _) = user.session.reading.pieces[0].arrow
    user.drag(user.frame.pieces.canvas, (x1, y), (x1, y + 30), ((x0 + x1) / 2 + 3, y + 90))
    assert (user.piece("body").grain, user.piece("flap").grain) == (90, 0)


def test_two_points_and_their_distance_set_the_scale(window, tmp_path):
    user = window(bag(tmp_path))
    for typed, length in (("60 cm", 600), ("150", 150)):
        user.press("Set scale")
        user.click_at(user.frame.pieces.canvas, (101, 102))
        user.click_at(user.frame.pieces.canvas, (399, 98))
        user.type(typed)
        assert measures(user.piece("body"))[0] == pytest.approx(length, abs=0.01)
    assert user.column(Column.MEASURES)["strap"] == "200 × 30"


def test_an_image_with_no_scale_is_never_nested_until_it_is_measured(window, tmp_path):
    image = Image.new("RGB", (600, 400), "white")
    ImageDraw.Draw(image).rectangle((100, 100, 499, 299), fill="brown")
    image.save(tmp_path / "photo.png")
    user = window(tmp_path / "photo.png")
    user.press("Nest")
    assert "no scale" in user.notice and user.session.marker is None
    assert user.column(Column.MEASURES) == {"piece 1": "?"}
    left, bottom, right, _ = user.session.reading.pieces[0].box
    assert user.session.reading.photos[0].page[0] == pytest.approx(1.5 * (right - left), rel=0.01)
    user.press("Set scale")
    user.click_at(user.frame.pieces.canvas, (left, bottom))
    user.click_at(user.frame.pieces.canvas, (right, bottom))
    user.type(120)
    assert measures(user.piece("piece 1")) == pytest.approx((120, 60), abs=0.6)


def test_a_question_is_answered_by_one_click(window, tmp_path):
    half = shape("back", (100, 600), (300, 600), (300, 900), (100, 900), (100, 750), grain="vertical")
    label = '<text x="150" y="250" font-size="12">cut 1 on fold</text>'
    user = window(bag(tmp_path, half + label, grain=None))
    count = len(user.session.reading.questions)
    assert count and user.frame.questions.isVisible()
    while user.session.reading.questions[0].about != "fold":
        user.click(user.frame.questions.answers.widgets[0])
    user.click(user.frame.questions.place)
    assert {index.data() for index in user.frame.pieces.table.selectionModel().selectedRows()} == {"back"}
    user.press("The left edge is on the fold")
    assert measures(user.piece("back")) == pytest.approx((400, 300))
    while user.session.reading.questions:
        user.click(user.frame.questions.answers.widgets[0])
    assert not user.frame.questions.isVisible()


def test_a_file_that_cannot_be_read_shows_why(window, tmp_path):
    user = window(drawing(tmp_path, shape("line", (0, 0), (90, 90), closed=False)))
    assert user.frame.status.text().startswith("pattern.svg") and "--" not in user.frame.status.text()
    user.press("Nest")
    assert user.notice == user.frame.status.text()
    user = window(tmp_path / "gone.svg")
    assert "gone.svg" in user.notice and not user.frame.nest.isEnabled()
