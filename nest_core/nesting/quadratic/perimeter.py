"""Stage 1, second packer: the packing with the least perimeter around all its rectangles, found greedily."""

import heapq
import math
from collections.abc import Callable, Mapping

from nest_core.nesting.quadratic.rectangles import FIT, Blank, Cell, Room, Slot

Space = tuple[float, float, float, float]
"""An empty rectangle that cannot be enlarged: left, bottom, right, top. Spaces overlap one another."""

ROUNDING = 1e-9
"""The room's edge gives way by FIT, but a neighbour only by this."""
MOST_SPACES = 200
"""Only the largest spaces are remembered, which keeps the work linear in the number of pieces."""
TRIAL_HEIGHTS = (1.0, 1.25, math.inf)
"""Limits on the packing's height, in sides of a square of its area. Unchecked, a greedy packing grows one way only."""


def pack_least_perimeter(wanted: Mapping[Blank, int], room: Room, *, stop: Callable[[], bool]) -> list[Slot]:
    """Fill one room. Once `stop` is true, nothing more is laid."""
    choices = [cells for blank in wanted if (cells := room.cells(blank))]
    choices.sort(key=lambda cells: -_least_area(cells))
    if not choices:
        return []
    side = math.sqrt(sum(_least_area(cells) * wanted[cells[0].blank] for cells in choices))
    heights = sorted({min(room.height, side * factor) for factor in TRIAL_HEIGHTS})
    return min((_fill(wanted, choices, room.length, height, stop) for height in heights), key=_cost)


def _least_area(cells: list[Cell]) -> float:
    return min(cell.length * cell.height for cell in cells)


def _cost(slots: list[Slot]) -> tuple[float, float]:
    """The most area placed, then the least perimeter."""
    length = max((slot.x + slot.cell.length for slot in slots), default=0.0)
    height = max((slot.y + slot.cell.height for slot in slots), default=0.0)
    return -math.fsum(slot.cell.blank.piece.area for slot in slots), length + height


def _fill(
    wanted: Mapping[Blank, int],
    choices: list[list[Cell]],
    most_length: float,
    most_height: float,
    stop: Callable[[], bool],
) -> list[Slot]:
    """Each rectangle in turn goes where the perimeter grows least; of equal places, to the leftmost and lowest."""
    least_length = min(cell.length for cells in choices for cell in cells) - FIT
    least_height = min(cell.height for cells in choices for cell in cells) - FIT
    spaces: list[Space] = [(0.0, 0.0, most_length, most_height)]
    slots: list[Slot] = []
    length = height = 0.0
    for cells in choices:
        for _ in range(wanted[cells[0].blank]):
            places = [
                (max(length, left + cell.length) + max(height, bottom + cell.height), left, bottom, index)
                for index, cell in enumerate(cells)
                for left, bottom, right, top in spaces
                if left + cell.length <= right + (FIT if right == most_length else ROUNDING)
                and bottom + cell.height <= top + (FIT if top == most_height else ROUNDING)
            ]
            if not places or stop():
                break
            _, x, y, index = min(places)
            cell = cells[index]
            slots.append(Slot(cell, x, y))
            length, height = max(length, x + cell.length), max(height, y + cell.height)
            spaces = _without(spaces, (x, y, x + cell.length, y + cell.height), least_length, least_height)
    return slots


def _without(spaces: list[Space], taken: Space, least_length: float, least_height: float) -> list[Space]:
    """The spaces that are left, and can still hold something, once `taken` is covered."""
    x0, y0, x1, y1 = taken
    kept, parts = [], set()
    for space in spaces:
        left, bottom, right, top = space
        if left >= x1 or right <= x0 or bottom >= y1 or top <= y0:
            kept.append(space)
        else:
            parts |= {(left, bottom, x0, top), (x1, bottom, right, top)}
            parts |= {(left, bottom, right, y0), (left, y1, right, top)}
    for left, bottom, right, top in sorted(parts, key=lambda part: (part[0], part[1], -part[2], -part[3])):
        is_useful = right - left >= least_length and top - bottom >= least_height
        if is_useful and not any(a <= left and b <= bottom and c >= right and d >= top for a, b, c, d in kept):
            kept.append((left, bottom, right, top))
    return kept if len(kept) <= MOST_SPACES else heapq.nlargest(MOST_SPACES, kept, key=_area)


def _area(space: Space) -> float:
    return (space[2] - space[0]) * (space[3] - space[1])
