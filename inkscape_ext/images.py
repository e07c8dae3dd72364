"""Placed images, as files that the engine can trace."""

from __future__ import annotations

import base64
import os
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes, urlparse
from urllib.request import url2pathname

import inkex

from inkscape_ext.extension import Extension
from raskroy_client import EngineError, tr


def image_file(extension: Extension, image: inkex.Image, number: int) -> Path:
    link = image.get("xlink:href") or image.get("href") or ""
    if not link.startswith("data:"):
        return _linked_file(extension, image, link)
    header, _, text = link.partition(",")
    kind = header[len("data:image/") :].split(";")[0].split("+")[0]
    path = extension.folder / str(number) / f"{tr('image')}.{kind if kind.isalnum() else 'png'}"
    path.parent.mkdir()
    try:
        data = unquote_to_bytes(text)
        path.write_bytes(base64.b64decode(data) if header.endswith(";base64") else data)
    except ValueError:
        raise EngineError(tr("The embedded image is damaged. Import it again.")) from None
    return path


def scale_values(extension: Extension, image: inkex.Image) -> dict[str, float]:
    """The option that gives an image the width that it has on the canvas, where the user asked for that."""
    if extension.typed("as_placed") != "true":
        return {}
    transform = image.composed_transform()
    width = inkex.units.convert_unit(image.get("width") or "0", "px") * abs(complex(transform.a, transform.b))
    return {"image_width": width / extension.svg.viewport_to_unit("1mm")}


def _linked_file(extension: Extension, image: inkex.Image, link: str) -> Path:
    address = urlparse(link)
    if address.scheme == "file":
        names = [url2pathname((f"//{address.netloc}" if address.netloc else "") + address.path)]
    else:
        names = [unquote(link), link]
    # A relative link starts from the saved drawing, or from the copy that Inkscape made for this run.
    folders = [Path(path).parent for path in (extension.document_path(), extension.options.input_file) if path]
    candidates = [folder / name for folder in folders for name in names] + [image.get("sodipodi:absref") or ""]
    for candidate in candidates:
        if os.path.isfile(candidate):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            return Path(candidate).absolute()
    raise EngineError(tr("The linked image {path} was not found. Import it again.", path=names[0]))
