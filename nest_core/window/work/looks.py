"""What is drawn in a piece besides its cut line. It is worked out off the window's thread, once for each piece."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from nest_core.marker.picture.pieces import Namer, feature_shape, fitted, grain_shaft, piece_guides
from nest_core.model import Job, Piece, Placement, Point, Role
from nest_core.style import Caption, Shape, tints

Key = tuple[str, str]

_LETTERS_A_PIECE = 7
_REMEMBERED = 8192


@dataclass(frozen=True)
class Look:
    tint: str
    lines: tuple[Shape, ...]
    name: Caption


def looks_of(job: Job) -> dict[Key, Look]:
    colours, rules = tints(job), Job((), rotation=job.rotation, grain=job.grain, nap=job.nap)
    return {
        piece.key: Look(colours[piece.key], _lines(_bare(piece), rules), name_in(piece, job.grain_of(piece)))
        for piece in job.pieces
    }


def name_in(piece: Piece, view: float = 0.0) -> Caption:
    """In the piece's own coordinates. `view` is the direction in it that will lie from left to right."""
    return _name(_bare(piece), view)


def arrow_in(piece: Piece, grain: float) -> tuple[Point, Point]:
    return _arrow(_bare(piece), grain)


def _bare(piece: Piece) -> Piece:
    return replace(piece, quantity=1, mirrored=0, material="", artwork=())


_arrow = lru_cache(_REMEMBERED)(grain_shaft)


@lru_cache(_REMEMBERED)
def _lines(piece: Piece, rules: Job) -> tuple[Shape, ...]:
    features = fitted(piece, (one for one in piece.features if one.role not in (Role.LABEL, Role.HOLE)))
    return (*map(feature_shape, features), *piece_guides(piece, rules))


@lru_cache(_REMEMBERED)
def _name(piece: Piece, view: float) -> Caption:
    largest = math.sqrt(max(piece.area, 1.0)) / _LETTERS_A_PIECE
    return Namer(avoid_labels=False).caption(Placement(piece), piece.title, max(largest, 6.0), view)
