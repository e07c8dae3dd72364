"""What a garment file says of itself as a whole."""

import re
from dataclasses import dataclass

from nest_core.formats.dxf.document import Document
from nest_core.formats.dxf.walk import TEXTS, lines_of

_STANDARD = re.compile(r"ASTM\W*D\W*13|\bD\W?6673", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(?:\d{1,9}(?:[.,]\d*)?|[.,]\d+)")
COARSEST_CURVE = 1.0
"""Millimetres. A larger curve tolerance is not in the file's unit."""


@dataclass(frozen=True)
class Style:
    is_astm: bool
    """It names the standard, so its layers mean just what that says."""
    is_ours: bool
    """Raskroy wrote it, and left nothing to infer."""
    curve_tolerance: float
    """How far the check curves may stray from the true ones."""

    @staticmethod
    def of(document: Document, texts: dict[str, str], unit: float) -> "Style":
        space = document.drawing.modelspace()
        lines = (line for entity in space if entity.dxftype() in TEXTS for line in lines_of(entity))
        stated = numbers_in(texts.get("curvetolerance") or texts.get("tolerance", ""))
        return Style(
            any(map(_STANDARD.search, lines)),
            texts.get("author", "").startswith("Raskroy"),
            min(abs(stated[0]) * unit, COARSEST_CURVE) if stated else 0.0,
        )


def numbers_in(text: str) -> list[float]:
    return [float(number.replace(",", ".")) for number in _NUMBER.findall(text)]
