"""Options for the marker drawing and the printed cutting ticket."""

from dataclasses import dataclass

from nest_core.options.spec import Kind, option
from nest_core.units import MM2_PER_UNIT


@dataclass(frozen=True, kw_only=True)
class TicketOptions:
    price: float | None = option(
        None, Kind.NUMBER, "Price", "Price of a metre of roll, of a sheet, or of a unit of area of hide.", least=0
    )
    area_unit: str = option(
        "m2",
        Kind.CHOICE,
        "Unit of area",
        "The unit in which hides are measured and priced: square metres, decimetres or feet.",
        choices=tuple(MM2_PER_UNIT),
    )
    material_price: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Price by material",
        "Price of one material, such as lining=250.",
        many=True,
        metavar="MATERIAL=PRICE",
    )
    pdf: str = option(
        "ticket",
        Kind.CHOICE,
        "PDF content",
        "What a .pdf holds: the cutting ticket, or the marker at 1:1 on one page or tiled.",
        choices=("ticket", "full-size", "tiled"),
    )
    page: str = option("a4", Kind.CHOICE, "Paper size", "Paper for the ticket and for tiles.", choices=("a4", "letter"))
    into_drawing: bool = option(
        False, Kind.FLAG, "Into the drawing", "Write the .svg as the input drawing with the marker on a new layer."
    )
    remnants: str | None = option(
        None,
        Kind.PATH,
        "Save remnants",
        "Save what is left of the stock as an SVG file, for --stock in the next job.",
        metavar="FILE.svg",
    )
