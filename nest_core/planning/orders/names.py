"""Sizes, piece names and quantities as people type them."""

import re
import unicodedata
from collections.abc import Iterable

WHOLE_GARMENT_WORDS = ("all", "garment", "все", "комплект", "изделие")
"""In the column of pieces, for the rows that order whole garments."""

_TOTAL = re.compile(r"(grand |sub-?)?totals?\b.*|sum:?|(итого|итог|всего|общий итог|сумма)\b.*")
_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
_UNIT = re.compile(r"\s*(pcs?|pieces?|ea|units?|шт|штук[аи]?|ед)\.?$")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([ ,.'’])\d{3})(?:\1\d{3})*")


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("ё", "е").split())


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(cell)))


class Names:
    """The pattern's sizes or pieces, found by their exact name, or by a loose spelling that fits only one."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = tuple(dict.fromkeys(name for name in names if name))
        self._loose: dict[str, list[str]] = {}
        for name in self.all:
            self._loose.setdefault(_loose(name), []).append(name)

    def find(self, cell: str) -> str | None:
        alike = self._loose.get(_loose(cell), [])
        return cell if cell in alike else alike[0] if len(alike) == 1 else None


def _loose(name: str) -> str:
    """A Russian keyboard types М and Х for M and X, and a spreadsheet turns 08 into 8 and 42 into 42.0."""
    text = re.sub(r"[‐-―−]", "-", folded(name))
    if re.fullmatch(r"[0-9]+([.,][0-9]+)?(e\+[0-9]+)?", text):
        return repr(float(text.replace(",", ".")))
    return text.translate(_LOOKALIKES)


def whole_numbers(cell: str) -> set[int]:
    """Every whole number that the cell can mean: none, one, or for "12,000" two."""
    text = _UNIT.sub("", folded(cell)).removeprefix("+")
    if len(text) > 30:
        return set()
    if text in ("-", "–", "—"):
        return {0}
    meanings = set()
    for digits, mark in [(text, ""), *re.findall(r"^(.+)([.,])0+$", text)]:
        grouped = _GROUPED.fullmatch(digits)
        if digits.isdecimal() or (grouped and grouped[1] != mark):
            meanings.add(int(re.sub(r"\D", "", digits)))
    if re.fullmatch(r"\d(\.\d+)?e\+?\d{1,2}", text) and float(text).is_integer():
        meanings.add(int(float(text)))
    return meanings
