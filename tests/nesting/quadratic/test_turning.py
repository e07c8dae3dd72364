import random
import subprocess
import sys

import pytest
import shapely

from nest_core import verify
from nest_core.model import Affine, Piece, Rotation
from nest_core.model.affine import bounds, rectangle
from nest_core.nesting import quadratic
from nest_core.nesting.quadratic import method
from nest_core.nesting.quadratic.concavity import is_concave
from tests.nesting.quadratic.shapes import ELL, bare_job, circle, traced
from tests.support import ROOT, concave_ring

DRAWN_TURNS = (0, 0, 180, 180, 180, 0)


def mixed_job(turns=DRAWN_TURNS, **rules):
    """Each copy is a piece of its own, traced apart. The roll is one copy wide, so they lie in a row."""
    rng = random.Random(1)
    return bare_job(*(Piece(f"ell {n}", traced(ELL, rng, turn)) for n, turn in enumerate(turns)), width=70, **rules)


def seen_poses(layout):
    """Judged from the geometry alone: the ell as drawn is heavier below the middle of its rectangle."""
    outlines = [one.outline for one in layout.sheets[0].placements]
    return [1 if 2 * shapely.Polygon(ring).centroid.y < bounds(ring)[1] + bounds(ring)[3] else -1 for ring in outlines]


@pytest.mark.parametrize("seed", range(10))
def test_tracing_noise_makes_nothing_concave_and_hides_no_hollow(seed):
    rng = random.Random(seed)
    for ring in (rectangle(0, 0, 120, 40), circle(50), ((0, 0), (150, 0), (30, 70))):
        assert not is_concave(Piece("convex", traced(ring, rng, rng.uniform(0, 360), noise=0.3)))
    waisted = ((0, 0), (60, 4), (120, 0), (120, 40), (0, 40))
    for ring in (ELL, waisted):
        assert is_concave(Piece("concave", traced(ring, rng, rng.uniform(0, 360), noise=0.3)))


def test_a_smooth_hollow_is_concave_however_fine_its_steps():
    bitten = shapely.box(0, 0, 200, 100).difference(shapely.Point(100, 590).buffer(500, quad_segs=2000))
    assert is_concave(Piece("bitten", tuple(bitten.exterior.coords[:-1])))


def test_the_perceptron_tells_each_copy_s_pose_and_the_poses_come_to_alternate():
    stages = quadratic.stages(mixed_job())
    assert [pose for _, pose in sorted(stages.turning.found.items())] == seen_poses(stages.substituted)
    assert sorted(seen_poses(stages.substituted)) == [-1, -1, -1, 1, 1, 1]
    assert seen_poses(stages.substituted) != [1, -1] * 3
    assert seen_poses(stages.compacted) == [1, -1] * 3
    assert verify(stages.compacted) == []


def test_the_network_s_answer_drives_the_turn(monkeypatch):
    from sklearn.neural_network import MLPRegressor

    truthful = MLPRegressor.predict
    monkeypatch.setattr(MLPRegressor, "predict", lambda network, inputs: -truthful(network, inputs))
    assert seen_poses(quadratic.nest(mixed_job())) == [-1, 1] * 3


def test_alternating_poses_interlock():
    job = bare_job(Piece("ell", ELL, quantity=2), width=60)
    assert quadratic.nest(job).sheets[0].length == pytest.approx(120)
    one_way = bare_job(Piece("ell", ELL, quantity=2), width=60, nap=True)
    assert quadratic.nest(one_way).sheets[0].length == pytest.approx(200)


@pytest.mark.parametrize("rules", [{"rotation": Rotation.NONE}, {"nap": True}])
def test_nothing_turns_where_turning_is_not_allowed(rules):
    assert {one.rotation for one in quadratic.nest(mixed_job(**rules)).sheets[0].placements} == {0}


def test_copies_drawn_a_quarter_turn_apart_are_one_family_when_they_may_turn_so():
    assert seen_poses(quadratic.nest(mixed_job((0, 90, 270, 180), rotation=Rotation.QUARTER))) == [1, -1, 1, -1]


@pytest.mark.parametrize(
    "pieces",
    [
        [Piece("convex", ((0, 0), (50, 0), (0, 50)), quantity=4)],
        [Piece("ell", ELL), Piece("larger", Affine.scaling(1.1).points(ELL))],
        [Piece("left and right", ELL, quantity=2, mirrored=1)],
        [Piece("same when turned", ((0, 0), (30, 10), (60, 0), (60, 40), (30, 30), (0, 40)), quantity=4)],
    ],
    ids=lambda pieces: pieces[-1].name,
)
def test_only_identical_concave_pieces_with_two_poses_are_classified(pieces):
    assert quadratic.stages(bare_job(*pieces)).turning.found == {}


@pytest.mark.parametrize("seed", range(5))
def test_the_nearer_pose_gives_the_same_layout_as_the_perceptron(seed):
    rng = random.Random(seed)
    rings = [concave_ring(rng) for _ in range(3)]
    pieces = [Piece(f"p{n}", traced(rings[n % 3], rng, rng.choice((0, 180)))) for n in range(12)]
    job = bare_job(*pieces, width=400, gap=2)
    stages = method.stages(job)
    assert len(stages.turning.found) == 12
    assert stages.compacted == quadratic.nest(job, use_perceptron=False)


def test_the_quick_paths_leave_the_heavy_libraries_alone():
    script = (
        "import sys; from nest_core import Piece; from nest_core.nesting import quadratic\n"
        "from tests.nesting.quadratic.shapes import ELL, bare_job\n"
        "job = bare_job(Piece('ell', ELL, quantity=2))\n"
        "quadratic.first_layout(job); assert 'numba' not in sys.modules\n"
        "quadratic.nest(job, use_perceptron=False); assert 'sklearn' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
