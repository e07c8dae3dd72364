"""Colours as #rrggbb. They only have to tell lines apart, and white from ink, so no profile is applied."""

import zlib
from collections.abc import Sequence
from typing import Any

import pikepdf

from nest_core.style import WHITE

BLACK = "#000000"
PATTERN = "#808080"
_NEARLY_WHITE = 0.985


def device_colour(values: Sequence[float]) -> str:
    """From grey, RGB or CMYK, by the count of the values."""
    values = [min(max(value, 0.0), 1.0) for value in values]
    if len(values) == 4:
        values = [(1 - ink) * (1 - values[3]) for ink in values[:3]]
    elif len(values) != 3:
        values = (values[:1] or [0.0]) * 3
    return WHITE if min(values) >= _NEARLY_WHITE else "#" + "".join(f"{round(255 * value):02x}" for value in values)


def colour_in(space: Any, values: Sequence[float]) -> str | None:
    """None for the ink that is named None, which never shows."""
    kind = str(space[0]) if isinstance(space, pikepdf.Array) else ""
    if kind == "/Lab":
        light, red, yellow = values[0] / 100, values[1] / 250, values[2] / 250
        return device_colour([light + red + yellow / 3, light - red / 2, light - yellow])
    if kind == "/Indexed":
        return _indexed(space, int(values[0]))
    if kind in ("/Separation", "/DeviceN"):
        return _spot(space, values)
    return device_colour(values)


def _indexed(space: Any, index: int) -> str | None:
    table = space[3].read_bytes() if isinstance(space[3], pikepdf.Stream) else bytes(space[3])
    size = max(len(table) // (int(space[2]) + 1), 1)
    return device_colour([value / 255 for value in table[index * size : (index + 1) * size]])


def _spot(space: Any, tints: Sequence[float]) -> str | None:
    if space[1] == "/None":
        return None
    if (function := space[3]).get("/FunctionType") == 2:
        ends = zip(function.get("/C0", [0]), function.get("/C1", [1]), strict=False)
        return colour_in(space[2], [float(low) + tints[0] * float(high - low) for low, high in ends])
    if not any(tints):
        return WHITE
    if space[1] in ("/Black", "/All"):
        return device_colour([1 - tints[0]])
    # Some dark colour of its own, in place of running the file's program for it.
    return f"#{zlib.crc32(space[1].unparse() + repr(tints).encode()) & 0xBFBFBF:06x}"
