import math

import cv2
import numpy as np
import pytest
import shapely
from shapely import LineString, Point, affinity, box
from shapely.ops import substring

from nest_core.errors import InputError
from nest_core.model import Role
from tests.formats.image.pictures import (
    BOOT,
    OVAL,
    PIXEL,
    THREE,
    WEDGE,
    Page,
    miss,
    photographed,
    save,
    trace,
    worst_miss,
)


def lettered(page, colour="black"):
    page.write("Upper B8", (26, 30), 7, colour).write("cut 2", (138, 88), 6, colour, bold=0.03)
    return page.stroke(LineString([(35, 50), (35, 110)]), colour=colour)


def ruled(page, colour):
    lines = [LineString([(x, 0), (x, 150)]) for x in range(3, 200, 5)]
    return page.stroke(*lines, *(LineString([(0, y), (200, y)]) for y in range(2, 150, 5)), width=0.25, colour=colour)


def said(pattern, words):
    return any(words in warning for warning in pattern.warnings)


KINDS = {
    "silhouettes": lambda: Page().fill(*THREE).array(),
    "no grey levels": lambda: (Page().fill(*THREE).array() > 127) * 255,
    "pale beside black": lambda: Page().fill(BOOT).fill(OVAL, colour="#ffff80").fill(WEDGE, colour="#e0e0e0").array(),
    "red hairline with black text": lambda: lettered(Page().stroke(*THREE, width=0.15, colour="red")).array(),
    "marker pen": lambda: lettered(Page().stroke(*THREE, width=2)).array(),
    "filled and outlined": lambda: lettered(Page().fill(*THREE, colour="#cde").stroke(*THREE, width=1)).array(),
    "light on dark": lambda: lettered(Page("#102040").stroke(*THREE, colour="white"), "white").array(),
    "white text on a silhouette": lambda: lettered(Page().fill(*THREE), "white").array(),
    "uneven light": lambda: photographed(Page().fill(*THREE, colour="#543").array()),
    "pencil in uneven light": lambda: photographed(lettered(Page().stroke(*THREE, colour="#666")).array()),
    "squared paper": lambda: lettered(ruled(Page(), "#9bd").stroke(*THREE, width=0.6)).array(),
    "paper on a dark table": lambda: photographed(
        Page("#432").fill(box(8, 6, 195, 140), colour="white").stroke(*THREE).array()
    ),
    "a scanner's black border": lambda: Page("black").fill(box(2, 2, 198, 148), colour="white").fill(*THREE).array(),
    "transparent": lambda: lettered(
        Page((0, 0, 0, 0), mode="RGBA").fill(*THREE, colour="white").stroke(*THREE, width=1)
    ).array(),
}


@pytest.mark.parametrize("kind", KINDS)
def test_outlines_are_true_to_a_pixel_and_text_is_no_hole(kind, tmp_path):
    pattern = trace(save(KINDS[kind](), tmp_path / "a.png"))
    assert worst_miss(pattern) < PIXEL
    assert [piece.holes for piece in pattern.pieces] == [(), (), ()]


def test_edges_are_straight_corners_sharp_and_curves_smooth(tmp_path):
    boot, oval, wedge = trace(Page().fill(*THREE).save(tmp_path / "a.jpg", quality=50)).pieces
    assert (len(boot.outline), len(wedge.outline)) == (6, 3)
    steps = np.diff([complex(*point) for point in oval.outline + oval.outline[:2]])
    turns = np.degrees(np.angle(steps[1:] / steps[:-1]))
    assert len(set(np.sign(turns))) == 1
    assert np.abs(turns).max() < 8


def test_turned_polygons_keep_their_corners(tmp_path):
    rng = np.random.default_rng(1)
    for angle in rng.uniform(0, 360, 3):
        shape = affinity.translate(affinity.rotate(BOOT, angle), 35, 5)
        (piece,) = trace(Page().fill(shape).save(tmp_path / "a.png")).pieces
        assert len(piece.outline) == 6
        assert miss(piece.outline, shape) < PIXEL


def test_notches_and_rounded_corners_are_kept(tmp_path):
    notched = BOOT - box(40, 19, 41.5, 25) - shapely.Polygon([(70, 20), (72, 24), (74, 20)])
    rounded = box(120, 12, 190, 38).buffer(-4).buffer(4)
    assert worst_miss(trace(Page().fill(notched, rounded).save(tmp_path / "a.png")), (notched, rounded)) < 1.2 * PIXEL


def test_a_soft_shadow_is_not_part_of_the_piece(tmp_path):
    shade = Page().fill(*(affinity.translate(shape, 2, -2) for shape in THREE), colour="#bbb").array()
    clear = Page().fill(*THREE).array() / 255
    image = cv2.GaussianBlur(shade, (0, 0), 6) * clear + (1 - clear) * np.array([120, 50, 40])
    assert worst_miss(trace(save(photographed(image), tmp_path / "a.jpg"))) < 2 * PIXEL


def test_pieces_on_a_cutting_mat(tmp_path):
    image = photographed(ruled(Page("#264"), "#cdc").fill(*THREE, colour="#c96").array())
    assert worst_miss(trace(save(image, tmp_path / "a.jpg"))) < 2


def test_holes_of_a_silhouette_are_holes_and_its_lettering_is_marks(tmp_path):
    window, stitches = Point(90, 35).buffer(6), [Point(25 + 5 * i, 24).buffer(0.8) for i in range(8)]
    page = lettered(Page().fill(BOOT), "white").fill(window, *stitches, colour="white")
    (piece,) = trace(page.save(tmp_path / "a.png")).pieces
    assert len(piece.holes) == 9
    assert min(miss(hole, window) for hole in piece.holes) < PIXEL
    grain = LineString([(35, 50), (35, 110)])
    lines = [LineString(one.points) for one in piece.features if one.role is Role.MARK]
    assert min(line.hausdorff_distance(grain) for line in lines) < 0.6


def test_a_piece_lying_in_a_hole_is_a_piece(tmp_path):
    ring, disc = box(20, 20, 180, 130) - Point(100, 75).buffer(40), Point(100, 75).buffer(20)
    pattern = trace(Page().fill(ring, disc).save(tmp_path / "a.png"))
    assert worst_miss(pattern, (ring, disc)) < PIXEL
    assert [len(piece.holes) for piece in pattern.pieces] == [1, 0]


def test_a_seam_line_is_one_closed_mark_and_lines_that_stick_out_are_dropped(tmp_path):
    seam = BOOT.buffer(-6, join_style="mitre")
    pattern = trace(Page().stroke(*THREE, seam, LineString([(60, 8), (60, 22)])).save(tmp_path / "a.png"))
    assert worst_miss(pattern) < PIXEL
    (closed,) = [one for one in pattern.pieces[0].features if one.closed]
    assert closed.role is Role.MARK
    assert miss(closed.points, seam) < 0.7


def test_outlines_that_share_an_edge_are_reported(tmp_path):
    pattern = trace(Page().stroke(box(20, 20, 90, 100), box(90, 20, 150, 100)).save(tmp_path / "a.png"))
    assert said(pattern, "runs right across")


def test_titles_a_frame_and_a_test_square_are_left_out_and_listed(tmp_path):
    page = Page().stroke(*THREE, box(4, 4, 196, 146), box(72, 75, 97.4, 100.4)).write("1 inch", (75, 85), 4)
    pattern = trace(page.write("Dog boot, size 10 (OO)", (10, 132), 7).save(tmp_path / "a.jpg"))
    assert worst_miss(pattern) < PIXEL
    assert all(said(pattern, reason) for reason in ("frame", "lettering", "test square"))


def test_smallest_piece_overrides_the_guess(tmp_path):
    path = Page().fill(BOOT).write("E", (130, 60), 20, bold=0.03).save(tmp_path / "a.png")
    assert [len(trace(path, **options).pieces) for options in ({}, {"smallest_piece": 10})] == [1, 2]


def test_specks_are_only_noted(tmp_path):
    rng = np.random.default_rng(0)
    edges = shapely.union_all(THREE).boundary
    page = Page().fill(*THREE)
    for colour in ("black", "white"):
        dust = [Point(place).buffer(rng.uniform(0.1, 0.3)) for place in rng.uniform(0, 200, (300, 2))]
        page.fill(*(speck for speck in dust if speck.distance(edges) > 0.5), colour=colour)
    pattern = trace(page.save(tmp_path / "a.png"))
    assert worst_miss(pattern) < PIXEL
    assert (pattern.warnings, pattern.pieces[0].holes) == ((), ())
    assert any("speck" in note for note in pattern.notes)


def test_a_small_break_is_joined_and_a_large_one_reported(tmp_path):
    mended = trace(Page().stroke(*THREE).fill(box(70, 18, 72, 22), colour="white").save(tmp_path / "a.png"))
    assert worst_miss(mended) < PIXEL
    assert said(mended, "(71, 20)")
    broken = trace(Page().stroke(*THREE).fill(box(70, 18, 82, 22), colour="white").save(tmp_path / "b.png"))
    assert worst_miss(broken, (OVAL, WEDGE)) < PIXEL
    assert said(broken, "encloses nothing")


def test_a_dashed_outline(tmp_path):
    line = LineString(OVAL.exterior.coords)
    dashes = [substring(line, start, start + 4) for start in np.arange(0, line.length - 1, 6)]
    assert worst_miss(trace(Page().stroke(*dashes).save(tmp_path / "a.png")), (OVAL,)) < PIXEL


def test_what_the_edge_of_the_image_cuts_is_no_piece(tmp_path):
    pattern = trace(Page().fill(*THREE, box(60, 135, 120, 160)).save(tmp_path / "a.png"))
    assert worst_miss(pattern) < PIXEL
    assert said(pattern, "cut by the edge")


def test_a_drawing_cropped_to_its_pieces_keeps_them(tmp_path):
    pattern = trace(save(Page().fill(*THREE).array()[78:544, 79:748], tmp_path / "a.png"))
    areas = [piece.area for piece in pattern.pieces]
    assert areas == pytest.approx([shape.area for shape in THREE], rel=0.01)
    assert said(pattern, "touches the edge")


@pytest.mark.parametrize("options", [{}, {"dpi": None, "known_size": "100"}])
def test_a_blank_image_is_refused(options, tmp_path):
    with pytest.raises(InputError, match="No piece was found"):
        trace(Page().save(tmp_path / "a.png"), **options)


def test_an_image_of_countless_spots_is_refused(tmp_path):
    image = np.full((900, 900), 255)
    image[(np.arange(900) % 6 < 3)[:, None] & (np.arange(900) % 6 == 1)] = 0
    with pytest.raises(InputError, match="20000 separate spots"):
        trace(save(image, tmp_path / "a.png"))


def test_random_scribbles_give_valid_pieces_or_a_clear_error(tmp_path):
    rng = np.random.default_rng(7)
    found = 0
    for _ in range(8):
        image = np.full((120, 160, 3), rng.integers(0, 256, 3), np.uint8)
        for _ in range(rng.integers(1, 8)):
            points, colour = rng.integers(-5, 150, (rng.integers(2, 9), 2)), rng.integers(0, 256, 3).tolist()
            cv2.drawContours(image, [points], 0, colour, int(rng.choice([-1, 1, 2, 5])))
        try:
            pieces = trace(save(image, tmp_path / "a.png"), dpi=math.exp(rng.uniform(2, 6))).pieces
        except InputError:
            continue
        found += len(pieces)
        assert all(shapely.Polygon(piece.outline, piece.holes).is_valid and piece.area > 0 for piece in pieces)
    assert found
