import math
import random
from dataclasses import replace

import pytest
import shapely

import nest_core
from nest_core import InputError
from nest_core.geometry.symmetry import is_symmetric
from nest_core.model import Affine, Feature, Piece, Role
from nest_core.model.affine import bounds
from tests.rules.makers import BOOT, HALF, HALF_FOLD, answered, box, extent, hole, job_of, label
from tests.support import concave_ring, public_file

BACK = Piece("back", HALF, fold=HALF_FOLD)
PLAIN = Piece("back", HALF)


@pytest.mark.parametrize("seed", range(10))
def test_a_half_drawn_at_any_angle_unfolds_to_one_symmetric_piece(seed):
    rng = random.Random(seed)
    half = BACK.transformed(Affine.rigid(rng.uniform(0, 360), seed % 2, rng.uniform(-900, 900), rng.uniform(-900, 900)))
    (whole,) = job_of(replace(half, fold=half.fold[:: rng.choice((1, -1))])).pieces
    assert whole.area == pytest.approx(2 * half.area)
    assert (whole.fold, whole.holes, is_symmetric(whole)) == (None, (), True)
    assert shapely.Polygon(whole.outline).buffer(1e-6).covers(shapely.Polygon(half.outline))


def test_what_is_inside_is_doubled_but_for_labels_and_what_lies_on_the_fold():
    drills = (Feature(Role.DRILL, ((30, 50),)), Feature(Role.DRILL, ((10, 50),)))
    (whole,) = job_of(replace(BACK, features=(*drills, label("back"), hole(20, 20, 30, 30)))).pieces
    assert sorted(round(one.points[0][0]) for one in whole.features if one.role is Role.DRILL) == [-10, 10, 30]
    assert [one.text for one in whole.features if one.role is Role.LABEL] == ["back"]
    assert sorted(round(bounds(ring)[0]) for ring in whole.holes) == [-10, 20]


def test_a_seam_line_closed_along_the_fold_opens_with_the_piece():
    seam = Feature(Role.SEW, ((10, 20), (40, 20), (40, 90), (10, 90)), closed=True)
    (whole,) = job_of(replace(BACK, features=(seam,))).pieces
    assert [extent(one.points) for one in whole.features if one.role is Role.SEW] == [(60, 70)]


def test_a_bite_out_of_the_fold_edge_opens_to_a_hole():
    ring = ((0, 0), (50, 0), (50, 100), (0, 100), (0, 60), (10, 60), (10, 40), (0, 40))
    (whole,) = job_of(Piece("poncho", ring, fold=((0, 0), (0, 100)))).pieces
    assert [extent(one) for one in whole.holes] == [(20, 20)]


def test_a_wavering_fold_edge_leaves_no_slivers():
    (whole,) = job_of(replace(BACK, outline=(*HALF, (10.2, 70), (9.9, 40)))).pieces
    assert (whole.holes, whole.area) == ((), pytest.approx(2 * BACK.area))


def test_a_slight_curve_into_the_fold_is_not_flattened():
    tip = ((10.1, 100.0), (10.3, 100.1), (10.5, 100.3))
    (whole,) = job_of(replace(BACK, outline=(*HALF[:-1], *tip[::-1], HALF[-1]))).pieces
    assert shapely.Polygon(whole.outline).exterior.distance(shapely.Point(tip[-1])) < 0.001


@pytest.mark.parametrize(
    ("features", "setting", "size"),
    [
        ((), "fold=left", (120, 100)),
        ((), "fold=yes", (120, 100)),
        ((), "fold=bottom", (60, 200)),
        ((Feature(Role.FOLD, ((10, 20), (10, 80))),), "fold=", (120, 100)),
        ((Feature(Role.FOLD, ((10, 20), (22, 20), (22, 80), (10, 80))),), "fold=", (120, 100)),
        ((Feature(Role.FOLD, ((10, 20), (10, 80))),), "fold=no", (60, 100)),
        ((Feature(Role.FOLD, ((22, 10), (22, 100))),), "fold=", (60, 100)),
    ],
)
def test_which_edge_is_the_fold(features, setting, size):
    (piece,) = job_of(replace(PLAIN, features=features), piece=f"back:{setting}").pieces
    assert extent(piece.outline) == pytest.approx(size)


def arc(radius, start, end):
    angles = (math.radians(start + (end - start) * step / 60) for step in range(61))
    return tuple((radius * math.cos(angle), radius * math.sin(angle)) for angle in angles)


def fold_line(*points):
    return Feature(Role.FOLD, points)


def turned(piece, seed):
    rng = random.Random(seed)
    return piece.transformed(Affine.rigid(rng.uniform(0, 360), seed % 2, rng.uniform(-900, 900), 0))


# Its centre is at x = 0, and its hem is straight too.
BODICE = ((0, 0), (230, 0), (250, 280), (190, 340), (200, 460), (80, 500), (60, 460), (0, 450))
QUARTER = Piece(
    "skirt", arc(500, 0, 90) + arc(100, 90, 0), (fold_line((150, 0), (450, 0)), fold_line((0, 200), (0, 400)))
)


@pytest.mark.parametrize(
    ("seed", "words"),
    list(
        enumerate(
            ("Cut 2 on|the fold", "2 дет. со сгибом", "2x im Stoffbruch", "Couper 2 au pli", "Cortar 2 al doblez")
        )
    ),
)
def test_words_put_the_one_edge_that_fits_on_the_fold(seed, words):
    labels = tuple(map(label, words.split("|")))
    leaf = Piece("leaf", (*arc(200, -90, 0), *((x, 1.6 * y) for x, y in arc(200, 1, 90))), labels)
    bodice = Piece("bodice", BODICE, (*labels, Feature(Role.GRAIN, ((90, 50), (90, 300)))))
    for half in (turned(leaf, seed), turned(bodice, seed)):
        job = job_of(half)
        (whole,) = job.pieces
        assert (whole.quantity, whole.mirrored, whole.area) == (2, 0, pytest.approx(2 * half.area))
        assert not any(one.about in ("fold", "hand") for one in job.questions)
        (fold,) = (one.points for one in whole.features if one.role is Role.FOLD)
        assert math.dist(*fold) == pytest.approx(520 if half.name == "leaf" else 450)


def test_words_ask_where_several_edges_fit_or_the_piece_is_symmetric():
    words = (label("Cut 1 on fold"),)
    sizes = answered(Piece("bodice", BODICE, words), "fold", lambda one: extent(one.outline))
    assert sizes[:2] == [[(250, 500)], [(500, 500)]]
    assert [(250, 1000)] in sizes
    assert [(200, 50)] in answered(box(features=words), "fold", lambda one: extent(one.outline))


@pytest.mark.parametrize("words", ["Do not cut on the fold", "1 дет. без сгиба", "Fold line", "Press on fold line"])
def test_other_words_of_folds_leave_a_piece_as_drawn(words):
    job = job_of(replace(PLAIN, features=(label(words),)))
    assert (job.pieces[0].outline, [one for one in job.questions if one.about == "fold"]) == (HALF, [])


@pytest.mark.parametrize("seed", range(4))
def test_two_folds_open_a_quarter_to_a_ring(seed):
    quarter = turned(QUARTER, seed)
    (ring,) = job_of(quarter).pieces
    assert (ring.area, len(ring.holes)) == (pytest.approx(4 * quarter.area), 1)
    assert sum(math.dist(*one.points) for one in ring.features if one.role is Role.FOLD) == pytest.approx(1800)
    (half,) = job_of(quarter, folded=True).pieces
    assert (half.area, math.dist(*half.fold)) == pytest.approx((2 * quarter.area, 1000))


def test_two_folds_by_setting_by_words_and_a_little_off_square():
    plain = replace(QUARTER, features=())
    skew = replace(QUARTER, outline=arc(500, 0, 90.1) + arc(100, 90.1, 0), features=(label("Cut 1 on double fold"),))
    for job in (job_of(plain, piece="skirt:fold=left+bottom"), job_of(skew)):
        assert (job.pieces[0].area, len(job.pieces[0].holes)) == (pytest.approx(4 * plain.area, rel=0.003), 1)


def test_fold_marks_on_opposite_edges_are_a_question():
    band = box(features=(fold_line((0, 10), (0, 40)), fold_line((100, 10), (100, 40))))
    assert answered(band, "fold", lambda one: bounds(one.outline)[::2]) == [[(0, 100)], [(-100, 100)], [(0, 200)]]


def test_a_hem_s_crease_is_not_taken_for_a_fold():
    drawn = (label("Cut 1 on fold"), fold_line((0, 25), (231.8, 25)), Feature(Role.GRAIN, ((90, 50), (90, 300))))
    for bracket in ((), (fold_line((0, 100), (15, 100), (15, 300), (0, 300)),)):
        assert extent(job_of(Piece("bodice", BODICE, drawn + bracket)).pieces[0].outline) == (500, 500)


def test_a_fold_mark_in_a_hollow_is_a_question():
    marked = replace(QUARTER, features=(fold_line(*arc(100, 40, 50)[::60]),))
    assert answered(marked, "fold", lambda one: round(one.area / marked.area)) == [[1], [2], [2], [4]]


def bowed(bow):
    return Piece("yoke", (*((x, -bow * (1 - (x / 200 - 1) ** 2)) for x in range(0, 401, 10)), (400, 60), (0, 90)))


@pytest.mark.parametrize("bow", [1.5, -1.5])
def test_a_nearly_straight_edge_folds_from_corner_to_corner(bow):
    job = job_of(bowed(bow), piece="yoke:fold=bottom")
    assert (job.pieces[0].area, job.pieces[0].holes) == (pytest.approx(2 * 400 * 75), ())
    assert any("bows by 1.5 mm" in warning for warning in job.warnings)


@pytest.mark.parametrize("bow", [4, 12, 25, -6])
def test_a_bowed_edge_is_refused_and_never_folded_in_part(bow):
    with pytest.raises(InputError, match=r"bows by|no straight edge"):
        job_of(bowed(bow), piece="yoke:fold=bottom")


def test_a_bracket_on_a_bowed_edge_is_refused():
    with pytest.raises(InputError, match="bows by 6"):
        job_of(replace(bowed(6), features=(fold_line((100, 0), (100, 15), (300, 15), (300, 0)),)))


def test_a_fold_that_cannot_be_told_is_refused():
    with pytest.raises(InputError, match="box has several edges"):
        job_of(box(), piece="box:fold")
    with pytest.raises(InputError, match="fold line of back is not one of its edges"):
        job_of(replace(BACK, fold=((30, 10), (30, 100))))


def test_on_folded_cloth_a_half_stays_and_the_rest_count_double():
    pieces = (replace(BACK, quantity=2), Piece("sleeve", BOOT, quantity=4, mirrored=2), box("tab", quantity=3))
    job = job_of(*pieces, folded=True, width=1400)
    assert [(piece.quantity, piece.mirrored) for piece in job.pieces] == [(2, 0), (2, 0), (2, 0)]
    assert (job.pieces[0].area, job.pieces[0].grain % 180) == (BACK.area, 90)
    assert (job.stock[0].folded, job.stock[0].width) == (True, 700)
    assert job.warnings == ("tab: 3 needed, but the two layers of folded cloth give 4.",)


def test_symmetry():
    rng = random.Random(1)
    circle = tuple(shapely.Point(0, 0).buffer(40, quad_segs=64).exterior.coords[:-1])
    assert is_symmetric(Piece("circle", circle))
    assert is_symmetric(box().transformed(Affine.rigid(33)))
    assert not is_symmetric(Piece("slanted", ((0, 0), (100, 0), (120, 50), (20, 50))))
    assert not is_symmetric(box(features=(hole(5, 5, 20, 15),)))
    assert not any(is_symmetric(Piece("random", concave_ring(rng))) for _ in range(10))


def test_the_halves_of_a_real_garment_file_unfold():
    path = public_file("patterns/accumark_aama_inch_tank.dxf")
    halves, wholes = nest_core.read(path, folded=True).pieces, nest_core.read(path).pieces
    assert [piece.area for piece in wholes] == pytest.approx([2 * piece.area for piece in halves])
    assert all(piece.fold for piece in halves)
    assert all(is_symmetric(piece) and not piece.holes for piece in wholes)
