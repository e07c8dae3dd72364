import random
from dataclasses import replace

import pytest
import shapely

import nest_core
from nest_core.geometry import symmetry
from nest_core.geometry.symmetry import are_mirror_images
from nest_core.model import Affine, Feature, Pattern, Piece, Role
from nest_core.options import Options
from nest_core.rules.quantities import cuts_of
from tests.rules.makers import BOOT, HALF, HALF_FOLD, answered, box, job_of, label
from tests.support import concave_ring

OTHER_HAND = Affine.rigid(40, True, 300, 0)


def boot(*texts, name="boot"):
    return Piece(name, BOOT, tuple(map(label, texts)))


def hands(*pieces, **options):
    """Also checks that nothing is asked, and that the list of pieces shows the same."""
    job = job_of(*pieces, **options)
    assert [one for one in job.questions if one.about == "hand"] == []
    listed = [one for cut in cuts_of(Pattern(pieces), Options(**options)) for one in cut]
    assert [one.mirrored for one in listed] == [one.mirrored for one in job.pieces]
    return [(one.quantity, one.mirrored) for one in job.pieces]


def test_an_even_number_to_cut_gives_lefts_and_rights():
    assert hands(boot("Cut 4")) == hands(boot("Cut 2"), piece="boot:quantity=4") == [(4, 2)]
    assert hands(boot("Cut 3")) == [(3, 0)]
    assert hands(boot("Cut 2"), piece="boot:pair=no") == [(2, 0)]


@pytest.mark.parametrize("text", ["Cut 2", "x2"])
def test_halves_and_symmetric_pieces_have_no_hand(text):
    assert hands(Piece("yoke", HALF, (label(text),), fold=HALF_FOLD), box(features=(label(text),))) == [(2, 0)] * 2


def test_notches_alone_can_give_a_piece_a_hand():
    def notched(*places):
        return box(features=(label("Cut 2"), *(Feature(Role.NOTCH, ((x, 0), (x, 4))) for x in places)))

    assert (hands(notched(20, 80)), hands(notched(20, 74, 80))) == ([(2, 0)], [(2, 1)])


@pytest.mark.parametrize("text", ["Cut 2", "x2"])
def test_nothing_is_mirrored_where_the_mirror_piece_is_drawn_too(text):
    assert hands(boot(text), boot(text, name="other").transformed(OTHER_HAND)) == [(2, 0)] * 2


def test_a_copy_of_the_same_hand_another_size_or_a_lining_is_no_mirror_piece():
    other = boot("Cut 2", name="other")
    lining = boot("Cut 2 lining", name="other").transformed(OTHER_HAND)
    for second in (other.transformed(Affine.rigid(70)), lining):
        assert hands(boot("Cut 2"), second) == [(2, 1)] * 2
    assert hands(replace(boot("Cut 2"), size="S"), replace(other.transformed(OTHER_HAND), size="M")) == [(2, 1)] * 2


def test_a_bare_count_stays_as_drawn_and_asks():
    assert answered(boot("x2", "x1 interfacing"), "hand") == [[(2, 0), (1, 0)], [(2, 1), (1, 0)]]
    assert answered(boot("x2"), "hand", typed=("boot:quantity=6",)) == [[(6, 0)], [(6, 3)]]
    assert hands(boot("x1", "x2 lining")) == [(1, 0), (2, 1)]
    for options in ({"folded": True}, {"flip": True}, {"piece": "boot:quantity=1"}):
        assert [one for one in job_of(boot("x2"), **options).questions if one.about == "hand"] == []


def test_labels_that_disagree_about_hands_ask():
    assert answered(boot("Cut 1 pair", "Cut 2 identical"), "hand") == [[(2, 0)], [(2, 1)]]


def test_a_marker_keeps_its_hands(tmp_path):
    first = nest_core.nest(job_of(boot("Cut 2"), piece="boot:pair=no", method="quadratic"))
    (path,) = nest_core.write(first, tmp_path / "marker.svg")
    assert [(one.quantity, one.mirrored) for one in nest_core.read(path).pieces] == [(2, 0)]


@pytest.mark.parametrize("seed", range(5))
def test_mirror_images_are_told_however_their_points_are_spaced(seed):
    rng = random.Random(seed)
    smooth = shapely.Polygon(concave_ring(rng)).buffer(30, quad_segs=32).exterior
    first, second = (
        Piece("blob", tuple(smooth.interpolate(n / count, normalized=True).coords[0] for n in range(count)))
        for count in (400, 331)
    )
    assert are_mirror_images(first, second.transformed(Affine.rigid(rng.uniform(0, 360), True, 50, 70)))
    assert not are_mirror_images(first, second.transformed(Affine.rigid(rng.uniform(0, 360), False, 50, 70)))


def test_the_search_for_mirror_pieces_is_linear(monkeypatch):
    calls, mirrors = [], symmetry._mirrors
    monkeypatch.setattr(symmetry, "_mirrors", lambda a, b: calls.append(1) or mirrors(a, b))
    pieces = [boot("Cut 2", name=f"boot {n}").transformed(Affine.rigid(n, n >= 50)) for n in range(100)]
    assert {one.mirrored for one in job_of(*pieces).pieces} == {0}
    assert len(calls) < 5 * len(pieces)
