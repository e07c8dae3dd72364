"""What the heading of a column, or the label of a row, says that it holds."""

import re
import tomllib
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, lru_cache
from pathlib import Path

from tinycss2 import color3

from nest_core.planning.orders.names import folded

MOST_WORDS = 6
"""A cell with more is a sentence."""
_WORD = re.compile(r"[^\W_]+(?:-[^\W_]+)*")


class Holds(Enum):
    SIZE = auto()
    PIECE = auto()
    NAME = auto()
    """Of a piece, or of the product."""
    COLOUR = auto()
    QUANTITY = auto()
    QUALIFIED = auto()
    """A quantity of something that is not known, such as "Qty March"."""
    AMOUNT = auto()
    """The quantity, unless something else is headed so."""
    OTHER = auto()
    """Numbers that are not the order: prices, measures, stock."""
    UNKNOWN = auto()


COUNTED = (Holds.QUANTITY, Holds.QUALIFIED, Holds.AMOUNT)


@dataclass(frozen=True)
class Heading:
    holds: Holds
    colour: str = ""
    """Of the quantities under it, as it is written."""
    words: int = 0


@lru_cache(maxsize=4096)
def heading_of(cell: str) -> Heading:
    words = _WORD.findall(cell)
    is_serial = "№" in cell or "#" in cell or any(_is("serial", word) for word in words)
    if len(words) > MOST_WORDS:
        return Heading(Holds.UNKNOWN)

    def has(meaning: str) -> bool:
        return any(_is(meaning, word) for word in words)

    rest = [word for word in words if not any(_is(one, word) for one in ("quantity", "amount", "filler", "colour"))]
    plain = [word for word in rest if not _is("serial", word)]
    names_colour = any(map(is_hue, rest)) or (has("colour") and any(map(str.isdigit, "".join(rest))))
    if has("size") and not has("quantity"):
        return Heading(Holds.SIZE, words=len(words))
    if has("colour") and not has("quantity") and all(_is("code", word) for word in plain):
        return Heading(Holds.COLOUR, words=len(words))
    if has("other") or (is_serial and not plain and (not words or has("order"))):
        return Heading(Holds.OTHER)
    if names_colour or (has("colour") and has("quantity") and rest):
        return Heading(Holds.QUANTITY, " ".join(rest))
    if has("colour"):
        return Heading(Holds.COLOUR, words=len(words))
    if has("quantity"):
        return Heading(Holds.QUALIFIED if plain else Holds.QUANTITY)
    if has("amount") and not plain:
        return Heading(Holds.AMOUNT)
    return Heading(Holds.PIECE if has("piece") else Holds.NAME if has("name") else Holds.UNKNOWN, words=len(words))


def is_hue(word: str) -> bool:
    return _is("hue", word) or any(color3.parse_color(part) for part in word.split("-") if part.isalpha())


def kinds_in(cell: str) -> set[Holds]:
    """Of its words, each taken alone. A cell with several may be a whole header under the wrong separator."""
    kinds = {heading_of(word).holds for word in _WORD.findall(cell)} - {Holds.UNKNOWN}
    return {Holds.QUANTITY if kind in COUNTED else kind for kind in kinds}


def _is(meaning: str, word: str) -> bool:
    return bool(_meanings()[meaning].fullmatch(folded(word)))


@cache
def _meanings() -> dict[str, re.Pattern[str]]:
    words = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
    return {meaning: re.compile("|".join(forms)) for meaning, forms in words.items()}
