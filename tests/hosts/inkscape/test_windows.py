"""Real Inkscape and Raskroy's window, worked by pointer and keyboard."""

import subprocess
from contextlib import contextmanager

import pytest
from lxml import etree

from tests.hosts.inkscape.drawings import AREAS, cut_areas, find, layout_in, markers, names, with_image
from tests.hosts.inkscape.driver import PATIENCE_SECONDS
from tests.hosts.person import Person
from tests.hosts.support import need, wait_for

MAIN = "boot.svg.* - Inkscape"
MENU_CLICKS = 3
"""Extensions, Raskroy, Nest."""


@pytest.fixture
def visit(inkscape, desktop, drawing):
    @contextmanager
    def in_the_window(*selection, command="window"):
        """What Inkscape holds afterwards takes the drawing's place."""
        inkscape.fill_in()
        result = drawing.with_name("result.svg")
        steps = [f"select-by-id:{name}" for name in selection]
        actions = ";".join([*steps, f"org.raskroy.{command}", f"export-filename:{result}", "export-do"])
        with inkscape.started(drawing, "--batch-process", f"--actions={actions}") as process:
            yield Person(desktop)
            process.wait(PATIENCE_SECONDS)
        result.replace(drawing)

    return in_the_window


def test_a_cut_file_takes_six_clicks_and_one_undo_takes_everything_back(inkscape, desktop, drawing):
    need("hp2xx")
    inkscape.fill_in()
    with inkscape.started(drawing, "--with-gui", "--actions=select-by-id:upper,strap;org.raskroy.window"):
        person = Person(desktop)
        assert desktop.find("^boot.svg — Raskroy$")
        person.cell(0, "quantity", 2)
        person.nest()
        person.export(drawing.with_suffix(".plt"))
        assert MENU_CLICKS + person.clicks == 6
        person.apply()

        # The star goes when the drawing is as it was opened, or saved.
        for keys in ("ctrl+z", "ctrl+s"):
            desktop.press(rf"^\*{MAIN}", keys)
            desktop.press(f"^{MAIN}", "ctrl+shift+z")
    assert names(layout_in(drawing)) == ["strap", "upper", "upper"]
    assert find(drawing, "//*[@id='pattern']/*[@data-raskroy-quantity='2']/@id") == ["upper"]
    expected = [AREAS["upper"], AREAS["upper"], AREAS["strap"]]
    assert cut_areas(drawing.with_suffix(".plt")) == pytest.approx(expected, rel=0.005)


def test_the_marker_leads_back_to_its_pieces_and_is_replaced(visit, drawing):
    with visit("upper", "strap") as person:
        person.width(320)
        person.nest()
        person.apply()
    with visit(find(drawing, "//*[@data-raskroy-copy]/@id")[0]) as person:
        person.cell(1, "quantity", 3)
        person.keys("F5")
        person.apply()
    layout = layout_in(drawing)
    assert (len(markers(drawing)), layout.sheets[0].stock.width) == (1, 320)
    assert names(layout) == ["strap"] * 3 + ["upper"]

    before = etree.tostring(markers(drawing)[0])
    with visit() as person:
        person.close()
    assert [etree.tostring(one) for one in markers(drawing)] == [before]


@pytest.mark.parametrize("is_the_windows", [True, False])
def test_export_cuts_the_marker_as_it_was_edited_by_hand(visit, nested, is_the_windows):
    need("hp2xx")
    if is_the_windows:
        with visit("upper", "strap") as person:
            person.nest()
            person.apply()
    tree = etree.parse(nested)
    copy = tree.xpath("(//*[local-name()='g'][@data-raskroy-marker])[last()]//*[local-name()='g'][@data-raskroy-copy]")[
        0
    ]
    copy.getparent().remove(copy)
    tree.write(nested)
    expected = sorted(placed.piece.name for sheet in layout_in(nested).sheets for placed in sheet.placements)
    with visit(command="out") as person:
        person.export(nested.with_suffix(".plt"))
        person.close()
    assert len(expected) == (1 if is_the_windows else 5)
    areas = sorted((AREAS[name] for name in expected), reverse=True)
    assert [area for area in cut_areas(nested.with_suffix(".plt")) if area > 300] == pytest.approx(areas, rel=0.005)


def test_a_placed_image_opens_in_the_window(visit, drawing):
    drawing.write_text(with_image())
    with visit("scan") as person:
        person.nest()
        person.apply()
    assert len(names(layout_in(drawing))) == 3 and find(drawing, "//*[@id='scan']")


def test_a_refusal_and_the_window_follow_inkscapes_language(inkscape, desktop, drawing, tmp_path):
    need("localedef")
    subprocess.run(["localedef", "-i", "ru_RU", "-f", "UTF-8", tmp_path / "ru_RU.UTF-8"], check=True)
    russian = {"LOCPATH": str(tmp_path), "LC_ALL": "ru_RU.UTF-8", "LANGUAGE": "ru"}
    inkscape.fill_in()
    with inkscape.started(drawing, "--with-gui", "--actions=org.raskroy.out;org.raskroy.window", **russian):
        desktop.dismiss("^Raskroy: ничего не сделано$")
        Person(desktop).keys("ctrl+e")
        desktop.window("^Экспорт")


def test_a_notice_takes_the_place_of_the_last(inkscape, desktop, drawing):
    def notices():
        """By process, since X gives a closed window's id to the next."""
        return desktop.xdotool("search", "--onlyvisible", "--name", "^Raskroy$", "getwindowpid", "%@").split()

    def list_pieces():
        assert inkscape.script("list", drawing, variables={"DISPLAY": desktop.display}).stderr == ""

    list_pieces()
    first = wait_for(notices, "a notice")
    list_pieces()
    wait_for(lambda: len(now := notices()) == 1 and now != first, "one new notice")
    desktop.dismiss("^Raskroy$")
