"""Options that turn a piece as drawn into a piece as cut."""

from dataclasses import dataclass

from nest_core.options.spec import Kind, option

MOST_ALLOWANCE = 200.0


@dataclass(frozen=True, kw_only=True)
class ShapeOptions:
    allowance: float = option(
        0.0,
        Kind.LENGTH,
        "Seam allowance",
        "Added round pieces that have no seam line. The drawn line becomes the seam line.",
        least=0,
        most=MOST_ALLOWANCE,
    )
    shrink: tuple[str, ...] = option(
        (),
        Kind.TEXT,
        "Shrinkage",
        "How far the cloth shrinks along and across, such as 4%,2%, or lining=3% for one material.",
        many=True,
        metavar="[MATERIAL=]ALONG%,ACROSS%",
    )
