"""What one unit of a DXF drawing is, and whether the pieces then have a believable size."""

import math
from dataclasses import dataclass

from nest_core.errors import InputError
from nest_core.formats.dxf.document import Document
from nest_core.i18n import tr, translatable
from nest_core.model import Answer, Piece, Question
from nest_core.model.affine import bounds
from nest_core.options import Options
from nest_core.units import MM_PER_UNIT

_MM = {**MM_PER_UNIT, "pt": 25.4 / 72, "px": 25.4 / 96, "ft": 304.8, "yd": 914.4, "dm": 100, "mil": 0.0254, "µm": 0.001}
_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "mil", 10: "yd", 13: "µm", 14: "dm"}
_GARMENT_UNITS = {
    "metric": "mm",
    "english": "in",
    "imperial": "in",
    "inch": "in",
    "inches": "in",
    "in": "in",
    "mm": "mm",
    "cm": "cm",
}

ABSURD_MM = 30_000
"""No piece is this long: the header holds its program's default unit."""
LARGE_MM = 3500
SMALL_MM = 20
SMALL_GARMENT_MM = 120
"""A garment whose largest piece is shorter was most likely saved in centimetres."""
LIKELY_MM = 2000
"""Another unit is offered only if it makes the largest piece no longer than this."""
_OFFERED = ("cm", "mm", "in")


@dataclass(frozen=True)
class Unit:
    name: str
    given: bool = False
    assumed: bool = False

    @property
    def mm(self) -> float:
        return _MM[self.name]


def unit_of(document: Document, options: Options, stated: str = "") -> Unit:
    """The user's unit, else that of a garment file's `Units` text, else the header's, else millimetres."""
    if options.units:
        return Unit(options.units, given=True)
    name = _GARMENT_UNITS.get(stated.casefold()) or _HEADER_UNITS.get(document.unit_code)
    return Unit(name or "mm", assumed=not name)


def check_extent(document: Document, unit: Unit, length: float) -> None:
    if length > ABSURD_MM and not unit.given:
        refusal = tr(
            "Read in {unit}, {path} has a piece {length:.0f} m long. Give its true unit with --units.",
            unit=unit.name,
            path=document.path,
            length=length / 1000,
        )
        raise InputError(" ".join([refusal, *_comparisons(_other_readings(unit, length, SMALL_MM))]))


def report_unit(document: Document, unit: Unit, pieces: tuple[Piece, ...], smallest: float = SMALL_MM) -> None:
    """Say which unit was used. It is a question where the size is unlikely, or another unit would do as well."""
    boxes = [bounds(piece.outline) for piece in pieces]
    length = max((max(right - left, top - bottom) for left, bottom, right, top in boxes), default=LIKELY_MM)
    check_extent(document, unit, length)
    values = {"path": document.path.name, "unit": unit.name, "length": length}
    others = _other_readings(unit, length, smallest)
    if unit.given:
        document.notes.append(tr("Units: {unit}, as given.", **values))
    elif not smallest <= length <= LARGE_MM or (unit.assumed and others):
        document.questions.append(_question(document, unit, length, others))
    elif unit.assumed:
        document.warnings.append(
            tr(
                "{path} does not say its unit. It was read in mm, which makes the largest piece {length:.1f} mm long. "
                "If that is wrong, give --units.",
                **values,
            )
        )
    else:
        document.notes.append(tr("Units: {unit}, from the file.", **values))


def _other_readings(unit: Unit, length: float, smallest: float) -> dict[str, float]:
    """The largest piece's length in each other unit that makes it believable."""
    lengths = {name: length / unit.mm * _MM[name] for name in _OFFERED if name != unit.name}
    return {name: other for name, other in lengths.items() if smallest <= other <= LIKELY_MM}


def _comparisons(others: dict[str, float]) -> list[str]:
    return [tr("With --units {unit} it is {length:.0f} mm.", unit=name, length=one) for name, one in others.items()]


def _question(document: Document, unit: Unit, length: float, others: dict[str, float]) -> Question:
    values = {"path": document.path.name, "unit": unit.name, "length": length}
    if unit.assumed:
        seen = tr("{path} does not say its unit. Read in mm, its largest piece is {length:.1f} mm long.", **values)
    else:
        seen = tr("{path} says its unit is {unit}, which makes the largest piece {length:.1f} mm long.", **values)
    label = translatable("The largest piece is {length:.1f} mm long")
    # --units does not name every unit of a header, so such a one is kept by way of a scale.
    near = min(MM_PER_UNIT, key=lambda name: abs(math.log(unit.mm / _MM[name])))
    kept = ("--units", near, *(("--scale", f"{unit.mm / _MM[near]:g}") if near != unit.name else ()))
    offered = others or {name: length / unit.mm * _MM[name] for name in _OFFERED if name != unit.name}
    answers = [Answer(tr(label, length=one), ("--units", name)) for name, one in offered.items()]
    text = " ".join([seen, *_comparisons(others), tr("Which is right?")])
    return Question("scale", text, (Answer(tr(label, length=length), kept), *answers))
