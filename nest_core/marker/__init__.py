"""Reading a marker back: an SVG as it is drawn now, or a layout JSON."""

import codecs
from dataclasses import replace
from pathlib import Path

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.formats.svg.document import Document
from nest_core.i18n import tr
from nest_core.marker.record.reading import parse_record
from nest_core.marker.renest import pattern_of
from nest_core.marker.svg.reading.drawn import Marker, read_drawn
from nest_core.marker.tally import tally
from nest_core.model import Pattern, Sheet
from nest_core.options import Options

__all__ = ["Marker", "marker_pattern", "open_marker"]


def marker_pattern(path: Path, options: Options) -> Pattern:
    """A marker's pieces and material, to be nested again."""
    return pattern_of(open_marker(path, options)[0], path, options)


def open_marker(path: Path, options: Options) -> tuple[Marker, Document | None]:
    """The format is told by the content, since a host's temporary file has no suffix."""
    data = read_bytes(path)
    start = data[:1000].lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n")
    if not start.startswith((b"{", b"[")):
        if not start.startswith(b"<") and path.suffix.lower() not in ("", ".svg", ".svgz", ".json"):
            raise InputError(
                tr("{path} is not a marker. Nest the pieces first, and give the marker's SVG or JSON file.", path=path)
            )
        document = Document(path, options.units)
        return read_drawn(document, options.select), document
    stored = parse_record(data, path)
    job = stored.layout.job
    sheets = [
        replace(Sheet.holding(sheet.stock, sheet.placements, job.margin), material=sheet.material)
        for sheet in stored.layout.sheets
        if sheet.placements
    ]
    layout = tally(stored, sheets, {}, ())
    return Marker(replace(layout, job=replace(layout.job, sources=(path,)))), None
