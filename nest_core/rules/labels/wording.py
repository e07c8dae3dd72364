"""Finding the vocabulary's words in what is written on a piece."""

import re
import unicodedata
from functools import cache

from nest_core.vocabulary import meanings

# Korean and Chinese put no space round a word, so only these alphabets can run on into a longer one.
_LETTER = "[a-zß-öø-ɏа-яё]"
EDGE = f"(?:(?<!{_LETTER})|(?!{_LETTER}))"
"""Matches where a word may begin or end."""

_MARKS = str.maketrans("“”„″’–—", '""""\'--')


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).lower().translate(_MARKS).split())


def word(table: str, *keys: str) -> str:
    """An expression for a whole word with one of these meanings; by default any in the table."""
    known = meanings(table)
    return f"(?:{EDGE}(?:{'|'.join(known[key] for key in keys or known)}){EDGE})"


@cache
def finder(table: str, *keys: str) -> re.Pattern[str]:
    return re.compile(word(table, *keys))


def meanings_in(table: str, text: str) -> list[tuple[int, int, str]]:
    """The start, the end and the meaning of each of the table's words. Of two that overlap, the longer counts."""
    found = [(*one.span(), key) for key in meanings(table) for one in finder(table, key).finditer(text)]
    kept: list[tuple[int, int, str]] = []
    for one in sorted(found, key=lambda one: (one[0], -one[1])):
        if not kept or one[0] >= kept[-1][1]:
            kept.append(one)
    return kept


def material_in(text: str) -> str | None:
    """The material that the text names: "" for the main one, None if it names none."""
    named = [key for _, _, key in meanings_in("materials", plain(text))]
    # "Lining fabric" is lining.
    return next((key for key in named if key != "main"), "" if named else None)


def kind_of(material: str) -> str:
    """One name for a material that has several, such as lining and подкладка."""
    names = meanings("same_materials")
    return next((kind for kind in names if re.fullmatch(names[kind], material)), material)


def says_one_way_up(text: str) -> bool:
    return bool(finder("hands", "one_way", "face_down").search(plain(text)))
