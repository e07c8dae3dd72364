"""Stage 4: pieces slide toward the origin, nearest first and one axis at a time, until nothing moves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nest_core.model import Job, Layout, Placement, Sheet
from nest_core.model.affine import signed_area
from nest_core.nesting.quadratic.concavity import Points
from nest_core.nesting.quadratic.rectangles import Room
from nest_core.nesting.quadratic.slide import RUN, SKIN, Scene, settle

X, Y = 0, 1
LEAST_MOVE = 1e-4
"""A move shorter than this share of the mean piece's side counts as none: round pieces would creep without end."""
BATCH = 64
"""Pieces settled between two looks at the stop signal."""


def compact(layout: Layout, stop: Callable[[], bool]) -> Layout:
    """Every move keeps the layout valid, so it may be stopped at any time."""
    return replace(layout, sheets=tuple(_compact_sheet(layout.job, sheet, stop) for sheet in layout.sheets))


def _compact_sheet(job: Job, sheet: Sheet, stop: Callable[[], bool]) -> Sheet:
    if stop():
        return sheet
    scene = _scene(job, sheet)
    least_move = LEAST_MOVE * math.sqrt(sheet.piece_area / len(sheet.placements))
    # The paper's order, down before left, often spends across the material the room that would shorten the marker.
    results = [_settled(scene, first_axis, least_move, stop) for first_axis in (Y, X)]
    right_ends = scene.shape_boxes[scene.shapes, 1, X]
    best = min(results, key=lambda positions: round((positions[:, X] + right_ends).max() / least_move))
    places = zip(sheet.placements, best.tolist(), strict=True)
    return Sheet.holding(sheet.stock, tuple(replace(placed, x=x, y=y) for placed, (x, y) in places), job.margin)


def _settled(scene: Scene, first_axis: int, least_move: float, stop: Callable[[], bool]) -> Points:
    """The positions at which nothing moves any more."""
    scene = scene._replace(positions=scene.positions.copy())
    centres = scene.shape_boxes[scene.shapes].mean(axis=1) - scene.walls
    moved = True
    while moved:
        order = np.argsort(np.hypot(*(scene.positions + centres).T), kind="stable")
        moved = False
        for first in range(0, len(order), BATCH):
            if stop():
                return scene.positions
            moved |= settle(scene, order, first, min(first + BATCH, len(order)), first_axis, least_move)
    return scene.positions


def _scene(job: Job, sheet: Sheet) -> Scene:
    """Copies of a piece in one pose share a shape."""
    index_of: dict[tuple[tuple[str, str], float, bool], int] = {}
    runs: list[Points] = []
    shapes = []
    for placed in sheet.placements:
        pose = placed.piece.key, placed.rotation, placed.mirrored
        if pose not in index_of:
            index_of[pose] = len(runs)
            runs.append(_runs(_skinned(Placement(placed.piece, placed.rotation, placed.mirrored))))
        shapes.append(index_of[pose])
    points = np.concatenate(runs)
    room = Room.of(sheet.stock, job)
    return Scene(
        points=points,
        run_boxes=np.stack([points.min(axis=1), points.max(axis=1)], axis=1),
        first_runs=np.cumsum([0, *map(len, runs)], dtype=np.int64),
        shape_boxes=np.array([[shape.min(axis=(0, 1)), shape.max(axis=(0, 1))] for shape in runs]),
        shapes=np.array(shapes, dtype=np.int64),
        positions=np.array([(placed.x, placed.y) for placed in sheet.placements], dtype=np.float64),
        pads=np.array([job.gap / 2 + placed.piece.tolerance + SKIN for placed in sheet.placements]),
        walls=np.array([room.left, room.bottom], dtype=np.float64),
        stoppers=np.full((len(shapes), 2, 3), -1, dtype=np.int64),
    )


def _skinned(pose: Placement) -> Points:
    """The outline with every edge moved inward by SKIN."""
    points = np.array(pose.outline) @ np.array([1, 1j])
    points = points[np.abs(points - np.roll(points, 1)) > SKIN]
    edges = np.roll(points, -1) - points
    after = edges / np.abs(edges) * (1j if signed_area(pose.outline) > 0 else -1j)
    before = np.roll(after, 1)
    # The floor keeps the tip of a needle within 150 skins of where it was.
    points = points + SKIN * (before + after) / np.maximum(1 + (before * after.conj()).real, 1e-4)
    return np.stack([points.real, points.imag], axis=1)


def _runs(points: Points) -> Points:
    """The closed outline cut into runs of RUN edges; the last is filled up by repeating its end."""
    starts = np.arange(0, len(points), RUN)[:, None]
    return points[np.minimum(starts + np.arange(RUN + 1), len(points)) % len(points)]
