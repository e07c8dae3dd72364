import json

import pytest

import nest_core
from nest_core import InputError, Rotation
from nest_core.model.poses import turns
from tests.support import public_file

TRIANGLE = {"type": "simple_polygon", "data": [[0, 0], [4, 0], [0, 3], [0, 0]]}


def read(tmp_path, encoding="utf-8", **item):
    path = tmp_path / "instance.json"
    instance = {"items": [{"id": 7, "demand": 2, "shape": TRIANGLE, **item}], "strip_height": 10}
    path.write_text(json.dumps(instance), encoding=encoding)
    return nest_core.read(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_instance_brings_its_own_roll_with_no_gap(tmp_path, encoding):
    job = read(tmp_path, encoding)
    (piece,) = job.pieces
    assert (piece.name, piece.quantity, piece.area, piece.rotation) == ("7", 2, 6, Rotation.FREE)
    assert (job.stock[0].width, job.gap, job.margin) == (10, 0, 0)


@pytest.mark.parametrize("angles", [[0], [90], [0, 180], [90, 270], [0, 90, 180, 270]])
def test_allowed_orientations_are_kept_exactly(tmp_path, angles):
    job = read(tmp_path, allowed_orientations=angles)
    assert sorted(turns(job, job.pieces[0], False)) == angles


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ({"allowed_orientations": [0, 45]}, "angles of item 7"),
        ({"demand": -1}, "count"),
        ({"shape": {"type": "simple_polygon", "data": [[0, 0], [1, "x"], [2, 2]]}}, "number"),
        ({"shape": {"type": "simple_polygon", "data": [[0, 0], [1, 1]]}}, "three corners"),
        ({"shape": {"type": "blob", "data": []}}, "blob"),
    ],
)
def test_what_cannot_be_kept_is_refused(tmp_path, item, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, **item)


def test_hides_come_with_their_zones():
    job = nest_core.read(public_file("benchmarks/baldacci1.json"))
    assert [stock.name for stock in job.stock] == [str(index) for index in range(12)]
    assert [zone.grade for zone in job.stock[0].zones] == [1] * 4
    assert {piece.grade for piece in job.pieces} == {None, 1}
