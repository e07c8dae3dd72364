"""One reader a format. Each module has `read(path, options) -> Pattern`."""

from importlib import import_module
from pathlib import Path

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.i18n import tr
from nest_core.model import Pattern
from nest_core.options import Options

SUFFIXES = {
    "svg": (".svg", ".svgz"),
    "dxf": (".dxf",),
    "image": (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp"),
    "benchmark": (".json",),
    "cutfile": (".plt", ".hpgl", ".hpg", ".ggt", ".nc", ".iso", ".cut"),
}


def read_pattern(path: Path, options: Options) -> Pattern:
    """Read a file with the reader that its suffix names."""
    if path.suffix.lower() == ".json" and b'"sheets"' in read_bytes(path):
        from nest_core.marker import marker_pattern

        return marker_pattern(path, options)
    for reader, suffixes in SUFFIXES.items():
        if path.suffix.lower() in suffixes:
            pattern: Pattern = import_module(
                "nest_core.cutting.recovery" if reader == "cutfile" else f"nest_core.formats.{reader}"
            ).read(path, options)
            return pattern
    known = " ".join(suffix for suffixes in SUFFIXES.values() for suffix in suffixes)
    raise InputError(tr("{path} is not a kind of file that Raskroy reads. It reads {known}.", path=path, known=known))
