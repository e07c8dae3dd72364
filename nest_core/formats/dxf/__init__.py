"""DXF files: plain drawings, and the garment trade's AAMA-292 and ASTM D6673."""

from pathlib import Path

from nest_core.formats.dxf.document import load_document
from nest_core.formats.dxf.garment.blocks import garment_blocks, system_texts
from nest_core.formats.dxf.garment.reading import read_garment
from nest_core.formats.dxf.plain import read_plain
from nest_core.model import Pattern
from nest_core.options import Options


def read(path: Path, options: Options) -> Pattern:
    document = load_document(path)
    style = system_texts(document.drawing.modelspace())
    if blocks := garment_blocks(document, style):
        return read_garment(document, style, blocks, options)
    return read_plain(document, options, style.get("units", ""))
