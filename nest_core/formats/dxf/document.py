"""Loading a DXF file. Its pairs of lines are checked here first, since ezdxf would mend a damaged number by guess."""

import io
import logging
import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import TYPE_TABLE, DXFTag

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.formats.dxf.census import check_binary_size, check_size
from nest_core.formats.dxf.encoding import decode
from nest_core.formats.dxf.mending import NAME, RECORD, VARIABLE, mended
from nest_core.i18n import tr
from nest_core.model import Question

MAX_BYTES = 100_000_000

_BINARY = b"AutoCAD Binary DXF"
_COMMENT = 999
_STRINGS = (1, 3)
"""Codes whose values keep their spaces."""
_GEOMETRY = ("BLOCKS", "ENTITIES")

# ezdxf reports what it skips through logging, which would otherwise reach the user's terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass
class Document:
    path: Path
    drawing: Drawing
    unit_code: int
    """$INSUNITS as the file has it, 0 if it has none. ezdxf would supply metres."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def load_document(path: Path) -> Document:
    data = read_bytes(path, MAX_BYTES)
    if re.match(rb"AC10\d\d\0", data):
        raise InputError(tr("{path} is a DWG drawing, not a DXF file. Export it as DXF.", path=path))
    notes, warnings = [], []
    if data.startswith(_BINARY):
        tags = _binary_tags(data, path)
    else:
        text, guessed = decode(data)
        tags = _text_tags(text, path)
        if guessed:
            notes.append(tr("The file does not say how its text is encoded. It was read as {name}.", name=guessed))
    tags = mended(tags)
    try:
        drawing = Drawing.load(iter(tags))
    except Exception:  # On a broken structure ezdxf raises its own errors and most of Python's.
        drawing = _recovered(tags, path)
        warnings.append(tr("{path} breaks the rules of DXF and was mended. Check that no piece is missing.", path=path))
    return Document(path, drawing, _unit_code(tags), warnings, notes)


def damaged(path: Path) -> InputError:
    return InputError(tr("{path} is damaged, or is not a DXF file. Export it again.", path=path))


def _text_tags(text: str, path: Path) -> list[DXFTag]:
    """The file's pairs of code and value, up to EOF."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_size(text, path)
    lines = text.split("\n")
    tags: list[DXFTag] = []
    section, number = "", 0
    while number + 1 < len(lines):
        head, value = lines[number].strip(), lines[number + 1]
        if not head:
            number += 1
            continue
        number += 2
        if not (head.isascii() and head.isdigit() and len(head) <= 4):
            raise _bad_line(path, number - 1, head) if tags else damaged(path)
        code = int(head)
        if code == _COMMENT:
            continue
        if code not in _STRINGS:
            value = value.strip()
        if code == RECORD:
            value = value.upper()
            if value.startswith("EOF"):
                return [*tags, DXFTag(RECORD, "EOF")]
        elif code == NAME and tags and tags[-1] == (RECORD, "SECTION"):
            section = value = value.upper()
        elif code in TYPE_TABLE:
            checked = _number(value, TYPE_TABLE[code] is int)
            if checked is None and section in _GEOMETRY:
                raise _bad_line(path, number, value)
            value = checked or "0"
        tags.append(DXFTag(code, value))
    if tags and tags[-1] == (RECORD, "ENDSEC") and section in ("ENTITIES", "OBJECTS"):
        return [*tags, DXFTag(RECORD, "EOF")]
    if not tags:
        raise damaged(path)
    raise InputError(tr("{path} stops short: its end is missing. Copy or export it again.", path=path))


def _number(value: str, whole: bool) -> str | None:
    """The number as ezdxf reads it. Some exporters write the decimal comma of their country."""
    value = value.replace(",", ".") or ("0" if whole else "")
    try:
        number = float(value)
    except ValueError:
        return None
    if not math.isfinite(number) or "_" in value:
        return None
    return str(int(number)) if whole else value


def _bad_line(path: Path, number: int, text: str) -> InputError:
    return InputError(
        tr(
            '{path} is damaged at line {line}: "{text}" should be a number. Export it again.',
            path=path,
            line=number,
            text="".join(letter for letter in text[:30] if letter.isprintable()),
        )
    )


def _binary_tags(data: bytes, path: Path) -> list[DXFTag]:
    check_binary_size(data, path)
    try:
        tags = list(binary_tags_loader(data))
    except Exception as error:
        raise damaged(path) from error
    if (RECORD, "EOF") not in tags[-2:]:
        raise damaged(path)
    return tags


def _recovered(tags: list[DXFTag], path: Path) -> Drawing:
    text = "".join(f"{tag.code}\n{tag.value}\n" for tag in tags)
    escaped = re.sub(r"[^\0-\x7f]", lambda letter: f"\\U+{min(ord(letter[0]), 0xFFFD):04X}", text)
    try:
        drawing, _ = recover.read(io.BytesIO(escaped.encode("ascii")))
    except Exception as error:
        raise damaged(path) from error
    return drawing


def _unit_code(tags: list[DXFTag]) -> int:
    for tag, after in pairwise(tags):
        if tag == (VARIABLE, "$INSUNITS"):
            return int(after.value) if str(after.value).isdecimal() else 0
    return 0
