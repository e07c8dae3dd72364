"""The commands that set text."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pikepdf

from nest_core.formats.pdf.content.fonts import Font
from nest_core.formats.pdf.content.state import State
from nest_core.formats.pdf.page import Words
from nest_core.model import Affine

_SETTINGS = {"Tc": "letter_spacing", "Tw": "word_spacing", "TL": "leading", "Ts": "rise"}
COMMANDS = frozenset({*_SETTINGS, "BT", "Tf", "Tz", "Tr", "Td", "TD", "Tm", "T*", "Tj", "TJ", "'", '"'})
_STROKED, _UNSEEN = (1, 5), (3, 7)


class Writer:
    def __init__(self, font_named: Callable[[Any], Font]) -> None:
        self._font_named = font_named
        self._line = Affine()
        self._along = 0.0

    def run(self, command: str, operands: Sequence[Any], state: State, layers: tuple[str, ...]) -> Iterator[Words]:
        match command:
            case "BT" | "Tm":
                self._line, self._along = Affine(*map(float, operands)), 0.0
            case "Td" | "TD":
                state.leading = -float(operands[1]) if command == "TD" else state.leading
                self._move(float(operands[0]), float(operands[1]))
            case "T*" | "'" | '"':
                if command == '"':
                    state.word_spacing, state.letter_spacing = float(operands[0]), float(operands[1])
                self._move(0.0, -state.leading)
            case "Tf":
                state.font, state.font_size = self._font_named(operands[0]), float(operands[1])
            case "Tz":
                state.stretch = float(operands[0]) / 100
            case "Tr":
                state.text_mode = int(operands[0])
            case _ if command in _SETTINGS:
                setattr(state, _SETTINGS[command], float(operands[0]))
        if command in ("Tj", "TJ", "'", '"'):
            for part in operands[-1] if command == "TJ" else [operands[-1]]:
                if not isinstance(part, pikepdf.String):
                    self._along -= float(part) / 1000 * state.font_size * state.stretch
                elif words := self._show(bytes(part), state, layers):
                    yield words

    def _move(self, dx: float, dy: float) -> None:
        self._line, self._along = self._line @ Affine(e=dx, f=dy), 0.0

    def _show(self, data: bytes, state: State, layers: tuple[str, ...]) -> Words | None:
        matrix, start = state.matrix @ self._line, self._along
        x, y = matrix.vector((math.copysign(1, state.font_size * state.stretch), 0))
        unit, letters, length = math.hypot(x, y), [], 0.0
        for letter, width, is_space in state.font.glyphs(data) if state.font else ():
            letters.append((place := abs(self._along - start) * unit, letter))
            length = place + abs(width * state.font_size * state.stretch) * unit
            spacing = state.letter_spacing + state.word_spacing * is_space
            self._along += (width * state.font_size + spacing) * state.stretch
        colour = state.stroke if state.text_mode in _STROKED else state.fill
        size = abs(state.font_size * matrix.determinant / unit) if unit else 0.0
        if not (letters and colour and 0 < size < math.inf) or state.text_mode in _UNSEEN or not state.fill_alpha:
            return None
        at = matrix.point((start, state.rise))
        return Words(letters, at, (x / unit, y / unit), length, size, colour, layers, 0, state.clip)
