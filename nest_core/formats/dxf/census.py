"""Counting what a DXF file holds before it is loaded, which takes many times as long.

What the counts miss, such as arrays of blocks and the points of curves, is caught as the drawing is walked.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.limits import MAX_DEPTH, MAX_ELEMENTS, check_vertices

MAX_RECORDS = 600_000
"""Entities, the vertices of old polylines and table rows, together."""

# A value of 0 is followed by a code, which is a number. So only a code of 0 is followed by a word.
_RECORD = re.compile(r"\n *0 *\n([A-Za-z]\w*)")
_NAME = re.compile(r"\n(?:.*\n.*\n){0,40}? *2 *\n(.*)")
_POINT = re.compile(r"\n *10\n.*\n *20\n")
_BINARY_RECORD = re.compile(rb"\0([A-Z]{3,10})\0")
_BINARY_NAME = re.compile(rb"\0\x02\0?([^\0]{1,255})\0")
_BINARY_KINDS = {
    *(b"SECTION", b"BLOCK", b"ENDBLK", b"INSERT", b"LINE", b"ARC", b"CIRCLE", b"ELLIPSE", b"SPLINE", b"POINT"),
    *(b"LWPOLYLINE", b"POLYLINE", b"VERTEX", b"TEXT", b"MTEXT", b"HATCH"),
}
_NAMED = ("SECTION", "BLOCK", "INSERT")
_PARTS = ("VERTEX", "SEQEND", "ATTRIB", "ENDSEC", "EOF")
"""Records that are no entity of their own."""

Record = tuple[str, str]
"""Its kind, and its name if it is one of `_NAMED`."""


def check_size(text: str, path: Path) -> None:
    def record(found: re.Match[str]) -> Record:
        name = _NAME.match(text, found.end()) if found[1] in _NAMED else None
        return found[1], name[1].strip().lower() if name else ""

    _check(map(record, _RECORD.finditer(text)), path)
    check_vertices(len(_POINT.findall(text)), path)


def check_binary_size(data: bytes, path: Path) -> None:
    def record(found: re.Match[bytes]) -> Record:
        kind = found[1].decode()
        name = _BINARY_NAME.search(data, found.end(1), found.end(1) + 500) if kind in _NAMED else None
        return kind, name[1].decode("latin-1").lower() if name else ""

    _check((record(found) for found in _BINARY_RECORD.finditer(data) if found[1] in _BINARY_KINDS), path)


def check_entities(count: int, path: Path) -> None:
    if count > MAX_ELEMENTS:
        raise InputError(
            tr(
                "{path} has more than {limit} entities once its blocks are expanded. Split it.",
                path=path,
                limit=MAX_ELEMENTS,
            )
        )


def _check(found: Iterable[Record], path: Path) -> None:
    records = list(islice(found, MAX_RECORDS + 1))
    drawn: Counter[str] = Counter()
    blocks: dict[str, Counter[str]] = defaultdict(Counter)
    inside: Counter[str] | None = None
    for kind, name in records:
        if kind in ("SECTION", "ENDBLK"):
            inside = drawn if name == "entities" else None
        elif kind == "BLOCK":
            inside = None if name in blocks or not name else blocks[name]
        elif inside is not None and kind not in _PARTS:
            inside[name] += 1
    check_entities(_expanded(drawn, blocks, {}, 0), path)
    if len(records) > MAX_RECORDS:
        raise InputError(tr("{path} has more than {limit} entities. Split it.", path=path, limit=MAX_RECORDS))


def _expanded(content: Counter[str], blocks: dict[str, Counter[str]], sizes: dict[str, int], depth: int) -> int:
    """`content` counts references by their block's name, and all other entities under no name."""
    for name in content:
        if name in blocks and name not in sizes and depth < MAX_DEPTH:
            sizes[name] = 0  # In case it holds itself.
            sizes[name] = _expanded(blocks[name], blocks, sizes, depth + 1)
    return sum(count * (1 + sizes.get(name, 0)) for name, count in content.items())
