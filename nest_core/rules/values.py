"""Small values as people type them. Each parser raises InputError."""

import math
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.units import parse_length

SCALE_RANGE = (0.001, 1000.0)

_YES = ("yes", "true", "on", "1", "да")
_NO = ("no", "false", "off", "0", "нет")

Value = TypeVar("Value")


def parse_flag(text: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise InputError(tr("Write yes or no."))
    return text.lower() in _YES


def parse_word(text: str, words: Iterable[str]) -> str:
    """One of `words`, which may include yes and no in any of their spellings."""
    word = text.lower()
    word = word if word in words else "yes" if word in _YES else "no" if word in _NO else word
    if word not in words:
        raise InputError(tr("Write one of: {words}.", words=", ".join(words)))
    return word


def parse_number(text: str, least: float, most: float) -> float:
    try:
        number = float(text.replace(",", ".").removesuffix("°"))
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        raise InputError(tr("Write a number from {least:g} to {most:g}.", least=least, most=most))
    return number


def parse_whole(text: str, least: int, most: int) -> int:
    if not (re.fullmatch(r"\d{1,9}(\.0*)?", text) and least <= float(text) <= most):
        raise InputError(tr("Write a whole number from {least} to {most}.", least=least, most=most))
    return int(float(text))


def parse_scale(text: str) -> float:
    """A factor, or a percentage."""
    least, most = SCALE_RANGE
    if text.endswith("%"):
        return parse_number(text[:-1], least * 100, most * 100) / 100
    return parse_number(text, least, most)


def split_lengths(text: str) -> list[float]:
    """Lengths parted by semicolons, spaces or commas. With the first two, a comma may be a decimal one."""
    text = re.sub(r"(?<=\d)\s+(?=[^\W\d])", "", text.strip())
    parts = re.split(r"\s*;\s*|\s*,\s+|\s+", text) if re.search(r"[;\s]", text) else text.split(",")
    return [parse_length(part) for part in parts]


def parse_lengths(text: str, count: int, flag: str, example: str) -> list[float]:
    lengths = in_option(flag, text, split_lengths)
    if len(lengths) != count:
        raise InputError(
            tr(
                '{flag} "{value}": write {n} lengths, such as {example}.',
                flag=flag,
                value=text,
                n=count,
                example=example,
            )
        )
    return lengths


def in_option(flag: str, text: str, parse: Callable[[str], Value]) -> Value:
    """Parse an option's value, naming the option in any error."""
    try:
        return parse(text.strip())
    except InputError as error:
        raise InputError(f'{flag} "{text}": {error}') from None


def split_owner(text: str) -> tuple[str, str]:
    """The two sides of [NAME=]VALUE."""
    owner, _, value = text.rpartition("=")
    return owner.strip(), value.strip()
