"""What one unit of a DXF drawing is, and whether the pieces then have a believable size."""

from dataclasses import dataclass

from nest_core.errors import InputError
from nest_core.formats.dxf.document import Document
from nest_core.i18n import tr
from nest_core.model import Piece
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
        raise InputError(
            tr(
                "Read in {unit}, {path} has a piece {length:.0f} m long. Give its true unit with --units.",
                unit=unit.name,
                path=document.path,
                length=length / 1000,
            )
        )


def report_unit(document: Document, unit: Unit, pieces: tuple[Piece, ...], smallest: float = SMALL_MM) -> None:
    """Say which unit was used: as a warning where it is assumed, or gives an unlikely size."""
    boxes = [bounds(piece.outline) for piece in pieces]
    length = max((max(right - left, top - bottom) for left, bottom, right, top in boxes), default=smallest)
    check_extent(document, unit, length)
    values = {"path": document.path.name, "unit": unit.name, "length": length}
    if unit.given:
        document.notes.append(tr("Units: {unit}, as given.", **values))
    elif unit.assumed:
        document.warnings.append(
            tr(
                "{path} does not say its unit. It was read in mm, which makes the largest piece {length:.1f} mm long. "
                "If that is wrong, give --units.",
                **values,
            )
        )
    elif not smallest <= length <= LARGE_MM:
        document.warnings.append(
            tr(
                "{path} says its unit is {unit}, which makes the largest piece {length:.1f} mm long. "
                "If that is wrong, give --units.",
                **values,
            )
        )
    else:
        document.notes.append(tr("Units: {unit}, from the file.", **values))
