import random

import pytest
import shapely

import nest_core
from nest_core import InputError, verify
from nest_core.marker.summary import cost, summary_lines
from nest_core.model import FLAW, Placement, Stock, Zone
from nest_core.model.affine import rectangle
from nest_core.model.grade import BEST, grade_in, parse_grade
from nest_core.options import Options
from tests.rules.makers import box, drawing, job_of, one_sheet


def hide(*grades):
    zones = tuple(Zone(rectangle(100 * at, 0, 100 * at + 100, 100), parse_grade(one)) for at, one in enumerate(grades))
    return Stock.hide("calf", rectangle(0, 0, 100 * len(grades), 100), zones=zones)


@pytest.mark.parametrize("text", ["2 сорт", "2-й сорт", "Сорт 2", "II сорт", "сорт II", "grade B", "b grade", "2сорт"])
def test_the_trade_s_words_name_one_grade(text):
    assert grade_in(text) == parse_grade("B") == BEST - 1


@pytest.mark.parametrize("text", ["12 сорт", "grade bad", "zoned", "scar", "8 сорт"])
def test_other_words_name_none(text):
    assert grade_in(text) is None


def test_a_piece_lies_on_its_own_grade_or_a_better_one():
    for zone in "ABCD":
        for piece in ("", *"ABCD"):
            placed = Placement(box(length=50, grade=parse_grade(piece)), x=20, y=20)
            assert bool(verify(one_sheet(placed, stock=(hide(zone),)))) == (zone > (piece or "A"))


def test_each_piece_finds_the_only_zone_that_is_left_for_it():
    grades = random.Random(1).sample("ABCD", 4)
    settings = [f"{name}:grade={name}" for name in "BCD"]
    job = job_of(*(box(name, 80, 80) for name in "ABCD"), drawn=[hide(*grades)], piece=settings, work=0.1)
    (sheet,) = nest_core.nest(job).sheets
    found = {one.piece.name: int(shapely.Polygon(one.outline).centroid.x // 100) for one in sheet.placements}
    assert found == {name: grades.index(name) for name in "ABCD"}


def test_words_in_a_drawing_of_hides_grade_its_zones_and_the_remnants_keep_them(tmp_path):
    words = ("1 сорт", "2 сорт", "C", "scar")
    zones = (
        f'<circle cx="{150 + 200 * at}" cy="300" r="70"/><text x="{120 + 200 * at}" y="300" font-size="9">{text}</text>'
        for at, text in enumerate(words)
    )
    path = drawing(tmp_path / "hides.svg", '<path d="M20 20H900L950 600H40Z"/>' + "".join(zones))
    job = job_of(box(), stock=str(path), work=0.01)
    assert sorted(zone.grade for zone in job.stock[0].zones) == [FLAW, BEST - 2, BEST - 1, BEST]
    assert any("a letter alone" in text for text in job.warnings)
    nest_core.write(nest_core.nest(job), tmp_path / "marker.svg", remnants=str(tmp_path / "rest.svg"))
    for again in (nest_core.read(tmp_path / "marker.svg"), job_of(box(), stock=str(tmp_path / "rest.svg"))):
        assert {zone.grade for zone in again.stock[0].zones} == {zone.grade for zone in job.stock[0].zones}


def test_a_number_is_read_in_the_custom_of_the_hide():
    assert job_of(box(), drawn=[hide("1", "3")], piece="box:grade=2").pieces[0].grade == 2
    job = job_of(box(), drawn=[hide("A", "C")], piece="box:grade=2")
    assert job.pieces[0].grade == parse_grade("B") and "box: B (2)" in job.warnings[0]


@pytest.mark.parametrize(("zones", "grade"), [("13", "B"), ("B3", "2"), ("B3", "C"), ("BC", "20")])
def test_grades_that_cannot_be_compared_are_refused_by_piece(zones, grade):
    with pytest.raises(InputError, match="vamp has grade"):
        job_of(box("vamp"), drawn=[hide(*zones)], piece=f"vamp:grade={grade}")


@pytest.mark.parametrize(("unit", "area"), [("m2", 0.557418), ("dm2", 55.7418), ("ft2", 6)])
def test_a_hide_is_priced_in_the_unit_of_area(unit, area):
    layout = one_sheet(Placement(box(), x=10, y=10), stock=(Stock.hide("calf", rectangle(0, 0, 914.4, 609.6)),))
    options = Options(price=10, area_unit=unit)
    assert cost(layout, options) == pytest.approx(10 * area, rel=1e-5)
    assert "0.557 m² (55.7 dm², 6.00 sq ft)" in summary_lines(layout, options)[0]
