"""Weighing what several detectors saw, where they may disagree."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")


class Sureness(IntEnum):
    HINT = 1
    """A cutter would follow it, but ask."""
    FORM = 2
    """The usual sign, with no word."""
    WORD = 3
    """The drawing says so."""


class Clue(NamedTuple, Generic[Value]):
    value: Value
    sureness: Sureness


def surest(clues: Iterable[Clue[Value]]) -> list[Clue[Value]]:
    """Weaker clues count only where there is no stronger one."""
    every = list(clues)
    best = max((clue.sureness for clue in every), default=None)
    return [clue for clue in every if clue.sureness is best]
