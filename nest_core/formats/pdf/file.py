"""Opening a PDF, within limits. Only its pages' own content is ever touched: no script, link or attachment."""

import io
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf
from pikepdf.settings import set_qpdf_limits

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.i18n import tr
from nest_core.limits import MAX_PAGES

MAX_STREAM_BYTES = 64_000_000
"""Of one stream of drawing commands, or one font's table, once unpacked."""
MAX_STREAM_TOKENS = 4_000_000
MAX_TOKENS = 16_000_000
"""The numbers and commands of all pages. A point takes about three."""

_HEAD = 1024
_LZW_MOST_GROWTH = 1400
_RANGE = re.compile(r"\s*(\d{1,6})\s*(?:(-|–|\.\.)\s*(\d{1,6})?\s*)?")
_SEPARATES = np.isin(np.arange(256), list(b"\x00\t\n\f\r /[]()<>"))
_LOST_DATA = re.compile(r"decod|input stream|unexpected|EOF|inflate|too many errors|stream data|stream length")


class Damaged(Exception):
    """The file breaks the format's rules in a way that may have lost a line."""


class File:
    def __init__(self, path: Path, pdf: pikepdf.Pdf) -> None:
        self.path, self.pdf = path, pdf
        self._tokens = 0
        self._scratch = pikepdf.new()

    @property
    def creator(self) -> str:
        info = self.pdf.trailer.get("/Info")
        return str(info.get("/Creator", "")) if isinstance(info, pikepdf.Dictionary) else ""

    def unpacked(self, stream: Any) -> bytes:
        if not isinstance(stream, pikepdf.Stream):
            raise Damaged
        filters = str(stream.get("/Filter", ""))
        # qpdf sets no limit on this old compression, so its size must rule out the worst.
        if "LZW" in filters:
            growth = _LZW_MOST_GROWTH ** len(re.findall("LZW|/Fl|/R", filters))
            if len(stream.read_raw_bytes()) * growth > 10 * MAX_STREAM_BYTES:
                raise too_large(self.path)
        self.pdf.get_warnings()
        data = bytes(stream.read_bytes(pikepdf.StreamDecodeLevel.specialized))
        if len(data) > MAX_STREAM_BYTES:
            raise too_large(self.path)
        if any(map(_LOST_DATA.search, self.pdf.get_warnings())) and not _lacks_only_its_checksum(stream, filters):
            raise Damaged
        return data

    def content(self, streams: Any) -> bytes:
        """One stream of commands or a list of them, counted towards the limits."""
        data = b""
        for stream in streams if isinstance(streams, pikepdf.Array) else [streams]:
            data += self.unpacked(stream) + b"\n"
            if len(data) > MAX_STREAM_BYTES:
                raise too_large(self.path)
        marks = _SEPARATES[np.frombuffer(data, np.uint8)]
        tokens = int(np.count_nonzero(marks[1:] & ~marks[:-1])) + sum(map(data.count, (b"(", b"[", b"<", b"//")))
        self._tokens += tokens
        if tokens > MAX_STREAM_TOKENS or self._tokens > MAX_TOKENS:
            raise too_many_points(self.path)
        return data

    def commands(self, data: bytes) -> list[Any]:
        commands = pikepdf.parse_content_stream(self._scratch.make_stream(data))
        if any(map(_LOST_DATA.search, self._scratch.get_warnings())):
            raise Damaged
        return commands


def _lacks_only_its_checksum(stream: pikepdf.Stream, filters: str) -> bool:
    """Some writers leave it out, and every viewer forgives them."""
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS)
    with suppress(zlib.error):
        unpacker.decompress(stream.read_raw_bytes()[2:] if "Flate" in filters else b"", MAX_STREAM_BYTES)
    return unpacker.eof and len(unpacker.unused_data) < 4


@contextmanager
def opened(path: Path) -> Iterator[File]:
    """Whatever goes wrong with the file's structure inside the block becomes a plain message."""
    data = read_bytes(path)
    _check_ends(path, data)
    limit = MAX_STREAM_BYTES
    before: dict[str, Any] = set_qpdf_limits(
        flate_max_memory=limit, run_length_max_memory=limit, png_max_memory=limit, tiff_max_memory=limit
    )
    try:
        with warnings.catch_warnings(action="ignore"), pikepdf.open(io.BytesIO(data)) as pdf:
            _check_pages(path, pdf)
            yield File(path, pdf)
    except pikepdf.PasswordError:
        raise InputError(
            tr("{path} needs a password. Open it with the password, save a copy without one, and use that.", path=path)
        ) from None
    except (Damaged, pikepdf.PikepdfError, RuntimeError) as error:
        raise too_large(path) if "memory limit" in str(error) else damaged(path) from None
    finally:
        set_qpdf_limits(**before)


def _check_ends(path: Path, data: bytes) -> None:
    if b"%PDF-" not in data[:_HEAD]:
        if data.startswith((b"%!PS", b"\xc5\xd0\xd3\xc6")):
            raise InputError(
                tr("{path} is PostScript, as old Illustrator files are. Save it again as PDF or SVG.", path=path)
            )
        raise InputError(tr("{path} is not a PDF, though its name says so. Download or export it again.", path=path))
    end = data.rfind(b"%%EOF")
    if end < 0 or re.search(rb"\d \d+ obj", data[end:]):
        raise InputError(tr("{path} is damaged: its end is missing. Download or export it again.", path=path))


def _check_pages(path: Path, pdf: pikepdf.Pdf) -> None:
    count, problems = len(pdf.pages), pdf.get_warnings()
    if any("memory limit" in problem for problem in problems):
        raise too_large(path)
    if count > MAX_PAGES:
        raise InputError(tr("{path} has more than {limit} pages. Split it.", path=path, limit=MAX_PAGES))
    stated = pdf.Root.Pages.get("/Count")
    if not count or (isinstance(stated, int) and stated > count) or any("Pages tree" in one for one in problems):
        raise Damaged


def chosen_pages(typed: str | None, count: int, path: Path) -> list[int]:
    """The numbers that --pages gives, in its order. 0 stands for a blank place among tiles."""
    if not typed:
        return list(range(1, count + 1))
    numbers: list[int] = []
    for part in filter(str.strip, re.split("[,;]", typed)):
        if not (found := _RANGE.fullmatch(part)):
            raise InputError(tr('--pages takes numbers such as 3-14,16, not "{value}".', value=typed))
        first, last = int(found[1]), int(found[3] or count) if found[2] else int(found[1])
        if max(first, last) > count or (found[2] and not min(first, last)):
            wrong = max(first, last) if max(first, last) > count else 0
            raise InputError(tr("{path} has no page {page}. Its last is {count}.", path=path, page=wrong, count=count))
        numbers += range(first, last + 1) if first <= last else range(first, last - 1, -1)
    if not any(numbers):
        raise InputError(tr('--pages takes numbers such as 3-14,16, not "{value}".', value=typed))
    first_place = {number: place for place, number in reversed(list(enumerate(numbers)))}
    return [number for place, number in enumerate(numbers) if not number or first_place[number] == place]


def page_list(numbers: list[int]) -> str:
    """As --pages takes it."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def damaged(path: Path) -> InputError:
    return InputError(
        tr("{path} is damaged, and some of its lines may be lost. Download or export it again.", path=path)
    )


def too_large(path: Path) -> InputError:
    return InputError(
        tr(
            "A part of {path} unpacks to more than {limit} MB, which no pattern needs. Export it again.",
            path=path,
            limit=MAX_STREAM_BYTES // 1_000_000,
        )
    )


def too_many_points(path: Path) -> InputError:
    return InputError(tr("{path} has too many points. Choose fewer pages, or simplify its curves.", path=path))
