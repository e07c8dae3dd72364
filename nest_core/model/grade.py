"""Grades of leather. Each is held as a rank, of which the higher is the better.

Ranks up to 99 are plain numbers, as they have always been stored. The trade's grades, A to G or 1 to 7 сорт, rank above
those, so that an older Raskroy puts them in the right order too.
"""

import re

FLAW = 0
"""The grade of a zone that no piece may lie on."""
MOST_NUMBER = 99
BEST = 107
"""Grade A, on which any piece may lie."""
LETTERS = "ABCDEFG"
TRADE_GRADES = tuple(range(BEST, BEST - len(LETTERS), -1))

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
_TRADE = dict(zip((*LETTERS, *_ROMAN, *"1234567"), TRADE_GRADES * 3, strict=True))
_PLACE = "|".join((*_ROMAN, "[1-7]"))
_IN_TRADE_WORDS = re.compile(
    rf"(?<!\w)({_PLACE})(?:-?[а-я]{{1,2}})??\s*сорт|сорт[\s:=_-]*({_PLACE})(?!\w)"
    rf"|(?:grade|quality|zone|сорт|зона)[\s:=_-]+([{LETTERS}]|{'|'.join(_ROMAN)})(?!\w)|(?<![\w'])([{LETTERS}])[\s-]grade",
    re.IGNORECASE,
)
_IN_NUMBERS = re.compile(r"(?:grade|quality|zone|зона)[\s:=_-]*(\d{1,2})(?!\d)", re.IGNORECASE)


def grade_in(text: str) -> int | None:
    """The grade that words such as "2 сорт" or "grade B" name."""
    if found := _IN_TRADE_WORDS.search(text):
        return _TRADE[next(filter(None, found.groups())).upper()]
    return int(found[1]) if (found := _IN_NUMBERS.search(text)) else None


def parse_grade(text: str) -> int | None:
    """Of a setting, where a letter or a rank alone will do too."""
    if text.isdecimal() and len(text) < 10:
        return int(text)
    return _TRADE.get(text.upper()) or grade_in(text)


def place_of(grade: int) -> int:
    """1 for the trade's best grade."""
    return BEST + 1 - grade


def grade_letter(grade: int) -> str:
    return LETTERS[BEST - grade] if grade in TRADE_GRADES else str(grade)


def grade_name(grade: int) -> str:
    """Such as "B (2)", which reads rightly in either custom."""
    return f"{grade_letter(grade)} ({place_of(grade)})" if grade in TRADE_GRADES else str(grade)


def poorness(grade: int) -> float:
    """From 0 to 1, for the shade of a zone."""
    return (BEST - grade) / (len(LETTERS) - 1) if grade in TRADE_GRADES else 1 / grade


def least_grade(stated: int | None) -> int:
    """The poorest zone that a piece may lie on, given the grade that it states."""
    return BEST if stated is None else max(stated, FLAW + 1)
