"""Telling the same line on two pages, although each page rounds its numbers in its own way."""

import math
from collections.abc import Hashable, Sequence

from nest_core.formats.pdf.curves import Curve
from nest_core.model import Point

ALIKE = 0.12
"""Millimetres. Printer drivers round to a dot of 300 dpi."""
_SAMPLES = 6


class Numbers:
    """Gives nearly equal lists of values one number."""

    def __init__(self, slack: float = ALIKE) -> None:
        self._slack = slack
        self._known: dict[tuple[Hashable, int, int], list[tuple[Sequence[float], int]]] = {}
        self._count = 0

    def of(self, kind: Hashable, values: Sequence[float]) -> int:
        if number := self.find(kind, values):
            return number
        self._count += 1
        column, row = (math.floor(value / (2 * self._slack)) for value in values[:2])
        self._known.setdefault((kind, column, row), []).append((values, self._count))
        return self._count

    def find(self, kind: Hashable, values: Sequence[float]) -> int:
        """0 for values that have no number yet."""
        x, y = values[0] / (2 * self._slack), values[1] / (2 * self._slack)
        column, row = math.floor(x), math.floor(y)
        for near_column in (column, column + (1 if x - column > 0.5 else -1)):
            for near_row in (row, row + (1 if y - row > 0.5 else -1)):
                for known, number in self._known.get((kind, near_column, near_row), ()):
                    if all(abs(a - b) <= self._slack for a, b in zip(known, values, strict=True)):
                        return number
        return 0


class Forms:
    """Gives curves of one form and paint one number, wherever they lie."""

    def __init__(self) -> None:
        self._numbers = Numbers()

    def of(self, curve: Curve, paint: Hashable) -> int:
        (left, bottom, right, top), (x, y) = curve.reach, curve.start
        values = [right - left, top - bottom, x - left, y - bottom]
        for step in curve.steps[:: len(curve.steps) // _SAMPLES + 1]:
            values += step[0][0] - x, step[0][1] - y
        return self._numbers.of((paint, len(curve.steps), curve.closed), values)


def plus(a: Point, b: Point) -> Point:
    return a[0] + b[0], a[1] + b[1]


def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1]
