"""What a reader found in one file."""

from dataclasses import dataclass

from nest_core.model.affine import Point
from nest_core.model.job import Lock
from nest_core.model.piece import Piece
from nest_core.model.question import Question
from nest_core.model.stock import Stock


@dataclass(frozen=True)
class LeftOut:
    """Something drawn that is no piece, such as a page frame or an open line."""

    reason: str
    points: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Pattern:
    """Pieces and stock as drawn, before any option or setting is applied."""

    pieces: tuple[Piece, ...]
    stock: tuple[Stock, ...] = ()
    locks: tuple[Lock, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    """For the picture of what was read; the reader also sums them up in `warnings`."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    sizes: tuple[str, ...] = ()
    """Every size that the file holds, read or not."""
    gap: float | None = None
    margin: float | None = None
    """Set by a file that brings its own, as a benchmark does."""
    questions: tuple[Question, ...] = ()
    """Their texts are not among `warnings` until there is a job."""
    is_settled: bool = False
    """Of a marker or a benchmark: nothing about its grain is inferred or asked."""
    gaps: tuple[tuple[str, float], ...] = ()
    """A marker's materials that have a gap of their own."""
    garments: tuple[tuple[str, int], ...] = ()
    """Those of each size that a marker's quantities make."""
