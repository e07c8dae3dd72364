"""The attributes that make a drawing a marker. Plain SVG keeps them; each line has its own, for ungrouping."""

import base64
import zlib

from nest_core.files import MAX_INPUT_BYTES

MARKER = "data-raskroy-marker"
"""On the layer: the marker's id."""
RECORD = "data-raskroy-record"
"""On a rectangle of no size, which has the MARKER too: the packed layout as it was written."""
UNIT = "data-raskroy-unit"
"""Beside the RECORD, where it is not 1: the drawing's unit as it was read, over the SVG standard's."""
COPY = "data-raskroy-copy"
"""On a piece's group and on all in it: the marker's id, a dot, and the number of the placement."""
ROLE = "data-raskroy-role"
"""On a line of a piece: OUTLINE, IGNORE or a feature's role."""
ECHO = "data-raskroy-echo"
"""On an ignored line of the user's that runs along a cut line, and so could be taken for it."""
SHEET = "data-raskroy-sheet"
"""On the lines of the material: the marker's id, a dot, and the number of the sheet."""
PART = "data-raskroy-part"
"""With SHEET: "edge", "hole" or "zone"."""
GRADE = "data-raskroy-grade"
NOTE = "data-raskroy-note"
"""On what only informs: names, rulers, the summary and the result of a check."""

PAGE = "data-raskroy-page"
"""On a page that was added to a drawing for a marker: the marker's id."""

OUTLINE = "outline"
IGNORE = "ignore"


def pack(record: str) -> str:
    return base64.b64encode(zlib.compress(record.encode(errors="replace"))).decode()


def unpack(packed: str) -> bytes:
    """Empty, or cut short, where the attribute is damaged or absurdly large."""
    try:
        return zlib.decompressobj().decompress(base64.b64decode(packed), MAX_INPUT_BYTES)
    except (ValueError, zlib.error):
        return b""
