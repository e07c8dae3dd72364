"""Options that say what to cut and how it may lie."""

from dataclasses import dataclass

from nest_core.limits import MOST_GAP
from nest_core.model.job import DEFAULT_GAP, DEFAULT_MARGIN
from nest_core.options.spec import Kind, option


@dataclass(frozen=True, kw_only=True)
class RuleOptions:
    gap: float | None = option(
        None, Kind.LENGTH, "Gap", "Least distance between pieces.", least=0, most=MOST_GAP, implied=DEFAULT_GAP
    )
    margin: float | None = option(
        None,
        Kind.LENGTH,
        "Margin",
        "Least distance from the material's edge.",
        least=0,
        most=MOST_GAP,
        implied=DEFAULT_MARGIN,
    )
    rotate: str = option(
        "180",
        Kind.CHOICE,
        "Rotation",
        "Turns allowed to pieces with no rule of their own.",
        choices=("none", "180", "90", "free"),
    )
    tilt: float = option(
        0.0, Kind.NUMBER, "Tilt, degrees", "How far a piece may lean off the grain, to either side.", least=0, most=45
    )
    grain: str | None = option(
        None,
        Kind.CHOICE,
        "Grain",
        "The grain of pieces with no grain line, as they are drawn. Most sewing patterns have it vertical.",
        choices=("horizontal", "vertical"),
        implied="horizontal",
    )
    nap: bool = option(False, Kind.FLAG, "Nap", "Make all pieces face one way, for pile or a one-way print.")
    flip: bool = option(
        False, Kind.FLAG, "Allow flipping", "Let pieces lie face down, on material with two like faces."
    )
    in_holes: bool = option(False, Kind.FLAG, "Use holes", "Lay small pieces in the holes of larger ones.")
    repeat_along: float = option(
        0.0, Kind.LENGTH, "Repeat along", "Step of a stripe or plaid along the material; 0 for none.", least=0, most=1e6
    )
    repeat_across: float = option(
        0.0,
        Kind.LENGTH,
        "Repeat across",
        "Step of a stripe or plaid across the material; 0 for none.",
        least=0,
        most=1e6,
    )
    repeat_origin: str | None = option(
        None,
        Kind.TEXT,
        "Repeat starts at",
        "Where one repeat lies, from the material's lower left corner.",
        metavar="X,Y",
    )
    material: tuple[str, ...] = option(
        (), Kind.TEXT, "Only material", "Cut only the pieces of this material.", many=True, metavar="NAME"
    )
    copies: int | str = option(
        1,
        Kind.INTEGER,
        "Copies",
        "How many times to cut the whole pattern, or max for as many whole kits as the sheets or hides hold.",
        least=1,
        choices=("max",),
        metavar="N|max",
    )
    garment_nap: bool = option(
        False, Kind.FLAG, "Nap for each garment", "The pieces of a garment face one way, but garments may face either."
    )
    one_hide: bool = option(
        False, Kind.FLAG, "A garment on one hide", "Keep the pieces of each garment on one hide or sheet, for shade."
    )
    shade_length: float = option(
        0.0,
        Kind.LENGTH,
        "A garment within",
        "Keep the pieces of each garment within this length of the roll, for shade; 0 for no limit.",
        least=0,
        most=1e6,
    )
    scale: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Scale",
        "Enlarge the whole pattern K times, or one piece with NAME=K.",
        many=True,
        metavar="[NAME=]K",
    )
    piece: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Piece settings",
        "Settings for one piece, such as sole:quantity=2,pair=yes.",
        many=True,
        metavar="NAME:KEY=VALUE,...",
    )

    @property
    def sets(self) -> int:
        """The copies as a number; 1 while that is still to be found."""
        return self.copies if isinstance(self.copies, int) else 1
