"""Stage 1, first packer: rectangles go into columns across the material, from the largest to the smallest."""

from collections.abc import Mapping

from nest_core.nesting.quadratic.rectangles import FIT, Blank, Cell, Room, Slot

SAME_AREA = 1.01
"""Rectangles of one piece count as equally tight within this ratio of areas."""


def pack_columns(wanted: Mapping[Blank, int], room: Room, *, upright: bool) -> list[Slot]:
    """Fill one room. Pieces that may make a quarter turn all lie along the material, or all stand `upright`."""
    cells = [_choose(fitting, upright) for blank in wanted if (fitting := room.cells(blank))]
    cells.sort(key=lambda cell: (-cell.length, -cell.height))
    left = dict(wanted)
    slots = []
    x = 0.0
    while cells := [cell for cell in cells if left[cell.blank] and x + cell.length <= room.length + FIT]:
        y = 0.0
        for cell in cells:
            while left[cell.blank] and y + cell.height <= room.height + FIT:
                slots.append(Slot(cell, x, y))
                left[cell.blank] -= 1
                y += cell.height
        x += cells[0].length
    return slots


def _choose(cells: list[Cell], upright: bool) -> Cell:
    least = min(cell.length * cell.height for cell in cells)
    tight = [cell for cell in cells if cell.length * cell.height <= least * SAME_AREA]
    return min(tight, key=lambda cell: cell.length if upright else cell.height)
