"""The engine's options, for dialogs that are built from them."""

from __future__ import annotations

import re
from typing import Any, Mapping, NamedTuple

from raskroy_client.engine import record

PDF_SUFFIXES = (".pdf", ".ai")
PDF_OPTIONS = ("pages", "tile_columns", "tile_overlap")


class Option(NamedTuple):
    """One option as the engine defines it. Pass `label` and `help` through `tr`."""

    name: str
    group: str
    """reading, tracing, stock, rules, search, cutting or ticket."""
    kind: str
    """length (mm), number, integer, flag, choice, text or path."""
    label: str
    help: str
    default: Any
    implied: Any
    """What applies when `default` is None, meaning "not given". May be None too."""
    choices: list[str]
    least: float | None
    above: float | None
    most: float | None
    many: bool
    metavar: str | None


def options() -> dict[str, Option]:
    return {entry["name"]: Option(**entry) for entry in record()["options"]}


def is_grade(text: str) -> bool:
    """A first check for a dialog. The engine reads the grade."""
    return bool(re.fullmatch(r"\d+|[A-G]|[1-7] ?сорт", text, re.IGNORECASE))


def flags(values: Mapping[str, Any]) -> list[str]:
    """Command-line flags from option names and values. None, False and "" are left out; a list repeats its flag."""
    words = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        for one in value if isinstance(value, (list, tuple)) else [value]:
            if one is True:
                words.append(flag)
            elif one is not None and one is not False and one != "":
                words.append(f"{flag}={one}")
    return words
