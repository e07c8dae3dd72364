import json

from openpyxl import load_workbook
from PySide6.QtWidgets import QInputDialog

from nest_core.window.work.setup import parse_setup, setup_record
from tests.window.drawings import graded


def test_colours_are_shown_before_planning_kept_and_planned_apart(window, tmp_path):
    (tmp_path / "order.csv").write_text("size,qty red,qty navy,in stock\nS,4,2,9\nL,2,,9\n")
    (tmp_path / "plan").mkdir()
    user = window(graded(tmp_path), start="order", options={"method": "quadratic", "work": 1.0, "width": 300.0})
    page = user.frame.order
    assert setup_record(user.session.setup)["format"] == 1
    user.press("Take from a spreadsheet…")
    user.give_file(tmp_path / "order.csv")
    assert "Ordered in red: S × 4, L × 2" in user.notice and 'Not counted: "in stock"' in user.notice
    user.press("Add a colour…")
    dialog = user.dialog(QInputDialog)
    dialog.setTextValue("sand")
    dialog.accept()
    user.activate()
    user.type(6, page.quantities.fields["M"])
    user.type(40, page.form.fields["end_loss"])
    record = json.loads(json.dumps(setup_record(user.session.setup)))
    assert (record["format"], parse_setup(record, "").order) == (2, user.session.setup.order)

    page.start(tmp_path / "plan")
    user.wait()
    cut = {}
    for lay in json.loads((tmp_path / "plan" / "plan.json").read_text())["lays"]:
        assert lay["end_loss"] == 40
        for key, count in (
            ((name, size), n * each) for name, n in lay["colours"].items() for size, each in lay["sizes"].items()
        ):
            cut[key] = cut.get(key, 0) + count
    assert cut == {("red", "S"): 4, ("red", "L"): 2, ("navy", "S"): 2, ("sand", "M"): 6}
    assert any("sand: " in page.lays.item(row, 6).text() for row in range(page.lays.rowCount()))


def test_a_quote_is_worked_out_shown_and_saved(window, tmp_path):
    options = {"method": "quadratic", "gap": 0.0, "margin": 0.0, "price": 100.0}
    user = window(graded(tmp_path), start="order", options=options)
    quote = user.frame.order.quote
    user.press("+  Quote")
    user.type("wide", quote.form.fields["width"])
    assert "“Widths to compare”" in user.notice
    user.type("110 | 21cm", quote.form.fields["width"])
    user.press("Work out a quote")
    assert quote.table.rowCount() == 2 and "--" not in quote.remarks.toPlainText()
    user.click(quote.form.fields["each_size"])
    assert "Something has changed" in quote.remarks.toPlainText()
    user.press("Work out a quote")
    assert [bar.figure for bar in quote.quoted.chart.bars] == ["40.00", "20.00", "44.00", "22.00", "48.00", "24.00"]
    user.press("Save the spreadsheet…")
    user.give_file(tmp_path / "quote.xlsx")
    assert [cell.value for cell in load_workbook(tmp_path / "quote.xlsx").active["J"][1:3]] == [40, 20]
