"""Shadows, pencil and chalk."""

import cv2
import numpy as np
import pytest
import shapely
from shapely import LineString, Point, affinity, box

from nest_core.errors import InputError
from nest_core.model import FLAW, Role
from nest_core.rules.hides import StockFile, stock_in
from nest_core.rules.report import Report
from tests.formats.image.pictures import BOOT, OVAL, PIXEL, THREE, WEDGE, Page, photographed, save, trace, worst_miss
from tests.formats.image.workshop import chalked, cover, pencilled, shadowed


def flaws_in(path, **options):
    (hide,) = stock_in(StockFile(path, trace(path, **options)), Report())
    assert not hide.holes
    return shapely.union_all([shapely.Polygon(zone.outline) for zone in hide.zones if zone.grade == FLAW])


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 11, 12])
def test_a_cast_shadow_is_not_the_piece(seed, tmp_path):
    image, dpi, piece = shadowed(seed)
    pattern = trace(save(image, tmp_path / "a.jpg", quality=88), dpi=dpi)
    assert worst_miss(pattern, [piece]) < 0.8
    assert (pattern.warnings, pattern.questions, pattern.pieces[0].holes) == ((), (), ())


@pytest.mark.parametrize("colour", [(250, 250, 248), (30, 30, 30), (60, 80, 150)])
def test_shadows_between_pieces_and_in_holes_are_ground(colour, tmp_path):
    window = Point(40, 40).buffer(9)
    shapes = (BOOT - window, box(115, 20, 180, 70), box(115, 75, 180, 85))
    cast = cv2.GaussianBlur(cover([affinity.translate(shape, 3, -4) for shape in shapes], 100), (0, 0), 7)
    on = cover(shapes, 100)[..., None]
    image = on * colour + (1 - on) * (1 - 0.45 * cast[..., None]) * (200, 190, 170)
    pattern = trace(save(photographed(image, darkest=0.8), tmp_path / "a.jpg", quality=90))
    assert worst_miss(pattern, shapes) < 0.8
    assert [shapely.Polygon(hole).area for hole in pattern.pieces[0].holes] == [pytest.approx(window.area, rel=0.05)]


def test_a_piece_of_the_colour_of_its_shadow_is_read_right_or_reported(tmp_path):
    cast = cv2.GaussianBlur(cover([affinity.translate(OVAL, 5, -5)], 100), (0, 0), 7)
    on = cover([OVAL], 100)
    image = np.dstack([on * 140 + (1 - on) * (240 - 100 * cast)] * 3)
    pattern = trace(save(photographed(image, darkest=0.8), tmp_path / "a.png"))
    assert worst_miss(pattern, [OVAL]) < 1 or any("hard to tell" in warning for warning in pattern.warnings)


@pytest.mark.parametrize(("seed", "dpi"), [(0, 600), (3, 600), (5, 600), (2, 300)])
def test_pencil_of_uneven_pressure_is_one_whole_piece(seed, dpi, tmp_path):
    image, piece = pencilled(seed, dpi)
    pattern = trace(save(image, tmp_path / "a.jpg", quality=88), dpi=dpi)
    assert worst_miss(pattern, [piece]) < 0.4
    assert (pattern.warnings, pattern.questions) == ((), ())
    assert {one.role for one in pattern.pieces[0].features} == {Role.MARK}


def test_a_row_of_dots_in_an_outline_is_joined(tmp_path):
    dots = [Point(x, 20).buffer(0.3) for x in (71, 72.2, 74.5, 75.7, 78, 79.2)]
    page = Page(dpi=200, oversampling=2).stroke(BOOT).fill(box(70, 18, 80, 22), colour="white").fill(*dots)
    assert worst_miss(trace(page.save(tmp_path / "a.png")), [BOOT]) < 0.4


def test_a_wide_break_is_a_question_and_a_loop_inside_is_no_piece(tmp_path):
    page = Page().stroke(*THREE, Point(40, 45).buffer(14)).fill(box(70, 18, 82, 22), colour="white")
    path = page.save(tmp_path / "a.png")
    pattern = trace(path)
    assert worst_miss(pattern, (OVAL, WEDGE)) < PIXEL
    (question,) = pattern.questions
    assert Point(question.at).distance(Point(76, 20)) < 1
    for answer, shapes in zip(question.answers, ((OVAL, WEDGE), THREE), strict=True):
        assert answer.options[0] == "--join-gap"
        answered = trace(path, join_gap=float(answer.options[1]))
        assert worst_miss(answered, shapes) < PIXEL
        assert not answered.questions


def test_a_lone_outline_with_a_wide_break_is_refused_with_the_remedy(tmp_path):
    page = Page().stroke(BOOT, Point(40, 45).buffer(14)).fill(box(70, 18, 82, 22), colour="white")
    with pytest.raises(InputError, match=r"break of 1[12] mm at \(76, 20\).*--join-gap 1\d"):
        trace(page.save(tmp_path / "a.png"))


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 12])
def test_all_inside_an_open_chalk_ring_is_a_flaw(seed, tmp_path):
    image, dpi, ringed = chalked(seed)
    flaw = flaws_in(save(image, tmp_path / "a.jpg", quality=88), dpi=dpi)
    assert flaw.geom_type == "Polygon"
    assert (ringed - flaw).area < 0.03 * ringed.area
    assert ringed.buffer(10).covers(flaw)


def test_scratches_that_ring_nothing_stay_narrow(tmp_path):
    scratches = [LineString([(40, y), (150, y)]) for y in (40, 55)] + [LineString([(40, 120), (90, 80), (140, 120)])]
    page = Page().fill(box(15, 15, 185, 135).buffer(3), colour="#743").stroke(*scratches, width=1, colour="#fd5")
    flaws = flaws_in(page.save(tmp_path / "a.png"))
    assert all(flaws.covers(scratch.interpolate(10)) for scratch in scratches)
    assert shapely.multilinestrings(scratches).buffer(3).covers(flaws)


@pytest.mark.parametrize(("shaft", "head", "angle"), [(0.6, 4, 0), (2, 7, 35), (3, 7, 90)])
def test_a_double_arrow_is_a_mark_and_a_slot_is_a_hole(shaft, head, angle, tmp_path):
    heads = [shapely.Polygon([(side * 35, 0), (side * 27, head / 2), (side * 27, -head / 2)]) for side in (-1, 1)]
    arrow = affinity.rotate(shapely.union_all([box(-28, -shaft / 2, 28, shaft / 2), *heads]), angle)
    slot = LineString([(150, 40), (150, 100)]).buffer(2)
    page = Page().fill(Point(100, 75).buffer(68)).fill(affinity.translate(arrow, 90, 75), slot, colour="white")
    (piece,) = trace(page.save(tmp_path / "a.png")).pieces
    assert [shapely.Polygon(hole).area for hole in piece.holes] == [pytest.approx(slot.area, rel=0.05)]
    marks = np.vstack([one.points for one in piece.features if one.role is Role.MARK])
    assert np.hypot(*np.ptp(marks, axis=0)) > 60
