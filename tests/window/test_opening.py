"""Starting the window, and how it looks and speaks."""

import os
import re
import sys

import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel, QTextEdit, QWidget
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

import nest_core
from nest_core.options import NESTING, READING
from nest_core.window import PAGES
from nest_core.window.pages.pieces.table import Column
from nest_core.window.widgets import theme
from nest_core.window.widgets.forms import OPTIONS, Form
from tests.support import raskroy
from tests.window.drawings import bag


def without(*names):
    return {name: value for name, value in os.environ.items() if name not in names}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize(
    ("settings", "remedy"), [({}, "there is no display"), ({"QT_QPA_PLATFORM": "absent"}, "install these packages")]
)
def test_with_no_display_the_remedy_is_told(settings, remedy):
    result = raskroy("window", env=without("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM") | settings, timeout=120)
    assert result.returncode == 4 and remedy in result.stderr and len(result.stderr.splitlines()) == 1


def test_with_no_qt_the_remedy_is_told_and_the_terminal_still_works(tmp_path):
    (tmp_path / "PySide6.py").write_text("raise ModuleNotFoundError('No module named PySide6')")
    broken = os.environ | {"PYTHONPATH": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    result = raskroy("window", env=broken, timeout=120)
    assert result.returncode == 4 and "Install Raskroy again" in result.stderr
    assert raskroy("pieces", bag(tmp_path), env=broken).returncode == 0


def test_every_option_of_a_job_has_a_field_or_a_place_of_its_own(window, tmp_path):
    fields = {name for form in window(bag(tmp_path)).frame.findChildren(Form) for name in form.fields}
    by_material = {"material_width", "material_gap", "material_nap"}
    elsewhere = {"select": "the host", "piece": "the table", "stock": "hides", "strict": "questions", "work": "tests"}
    wanted = {name for name in OPTIONS if any(name in group.__dataclass_fields__ for group in (*NESTING, *READING))}
    assert wanted - fields == by_material | set(elsewhere)


def test_a_pdf_has_its_own_fields_even_when_it_cannot_be_read(window, tmp_path):
    (tmp_path / "tiles.pdf").write_bytes(b"%PDF-1.4 and no more")
    fields = window(tmp_path / "tiles.pdf").frame.pieces.reading.fields
    assert all(fields[name].isVisible() for name in ("pages", "tile_columns", "tile_overlap", "size"))


def test_the_pages_of_a_pdf_are_chosen_and_its_work_is_saved(window, tmp_path):
    pdf = Canvas(str(tmp_path / "two.pdf"))
    for points in ([(20, 30), (150, 40), (120, 200)], [(20, 30), (170, 30), (150, 90), (30, 120)]):
        pdf.lines([tuple(mm * one for one in (*a, *b)) for a, b in zip(points, points[1:] + points[:1], strict=True)])
        pdf.showPage()
    pdf.save()
    user = window(tmp_path / "two.pdf")
    assert len(user.column(Column.NAME)) == 2
    user.frame.pieces.tabs.setCurrentIndex(2)
    user.type("2", user.frame.pieces.reading.fields["pages"])
    user.keys("Ctrl+S")
    user.give_file(tmp_path / "work.svg")
    assert list(window(tmp_path / "work.svg").column(Column.MEASURES).values()) == ["150 × 90"]


def texts_of(frame):
    for widget in frame.findChildren(QWidget):
        yield re.sub("</?p>", "", widget.toolTip())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QTextEdit):
            yield widget.toPlainText()


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_page_fits_a_small_screen_and_names_no_flag(window, tmp_path, monkeypatch, language):
    monkeypatch.setenv("RASKROY_LANG", language)
    path = bag(tmp_path, grain=None)
    path.write_text(path.read_text().replace('width="1000mm" height="1000mm"', ""))
    assert "--units" in "".join(nest_core.read(path).warnings)
    user = window(path)
    user.keys("F5")
    for number in range(1, len(PAGES) + 1):
        user.keys(f"Ctrl+{number}")
        assert user.frame.size().toTuple() == (1366, 700)
    assert user.frame.minimumSizeHint().width() < 1200 and user.frame.minimumSizeHint().height() < 600
    assert [text for text in texts_of(user.frame) if re.search(r"--[a-z]|raskroy [a-z]", text)] == []
    assert bool(re.search("[а-я]", user.frame.questions.text.toPlainText())) == (language == "ru")


def test_the_dark_theme_reaches_the_picture_and_is_remembered(window, tmp_path):
    user = window(bag(tmp_path))
    try:
        user.frame.prefer("theme", "dark")
        user.wait()
        assert user.frame.pieces.canvas.grab().toImage().pixelColor(2, 2).name() == theme.DARK.desk
        assert window().session.preferences.theme == "dark"
    finally:
        theme.apply("light")
