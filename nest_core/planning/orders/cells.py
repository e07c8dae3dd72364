"""The cells of an order file, however it was saved: CSV in any common encoding and separator, or xlsx."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.i18n import tr
from nest_core.text import marked_encoding

MOST_BYTES = 5_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS, MOST_COLUMNS = 20_000, 256
SAMPLE_ROWS = 200
"""Rows by which an encoding and a separator are judged."""
SEPARATORS = ",;\t| "
CODE_PAGES = ("cp1251", "cp1252", "koi8-r", "cp866", "mac-cyrillic", "cp1250", "mac-roman", "cp850", "gb18030", "cp932")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a\x00"))

Row = tuple[int, list[str]]
"""A line's number, and its cells."""


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    name: str = ""
    """The worksheet's, in a workbook."""


def read_tables(path: Path, is_known: Callable[[str], bool]) -> list[Table]:
    """A CSV file's one table, or a workbook's, the open one first. `is_known` tells a likely heading or name."""
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(path, data)
    if data.startswith(_OLD_EXCEL):
        raise _not_a_table(path)
    readings = [(text, separator) for text in _decodings(data) for separator in SEPARATORS]
    if not readings:
        raise _not_a_table(path)
    # A wrong code page or separator spoils headings and names, so the right one is that which gives the most of them.
    text, separator = max(readings, key=lambda reading: _score(reading[0], reading[1], is_known))
    try:
        return [Table(_limited(path, _rows(text, separator)))]
    except csv.Error:
        raise _not_a_table(path) from None


def _decodings(data: bytes) -> list[str]:
    choices: list[tuple[str, ...]]
    if (marked := marked_encoding(data)) in ("utf-16", "utf-32"):
        choices = [(str(marked),)]
    elif b"\0" in data.rstrip(b"\0"):
        choices = [("utf-8", "utf-16-le", "utf-16-be")]
    else:
        choices = [("utf-8",), CODE_PAGES]
    for encodings in choices:
        texts = []
        for encoding in encodings:
            try:
                texts.append(data.decode(encoding).translate(_INVISIBLE))
            except UnicodeDecodeError:
                continue
        if encodings is CODE_PAGES:
            texts.append(data.decode("utf-8", "replace").translate(_INVISIBLE))  # UTF-8 with a stray byte.
        if texts:
            return list(dict.fromkeys(texts))
    return []


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        if any("\n" in cell and separator in cell.partition("\n")[2] for cell in cells) and text.count('"') % 2:
            raise csv.Error  # A quote that is never closed would swallow the lines after it.
        yield reader.line_num, [_plain(cell) for cell in cells]


def _score(text: str, separator: str, is_known: Callable[[str], bool]) -> tuple[bool, int]:
    try:
        sample = [cells for _, cells in islice(_rows(text, separator), SAMPLE_ROWS)]
    except csv.Error:
        return False, -1
    known = [sum(map(is_known, cells)) for cells in sample]
    splits = any(count and len(cells) > 1 for count, cells in zip(known, sample, strict=True))
    # Spaces also stand inside names and titles, so they separate only where nothing else does.
    return splits and separator != " ", sum(known)


def _plain(cell: str) -> str:
    """Without the wrappings by which spreadsheets keep text as text."""
    cell = " ".join(cell.translate(_INVISIBLE).split())
    wrapped = re.fullmatch(r"""="(.*)"|'(.*?)'?""", cell)
    return (wrapped[1] or wrapped[2] or "").strip() if wrapped else cell


def _limited(path: Path, rows: Iterator[Row]) -> list[Row]:
    filled = list(islice((row for row in rows if any(row[1])), MOST_ROWS + 1))
    if len(filled) > MOST_ROWS:
        raise InputError(tr("{path} has more than {limit} rows. Sum them up by size.", path=path, limit=MOST_ROWS))
    return filled


def _worksheets(path: Path, data: bytes) -> list[Table]:
    from openpyxl import load_workbook

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MOST_UNPACKED_BYTES:
            raise _not_a_table(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, not about the cells.
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            tables = []
            for sheet in sorted(values.worksheets, key=lambda one: one is not values.active):
                if sheet.sheet_state != "visible":
                    continue
                grids = []
                for source in (sheet, formulas[sheet.title]):
                    source.reset_dimensions()  # Some programs store a wrong extent.
                    grids.append(source.iter_rows(max_col=MOST_COLUMNS, values_only=True))
                rows = (
                    (number, list(map(_cell_text, cells, sources)))
                    for number, (cells, sources) in enumerate(zip(*grids, strict=True), 1)
                    if any(source is not None for source in sources)
                )
                tables.append(Table(_limited(path, rows), sheet.title))
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, the XML parser or openpyxl.
        raise _not_a_table(path) from error
    return tables


def _cell_text(value: object, formula: object) -> str:
    """A formula with no stored result stays a formula, so that it is refused and not read as an empty cell."""
    value = formula if value is None else value
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else _plain(str(value))


def _not_a_table(path: Path) -> InputError:
    return InputError(tr("{path} cannot be read as a table. Save the order again as CSV or .xlsx.", path=path))
