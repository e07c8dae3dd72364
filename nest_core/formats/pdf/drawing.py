"""A sheet's lines and words as the finder takes them, and a piece's own curves for the marker."""

import math
from collections.abc import Sequence
from itertools import groupby

from lxml import etree

from nest_core.finder import Stroke, Text
from nest_core.finder.drawing import Source
from nest_core.formats.pdf.curves import Curve
from nest_core.formats.pdf.page import Line, Words
from nest_core.model import Affine, Artwork, Role
from nest_core.style import CAP_HEIGHT
from nest_core.text import xml_safe

_SVG = "http://www.w3.org/2000/svg"
_HAIRLINE = 0.1
_FOLLOWED_GAP = 3.5


def stroke_of(line: Line, flatness: float) -> Stroke:
    paint, curve = line.paint, line.curve
    points = curve.points_within(flatness)
    return Stroke(
        points[:-1] if curve.closed else points,
        curve.closed,
        flatness if curve.is_curved else 0.0,
        filled=paint.fill is not None,
        fill=paint.fill or "",
        even_odd=paint.even_odd,
        stroked=paint.stroke is not None,
        dashed=bool(paint.dashes),
        dashes=" ".join(f"{dash:.1f}" for dash in paint.dashes),
        width=paint.width,
        shape=line.path,
        colour=paint.stroke or paint.fill or "",
        layer=paint.layers[0] if paint.layers else "",
        labels=paint.layers[1:],
        role=Role.MARK if _is_sparse(paint.dashes) and not curve.closed else None,
        printed=True,
        source=line,
    )


def _is_sparse(dashes: Sequence[float]) -> bool:
    """Dots so far apart are a guide. Nobody could cut along them."""
    return len(dashes) == 2 and dashes[1] > _FOLLOWED_GAP and dashes[1] > 3 * dashes[0]


def text_of(words: Words) -> Text:
    return Text(
        words.text,
        words.at,
        CAP_HEIGHT * words.size,
        math.degrees(math.atan2(words.direction[1], words.direction[0])),
        anchor=words.point(words.length / 2, 0),
        colour=words.colour,
        layer=words.layers[0] if words.layers else "",
        labels=words.layers[1:],
        source=words,
    )


def artwork_of(sources: Sequence[Source]) -> tuple[Artwork, ...]:
    group = etree.Element(f"{{{_SVG}}}g", nsmap={None: _SVG})
    lines = sorted((one for one in dict.fromkeys(sources) if isinstance(one, Line)), key=lambda line: line.path)
    for (_, paint), members in groupby(lines, key=lambda line: (line.path, line.paint)):
        style = f"fill:{paint.fill or 'none'};stroke:{paint.stroke or 'none'}"
        style += ";fill-rule:evenodd" * paint.even_odd + ";fill-opacity:0.4" * bool(paint.fill and not paint.is_opaque)
        if paint.stroke:
            style += f";stroke-width:{paint.width or _HAIRLINE:g};stroke-linejoin:round"
        if paint.dashes:
            style += ";stroke-linecap:round;stroke-dasharray:" + ",".join(f"{dash:g}" for dash in paint.dashes)
        etree.SubElement(group, f"{{{_SVG}}}path", d=" ".join(_data(line.curve) for line in members), style=style)
    for words in (one for one in dict.fromkeys(sources) if isinstance(one, Words)):
        (cos, sin), (x, y) = words.direction, words.point(words.length / 2, 0)
        text = etree.SubElement(
            group,
            f"{{{_SVG}}}text",
            transform=f"matrix({cos:.6f},{-sin:.6f},{sin:.6f},{cos:.6f},{x:.4f},{-y:.4f})",
            style=f"font-family:sans-serif;font-size:{words.size:.3f}px;text-anchor:middle;fill:{words.colour}",
        )
        text.text = xml_safe(words.text)
    return (Artwork(etree.tostring(group, encoding="unicode"), Affine(d=-1)),)


def _data(curve: Curve) -> str:
    steps = ((curve.start,), *curve.steps[: -1 if curve.closed and len(curve.steps[-1]) == 1 else None])
    letters = ("M", *("L" if len(step) == 1 else "C" for step in steps[1:]))
    words = (
        letter + " ".join(f"{x:.4f},{-y:.4f}" for x, y in step) for letter, step in zip(letters, steps, strict=True)
    )
    return " ".join(words) + " Z" * curve.closed
