"""Options that describe the material."""

from dataclasses import dataclass

from nest_core.model.job import DEFAULT_WIDTH
from nest_core.options.spec import Kind, option


@dataclass(frozen=True, kw_only=True)
class StockOptions:
    width: float | None = option(
        None, Kind.LENGTH, "Roll width", "Width of the roll.", above=0, most=1e6, implied=DEFAULT_WIDTH
    )
    material_width: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Width by material",
        "Width of the roll of one material, such as lining=1400.",
        many=True,
        metavar="MATERIAL=WIDTH",
    )
    material_gap: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Gap by material",
        "Least distance between the pieces of one material, such as lining=3.",
        many=True,
        metavar="MATERIAL=GAP",
    )
    material_nap: tuple[str, ...] = option(
        (), Kind.TEXT, "Nap by material", "A material on which all pieces face one way.", many=True, metavar="MATERIAL"
    )
    folded: bool = option(
        False, Kind.FLAG, "Folded cloth", "The roll is folded in half lengthwise. Give its open width."
    )
    flaw: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Flaws in the roll",
        "A rectangle of the roll to keep off: its lower left corner, its length and its width.",
        many=True,
        metavar="[MATERIAL=]X,Y,LENGTH,WIDTH",
    )
    sheet: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Sheet size",
        "Cut from sheets: length x width, and how many there are.",
        many=True,
        metavar="[MATERIAL=]1000x600[:COUNT]",
    )
    stock: tuple[str, ...] = option(
        (), Kind.PATH, "Hides or remnants", "A drawing or photo of the hides or remnants to cut from.", many=True
    )
    stock_dpi: float | None = option(
        None, Kind.NUMBER, "Hide image resolution, dpi", "Dots per inch of a scan of the hides.", above=0
    )
    stock_size: float | None = option(
        None, Kind.LENGTH, "Known hide length", "The true length of the largest hide in a photo.", above=0
    )
    stock_units: str | None = option(
        None,
        Kind.CHOICE,
        "Hide drawing units",
        "What one unit of the drawing of the hides is, where the file does not say or is wrong.",
        choices=("mm", "cm", "m", "in", "pt", "px"),
    )
