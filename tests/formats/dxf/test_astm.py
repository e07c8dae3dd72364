"""What ASTM D6673 adds: check curves, slits, and each piece's rules for laying."""

import math

import pytest
import shapely

from nest_core.api import read
from nest_core.model import Role, Rotation
from tests.formats.dxf.garments import ASTM, garment, line, of, piece, polyline, reader, record, text

SQUARE = [(40, 100), (60, 100), (60, 140), (40, 140)]


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path)


@pytest.fixture
def job(tmp_path, load):
    def run(*content, **options):
        load(garment(piece("front", "M", *content), style=ASTM))
        return read(tmp_path / "a.dxf", width=1500, **options)

    return run


def arc(steps, radius=300):
    turns = (math.pi / 2 * step / steps for step in range(steps + 1))
    return [(radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]


def sector(layer, steps, parts, radius=300):
    curve = arc(steps, radius)
    if parts == 1:
        return polyline(layer, [(0, 0), *curve], True)
    cuts = [curve] if parts == 2 else [curve[: steps // 2 + 1], curve[steps // 2 :][::-1]]
    return "".join(polyline(layer, one) for one in [*cuts, [curve[-1], (0, 0), curve[0]]])


@pytest.mark.parametrize(("chords", "curves"), [(1, 1), (2, 2), (2, 1), (1, 3), (3, 2)])
def test_the_true_curve_is_cut_however_it_is_split(chords, curves, load):
    on_chord = shapely.LineString(arc(4)[:2]).centroid
    content = sector(1, 4, chords), sector(84, 32, curves), record("POINT", 4, (on_chord.x, on_chord.y), c30=5)
    pattern = load(garment(piece("cape", "M", *content, outline=None), style=ASTM))
    (cape,) = pattern.pieces
    assert (set(cape.outline), cape.tolerance, pattern.warnings) == ({(0, 0), *arc(32)}, 0.15, ())
    assert math.hypot(*of(cape, Role.NOTCH)[0][0]) == pytest.approx(300, abs=0.1)


def test_other_sizes_get_the_sample_size_s_notches_on_their_own_curve(load):
    sample = piece("cape", "M", sector(1, 4, 2), sector(84, 16, 2), record("POINT", 4, arc(4)[1]), outline=None)
    large = piece("cape", "L", sector(1, 4, 2, 400), sector(84, 24, 2, 400), outline=None)
    (cape,) = load(garment(sample, large, style=(*ASTM, "Sample Size: M")), size="L").pieces
    assert (len(cape.outline), of(cape, Role.NOTCH)[0][0]) == (26, pytest.approx(arc(4, 400)[1]))


@pytest.mark.parametrize(
    ("check", "warns"),
    [
        (sector(84, 2, 1), False),
        (sector(84, 32, 1, 310), True),
        (polyline(84, [(0, 0), (150, -200), *arc(32)], True), True),
    ],
    ids=["coarser", "another size", "a spike"],
)
def test_a_check_curve_that_does_not_fit_is_not_cut(check, warns, load):
    pattern = load(garment(piece("cape", "M", sector(1, 4, 1), check, outline=None), style=ASTM))
    assert (len(pattern.pieces[0].outline), pattern.pieces[0].tolerance, bool(pattern.warnings)) == (6, 0, warns)


@pytest.mark.parametrize(("layer", "check", "role"), [(8, 85, Role.MARK), (11, 86, Role.SLIT), (14, 87, Role.SEW)])
def test_inner_lines_have_true_curves_too(layer, check, role, load):
    lines = polyline(layer, arc(4, 100)), polyline(check, arc(16, 120)), polyline(check, arc(16, 100))
    (front,) = load(garment(piece("front", "M", *lines), style=ASTM)).pieces
    assert [one.points for one in front.features] == of(front, role) == [tuple(arc(16, 100))]


def test_open_cut_outs_are_slits_only_where_the_standard_is_named(load):
    front = piece("front", "M", line(11, (9, 9), (50, 9)), polyline(11, SQUARE, True))
    named, unnamed = load(garment(front, style=ASTM)), load(garment(front))
    answered = [load(garment(front), role=answer.options[1]) for answer in unnamed.questions[0].answers]
    seen = [(len(of(one.pieces[0], Role.SLIT)), len(one.pieces[0].holes)) for one in (named, unnamed, *answered)]
    assert (seen, named.questions) == ([(1, 1), (0, 1), (0, 1), (1, 1)], ())


def test_a_cut_out_in_parts_is_a_hole(load):
    parts = polyline(11, SQUARE[:3]), polyline(11, [*SQUARE[2:], SQUARE[0]])
    assert load(garment(piece("front", "M", *parts), style=ASTM)).pieces[0].holes == (tuple(SQUARE),)


@pytest.mark.parametrize(
    ("texts", "options", "rules", "warns"),
    [
        (["Rotation: 0"], {}, (Rotation.NONE, 0, False), False),
        (["Rotation: 180"], {"rotate": "free"}, (Rotation.HALF, 0, False), False),
        (["Rotation: 90"], {}, (Rotation.QUARTER, 0, False), True),
        (["Rotation: 0"], {"piece": "front:rotate=90"}, (Rotation.QUARTER, 0, False), False),
        (["Tilt: +/-2.5"], {}, (Rotation.HALF, 2.5, False), True),
        (["Tilt: 0"], {"tilt": 3}, (Rotation.HALF, 0, False), False),
        (["Tilt: much"], {}, (Rotation.HALF, 0, False), True),
        (["Flip: X"], {}, (Rotation.HALF, 0, True), True),
        (["Flip: N"], {"flip": True}, (Rotation.HALF, 0, False), False),
        (["Flip: X", "Quantity: 1,1"], {}, (Rotation.HALF, 0, False), False),
        (["Flip: Y", "Rotation: 0"], {}, (Rotation.NONE, 0, False), False),
        (["Rotation: 90", "Tilt: 5", "Flip: Y"], {"nap": True}, (Rotation.NONE, 0, False), False),
        (["Rotation: 180", "Tilt: 5", "Flip: X"], {"rotate": "none"}, (Rotation.NONE, 0, False), False),
    ],
)
def test_rules_for_laying(texts, options, rules, warns, job):
    made = job(line(7, (9, 9), (9, 90)), *map(text, texts), **options)
    (front,) = made.pieces
    assert (made.rotation_of(front), made.tilt_of(front), made.flip_of(front)) == rules
    assert bool(made.warnings) == warns


@pytest.mark.parametrize(("value", "on_fold"), [("Y", True), ("N", False)])
def test_a_half_goes_on_the_cloth_s_fold_only_if_it_may(value, on_fold, job):
    (front,) = job(line(6, (0, 0), (0, 300)), text(f"Fold: {value}"), folded=True).pieces
    assert (front.fold is not None, shapely.Polygon(front.outline).bounds[0]) == (
        on_fold,
        pytest.approx(0 if on_fold else -200, abs=1e-6),
    )
