"""Options for tracing scans and photos."""

from dataclasses import dataclass

from nest_core.options.spec import Kind, option


@dataclass(frozen=True, kw_only=True)
class TracingOptions:
    dpi: float | None = option(
        None,
        Kind.NUMBER,
        "Image resolution, dpi",
        "Dots per inch of a scan, or of an SVG in pixels.",
        least=1,
        most=100_000,
    )
    known_size: str | None = option(
        None,
        Kind.TEXT,
        "Known size",
        "The true length of the largest piece in an image, or NAME=LENGTH for another.",
        metavar="[NAME=]LENGTH",
    )
    image_width: float | None = option(
        None, Kind.LENGTH, "Image width", "The true width of the whole image, from edge to edge.", above=0
    )
    smallest_piece: float | None = option(
        None,
        Kind.LENGTH,
        "Smallest piece",
        "In an image, every shape this long or longer is a piece, even if it looks like a letter or a test square.",
        least=0,
    )
