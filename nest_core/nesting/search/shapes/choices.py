"""Where the centre of a piece may lie, in each of its orientations."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from nest_core.model import Job
from nest_core.nesting.search.kernels.data import Floats
from nest_core.nesting.search.shapes.orientations import FIT_SLACK, Orientation, extents, turned
from nest_core.nesting.search.task import Bin, Kind


class Choices:
    """A list of (kind, orientation) with the measures of each, in millimetres."""

    def __init__(self, job: Job, entries: Sequence[tuple[Kind, Orientation]]) -> None:
        self.entries = entries
        measures = [extents(kind, [one for _, one in same]) for kind, same in groupby(entries, lambda entry: entry[0])]
        self.centre: Floats = np.concatenate([centres for centres, _ in measures])
        self.half: Floats = np.concatenate([halves for _, halves in measures])
        self.period: Floats = np.zeros_like(self.half)
        self.phase: Floats = np.zeros_like(self.half)
        """A position of the centre that puts the match point on the repeat."""
        self.fold_height: Floats = np.full(len(entries), np.nan)
        """How far the centre is above the fold line."""
        for index, (kind, orientation) in enumerate(entries):
            if kind.piece.match:
                match = turned(np.array([kind.piece.match]), orientation)[0]
                self.period[index] = job.repeat.x, job.repeat.y
                self.phase[index] = (job.repeat.origin_x, job.repeat.origin_y) + self.centre[index] - match
            if kind.piece.fold:
                self.fold_height[index] = self.centre[index, 1] - turned(np.array(kind.piece.fold), orientation)[0, 1]

    def limits(self, bin_: Bin, right: float | None = None) -> tuple[Floats, Floats]:
        """The least and the greatest position of each centre in the bin, which may be cut short at `right`."""
        left, bottom, end, top = bin_.box
        low = np.array([left, bottom]) + self.half
        high = (end if right is None else min(right, end), top) - self.half
        period = self.period
        if bin_.stock.folded:
            on_fold = np.isfinite(self.fold_height)
            low[on_fold, 1] = self.fold_height[on_fold]
            high[on_fold, 1] = np.minimum(high[on_fold, 1], low[on_fold, 1])
        if period.any():
            step = np.where(period > 0, period, 1.0)
            low = np.where(period > 0, self.phase + np.ceil((low - self.phase - FIT_SLACK) / step) * step, low)
            high = np.where(period > 0, self.phase + np.floor((high - self.phase + FIT_SLACK) / step) * step, high)
        return low, np.where(high >= low - 3 * FIT_SLACK, np.maximum(high, low), high)
