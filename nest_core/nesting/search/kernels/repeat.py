"""Closing up a pattern in which a pair of pieces repeats along two vectors."""

from nest_core.nesting.search.kernels.compiler import inline, kernel, routine, whole
from nest_core.nesting.search.kernels.data import Ints, Tables
from nest_core.nesting.search.kernels.nofit import exit_right

FIRST, SECOND, MATE_X, MATE_Y, ALONG_X, ALONG_Y, ACROSS_X, ACROSS_Y = range(8)
"""Columns of a table of lattices: the two poses, the second's offset from the first, and the two vectors."""

Pair = tuple[int, int, int, int]
_NEIGHBOURS = 3
"""Repeats this many steps away are checked for overlap."""
_FINE_HEIGHTS = 256
"""So many heights are tried cell by cell. Thin slanted pieces need thousands, in growing steps."""


@kernel
def close_up(tables: Tables, lattices: Ints, pair_area: float) -> None:
    """Push the mate right, then the `along` vector right, then the `across` vector up, each until it is free.

    ACROSS_X comes in as thousandths of ALONG_X. A lattice that cannot be closed gets ACROSS_Y = 0.
    """
    reach = tables.outlines.reach
    for lattice in lattices:
        first, second, mate_y = whole(lattice[FIRST]), whole(lattice[SECOND]), whole(lattice[MATE_Y])
        mate_x = whole(lattice[MATE_X])
        push = 1
        while push:
            push = _push(tables, second, first, mate_x, mate_y)
            mate_x += push
        pair = (first, second, mate_x, mate_y)
        along_x, along_y = whole(1), whole(lattice[ALONG_Y])
        push = 1
        while push:
            push = _pair_push(tables, pair, along_x, along_y)
            along_x += push
        across_x = along_x * lattice[ACROSS_X] // 1000
        lowest = int((pair_area + across_x * along_y) / along_x)
        height, highest = max(lowest, 1), lowest + 4 * (reach[first, 1] + reach[second, 1])
        while height < highest and not _is_free(tables, pair, along_x, along_y, across_x, height):
            height += 1 + (height - lowest) // _FINE_HEIGHTS
        across_y = height if height < highest else 0
        lattice[MATE_X], lattice[ALONG_X], lattice[ACROSS_X], lattice[ACROSS_Y] = mate_x, along_x, across_x, across_y


@inline
def _is_free(tables: Tables, pair: Pair, along_x: int, along_y: int, across_x: int, across_y: int) -> bool:
    for row in (1, 2, 3, 0):
        for index in range(2 * _NEIGHBOURS + 1):
            step = (index + 1) // 2 * (-1 if index & 1 else 1)
            x, y = row * across_x + step * along_x, row * across_y + step * along_y
            if (row or step) and _pair_push(tables, pair, x, y):
                return False
    return True


@routine
def _pair_push(tables: Tables, pair: Pair, x: int, y: int) -> int:
    """How far right a copy of the pair at this offset must go to clear some overlap with the pair; 0 if none."""
    first, second, mate_x, mate_y = pair
    return (
        _push(tables, first, first, x, y)
        or _push(tables, second, second, x, y)
        or _push(tables, second, first, x + mate_x, y + mate_y)
        or _push(tables, first, second, x - mate_x, y - mate_y)
    )


@inline
def _push(tables: Tables, moving: int, standing: int, dx: int, dy: int) -> int:
    reach = tables.outlines.reach
    if abs(dx) > reach[moving, 0] + reach[standing, 0] or abs(dy) > reach[moving, 1] + reach[standing, 1]:
        return 0
    return exit_right(tables, moving, standing, dx, dy)
