"""Real patterns, read with no options."""

import pytest

from nest_core.api import read_pattern
from nest_core.options import Options
from tests.formats.svg.drawings import roles, size
from tests.support import public_file


def pieces_of(name):
    return read_pattern(public_file(f"patterns/{name}.svg"), Options()).pieces


@pytest.mark.parametrize(
    ("name", "count", "largest", "cut_inside"),
    [
        ("ink048_leather_notebook", 1, (99.0, 253.0), {"hole": 21, "slit": 2}),
        ("ink13_notekit", 4, (240.0, 170.0), {}),
        ("ink13_harness_overlapping", 16, (791.6, 311.4), {}),
        ("ai15_bodice_fragments", 2, (236.0, 618.0), {}),
        ("openscad_leather_wallet", 1, (111.0, 228.0), {"hole": 68}),
        ("valentina_shirt", 17, (393.1, 766.8), {}),
        ("freesewing_aaron", 4, (276.5, 708.1), {}),
    ],
)
def test_counts_sizes_and_cuts(name, count, largest, cut_inside):
    pieces = pieces_of(name)
    piece = max(pieces, key=lambda one: one.area)
    assert len(pieces) == count
    assert size(piece, 3) == pytest.approx(largest, abs=0.1)
    assert {role: n for role, n in roles(piece).items() if role in ("hole", "slit", "notch", "drill")} == cut_inside


def test_no_seam_line_of_the_shirt_is_a_hole():
    assert [roles(piece) for piece in pieces_of("valentina_shirt") if piece.features] == [{"sew": 1}] * 14


def test_the_fold_of_a_half_is_found_and_a_crease_is_none():
    assert [roles(piece).get("fold", 0) for piece in pieces_of("freesewing_aaron")] == [1, 1, 0, 0]


def test_overlapping_pieces_keep_their_own_labels():
    names = {piece.name for piece in pieces_of("ink13_harness_overlapping") if size(piece)[0] > 700}
    assert names == {"Bottom fabric", "Foam padding", "Top fabric"}


def test_the_figures_of_dimensions_are_no_labels():
    labels = {one.text for piece in pieces_of("ink13_notekit") for one in piece.features if one.text}
    assert labels == {"Main panel", "Organizer", "panel", "Left Pocket", "Right Pocket"}
