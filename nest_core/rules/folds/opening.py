"""Opening a half to the whole piece, or readying it for folded cloth."""

import math
from dataclasses import replace
from itertools import pairwise

import shapely

from nest_core.errors import InputError
from nest_core.geometry.symmetry import reflection
from nest_core.i18n import tr
from nest_core.model import Affine, Feature, Job, Piece, Ring, Role, Rotation
from nest_core.model.affine import bounds
from nest_core.rules.folds.edges import (
    PARALLEL,
    STRAIGHTNESS,
    Edge,
    Side,
    direction_of,
    is_axis,
    onto_axis,
    shaft_of,
    waver_of,
)

WAVER = 5.0
"""Degrees. A steeper stretch of the cut line is leaving the fold, however near it still is."""


def straightened(piece: Piece, side: Side) -> Piece:
    ring, back = _straightened(piece, side.edge, side.bow)
    return replace(piece, outline=back.points(ring))


def opened_across(quarter: Piece, fold: Side, across: Side) -> Piece:
    """The half whose edge on `fold` is one straight line. For that, `across` is made exactly square to it."""
    frame = onto_axis(fold.edge)
    (near, low), (far, high) = sorted(frame.points(across.edge), key=lambda point: point[1])
    start, end = frame.inverse().points(((near, low), (near, high)))
    half = unfold(replace(straightened(quarter, Side((start, end), abs(far - near))), fold=(start, end)))
    ends = (0.0, fold.length, 2 * near, 2 * near - fold.length)
    first, last = frame.inverse().points(((min(ends), 0.0), (max(ends), 0.0)))
    return replace(half, fold=(first, last))


def _straightened(piece: Piece, fold: Edge, bow: float = 0.0) -> tuple[Ring, Affine]:
    """The outline above the X axis with its fold edge exactly on it, and the transform that takes it back."""
    frame = onto_axis(fold)
    _, bottom, _, top = bounds(frame.points(piece.outline))
    if -bottom > top:
        frame, bottom = Affine.rigid(180) @ frame, -top
    slack = 2 * waver_of(piece) + bow
    ring = frame.points(piece.outline)
    on_fold = {
        point
        for start, end in pairwise((*ring, ring[0]))
        if max(abs(start[1]), abs(end[1])) <= slack and abs(math.remainder(direction_of((start, end)), 180)) <= WAVER
        for point in (start, end)
    }
    if math.dist(*fold) == 0 or bottom < -slack or len(on_fold) < 2:
        raise InputError(
            tr("The fold line of {piece} is not one of its edges. Mend the drawing, or set fold=no.", piece=piece.title)
        )
    flat = tuple((x, 0.0 if (x, y) in on_fold else max(y, 0.0)) for x, y in ring)
    return flat, frame.inverse()


def unfold(piece: Piece) -> Piece:
    """The whole piece, with a fold line down its middle."""
    assert piece.fold
    ring, back = _straightened(piece, piece.fold)
    whole = _with_mirror_image(ring)
    if whole.geom_type != "Polygon":
        raise InputError(tr("{piece} falls apart when it is unfolded. Mend its fold edge.", piece=piece.title))
    mirror = reflection(*piece.fold)
    features = [one for one in piece.features if one.role is not Role.FOLD or _crosses(one, piece)]
    opened = {one: _opened(one, piece, back) for one in features if one.closed and one.role in (Role.SEW, Role.MARK)}
    doubled = [one for one in features if one.role not in (Role.LABEL, Role.GRAIN, Role.MATCH) and not opened.get(one)]
    features = [line for one in features for line in opened.get(one) or [one]]
    features += [twin for one in doubled if not _coincide(twin := one.transformed(mirror), one)]
    features += [Feature(Role.HOLE, back.points(hole.coords[:-1]), closed=True) for hole in whole.interiors]
    return replace(
        piece,
        outline=back.points(whole.exterior.coords[:-1]),
        features=(*features, Feature(Role.FOLD, piece.fold)),
        fold=None,
        mirrored=0,
        artwork=tuple(one for art in piece.artwork for one in art.unfolded(mirror)),
    )


def _opened(line: Feature, half: Piece, back: Affine) -> list[Feature]:
    """A seam line that is closed along the fold goes round the whole piece. Empty for any other line."""
    slack = 2 * waver_of(half)
    ring = [(x, 0.0 if abs(y) <= slack else y) for x, y in back.inverse().points(line.points)]
    if len(ring) < 3 or not any(y0 == y1 == 0 for (_, y0), (_, y1) in pairwise((*ring, ring[0]))):
        return []
    whole = _with_mirror_image(tuple(ring))
    rings = shapely.get_rings(whole) if whole.geom_type == "Polygon" else ()
    return [replace(line, points=back.points(one.coords[:-1])) for one in rings]


def _with_mirror_image(ring: Ring) -> shapely.Geometry:
    half = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
    return half.union(shapely.transform(half, lambda points: points * (1, -1))).simplify(0)


def _crosses(line: Feature, half: Piece) -> bool:
    """Whether a fold line runs down the middle of the half, towards its fold: so does a quarter's other fold."""
    assert half.fold
    return (
        len(line.points) == 2
        and is_axis(line.points, half)
        and Side(half.fold).off(direction_of(shaft_of(line.points))) > 45
    )


def _coincide(first: Feature, second: Feature) -> bool:
    return all(math.dist(*pair) <= 2 * STRAIGHTNESS for pair in zip(first.points, second.points, strict=True))


def lay_on_fold(job: Job, piece: Piece) -> Piece:
    """The half with an exact fold edge, and its grain along it or, where it may turn so, across it."""
    assert piece.fold
    ring, back = _straightened(piece, piece.fold)
    ends = [x for x, y in ring if y == 0]
    fold = (back.point((min(ends), 0.0)), back.point((max(ends), 0.0)))
    along, rotation = direction_of(fold), job.rotation_of(piece)
    grain = job.grain_of(piece)
    off = math.remainder(grain - along, 90 if rotation is Rotation.QUARTER and piece.grain is not None else 180)
    if piece.grain is None or abs(off) <= PARALLEL:
        grain -= off
    elif rotation is not Rotation.FREE and abs(off) > job.tilt_of(piece):
        raise InputError(
            tr(
                "{piece} cannot lie both on the fold and on the grain: they are {angle:.3g}° apart. "
                "Cut it from open cloth, without --folded.",
                piece=piece.title,
                angle=abs(off),
            )
        )
    # Either hand of a half opens to the same piece.
    return replace(piece, outline=back.points(ring), fold=fold, grain=grain % 360, flip=True, mirrored=0)
