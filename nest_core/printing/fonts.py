"""The font that goes into every PDF. It comes with Raskroy, so Cyrillic needs nothing from the system."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from io import BytesIO

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from nest_core.i18n import tr


@cache
def font(bold: bool = False) -> str:
    """The name under which the font is registered."""
    weight = "Bold" if bold else "Regular"
    data = (files("fontpkg_pt_sans") / "files" / f"PT_Sans-Web-{weight}.ttf").read_bytes()
    pdfmetrics.registerFont(TTFont(f"PTSans-{weight}", BytesIO(data)))
    return f"PTSans-{weight}"


def unprintable(texts: Iterable[str]) -> list[str]:
    """A warning if the font lacks letters of these texts."""
    known = pdfmetrics.getFont(font()).face.charToGlyph
    missing = dict.fromkeys(c for text in texts for c in text if c.isprintable() and ord(c) not in known)
    if not missing:
        return []
    message = tr(
        "The PDF's font has Latin and Cyrillic letters only, so these print as boxes: {letters}",
        letters=" ".join(list(missing)[:20]),
    )
    return [message]
