"""Reading gives back what was drawn, and asks nothing about a clean pattern."""

import math

import pytest
import shapely

import nest_core
from nest_core.model import Role
from tests.finder.conventions import Sheet


def faults(seed, kind, folder):
    sheet = Sheet(seed, kind)
    job = nest_core.read(sheet.save(folder), size="all")
    pieces = {piece.key: piece for piece in job.pieces}
    yield from (question.text for question in job.questions)
    if pieces.keys() != {(truth.name, size) for truth in sheet.truths for size in sheet.sizes}:
        yield f"{sorted(pieces)} of {sheet.stacking} {[(truth.name, truth.used) for truth in sheet.truths]}"
        return
    for truth in sheet.truths:
        for size, drawn in truth.outlines.items():
            piece, halves = pieces[truth.name, size], 1 + truth.is_half
            read = shapely.Polygon(piece.outline)
            checks = {
                "shape": read.buffer(0.6).covers(drawn) and abs(read.area / halves - drawn.area) < 0.3 * drawn.length,
                "grain": piece.grain is not None and abs(math.remainder(piece.grain - truth.grain, 180)) < 1,
                "count": (piece.quantity, piece.mirrored) == truth.cut,
                "holes": len(piece.holes) == halves * truth.holes,
                "notches": truth.is_half or sum(one.role is Role.NOTCH for one in piece.features) == truth.notches,
                "slits": all(one.role is not Role.SLIT for one in piece.features),
            }
            yield from (f"{what}: {piece.title} {sheet.stacking} {truth.used}" for what, ok in checks.items() if not ok)


@pytest.mark.parametrize("kind", ["svg", "dxf"])
def test_random_mixtures_of_conventions_read_as_drawn(tmp_path, kind):
    assert [(seed, fault) for seed in range(60) for fault in faults(seed, kind, tmp_path)] == []


def test_their_markers_read_back_and_pass_the_check(tmp_path):
    for seed in range(12):
        layout = nest_core.nest(nest_core.read(Sheet(seed, "svg").save(tmp_path), method="quadratic"))
        (marker,) = nest_core.write(layout, tmp_path / "marker.svg")
        again = nest_core.read(marker, strict=True)
        assert [(one.key, one.quantity, one.mirrored, len(one.holes)) for one in again.pieces] == [
            (one.key, one.quantity, one.mirrored, len(one.holes)) for one in layout.job.pieces
        ]
