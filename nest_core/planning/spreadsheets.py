"""Rows as CSV or as a workbook. A user's text stays text in both."""

import csv
import io
import re
from collections.abc import Sequence

from nest_core.text import xml_safe

Cells = Sequence[str | float | None]
_SPARE_LETTERS = 2


def csv_of(rows: Sequence[Cells]) -> bytes:
    """The byte-order mark makes Excel read it as UTF-8."""
    file = io.StringIO()
    csv.writer(file).writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return file.getvalue().encode("utf-8-sig")


def as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, or turning it into a number or a date."""
    text = " ".join(text.split())
    text = re.sub(r"(?<=;)(?= ?[=+@-])", "'", text)  # Where lists are separated by semicolons, a cell starts here too.
    return "'" + text if re.match(r"[=+@-]|[.,]?\d[\d.,/: eE%-]*$", text) else text


def workbook_of(rows: Sequence[Cells], remarks: Sequence[str]) -> bytes:
    """The first row is the header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append([xml_safe(cell) if isinstance(cell, str) else cell for cell in row])
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        letters = max(len(str(cell.value)) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = letters + _SPARE_LETTERS
    for remark in ("", *remarks):
        sheet.append([xml_safe(remark)])
    for cell in (cell for row in sheet.rows for cell in row if isinstance(cell.value, str)):
        cell.data_type = "s"  # Or what begins with = would be a formula.
    book.save(file := io.BytesIO())
    return file.getvalue()
