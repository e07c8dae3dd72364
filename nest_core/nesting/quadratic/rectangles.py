"""Stage 1: the rectangle around each piece, equations (3) and (4), and the room that rectangles are packed in."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely

from nest_core.model import Affine, Job, Piece, Placement, Point, Ring, Rotation, Stock, StockKind
from nest_core.model.affine import bounds
from nest_core.model.poses import turns

FIT = 5e-4
"""Millimetres by which a rectangle may exceed its room, so that rounding never rejects an exact fit."""


@dataclass(frozen=True, eq=False)
class Box:
    """The rectangle around a piece at one turn."""

    pose: Placement
    length: float
    height: float
    centre: Point


@dataclass(frozen=True, eq=False)
class Blank:
    """The copies of one hand of a piece, and the rectangles that they may be packed as."""

    piece: Piece
    count: int
    boxes: tuple[Box, ...]


@dataclass(frozen=True)
class Cell:
    """A rectangle with its share of the gap around it: what the packers lay edge to edge."""

    blank: Blank
    box: Box
    length: float
    height: float


@dataclass(frozen=True)
class Slot:
    """A packed cell, by its lower left corner in the room."""

    cell: Cell
    x: float
    y: float


@dataclass(frozen=True)
class Room:
    """The part of a stock that cells may cover: inside the margin, and half a gap beyond it."""

    stock: Stock
    gap: float
    left: float
    bottom: float
    length: float
    height: float
    _cells: dict[Blank, list[Cell]] = field(default_factory=dict, compare=False, repr=False)

    @staticmethod
    def of(stock: Stock, job: Job) -> "Room":
        is_roll = stock.kind is StockKind.ROLL
        left, bottom, right, top = (0.0, 0.0, math.inf, stock.width) if is_roll else bounds(stock.outline)
        inset = job.margin - job.gap / 2
        return Room(stock, job.gap, left + inset, bottom + inset, right - left - 2 * inset, top - bottom - 2 * inset)

    def cells(self, blank: Blank) -> list[Cell]:
        """The ways in which the blank fits. Against both edges at once it does without its curves' tolerance."""
        if blank not in self._cells:
            self._cells[blank] = self._fitting(blank)
        return self._cells[blank]

    def _fitting(self, blank: Blank) -> list[Cell]:
        pad = self.gap + 2 * blank.piece.tolerance
        return [
            Cell(blank, box, min(box.length + pad, self.length), min(box.height + pad, self.height))
            for box in blank.boxes
            if box.length + self.gap <= self.length + FIT and box.height + self.gap <= self.height + FIT
        ]


def blanks_of(job: Job) -> list[Blank]:
    return [
        Blank(piece, count, _boxes(job, piece, mirrored))
        for piece in job.pieces
        if not piece.filler
        for mirrored, count in ((False, piece.quantity - piece.mirrored), (True, piece.mirrored))
        if count
    ]


def centre_of(ring: Ring) -> Point:
    """Equation (5): the paper's "centre of symmetry" is the centre of the rectangle."""
    left, bottom, right, top = bounds(ring)
    return left + (right - left) / 2, bottom + (top - bottom) / 2


def _boxes(job: Job, piece: Piece, mirrored: bool) -> tuple[Box, ...]:
    """One box for each distinct rectangle. A half turn gives the same rectangle, and is left to stage 3."""
    angles = list(turns(job, piece, mirrored))
    if job.rotation_of(piece) is Rotation.FREE:
        angles += _squaring_turns(Affine.rigid(mirrored=mirrored).points(piece.outline))
    boxes: list[Box] = []
    for index, angle in enumerate(angles):
        if any(abs(math.remainder(angle - earlier, 180)) < 1e-9 for earlier in angles[:index]):
            continue
        pose = Placement(piece, angle, mirrored)
        left, bottom, right, top = bounds(pose.outline)
        boxes.append(Box(pose, right - left, top - bottom, centre_of(pose.outline)))
    return tuple(boxes)


def _squaring_turns(ring: Ring) -> list[float]:
    """The turns that give the smallest rectangle and the narrowest. Each has a side along an edge of the hull."""
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(ring))) @ np.array([1, 1j])
    angles = -np.angle(np.diff(hull))
    turned = np.exp(1j * angles)[:, None] * hull
    lengths, heights = np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)
    best = (angles[np.argmin(lengths * heights)], angles[np.argmin(heights)])
    return [round(math.degrees(angle) + quarter, 9) % 360 for angle in best for quarter in (0, 90)]
