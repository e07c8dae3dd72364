"""From a file's bytes to an XML tree, without network access or entity expansion."""

import gzip
import io
import re
import unicodedata
import zlib
from pathlib import Path
from typing import TypeAlias

from lxml import etree

from nest_core.errors import InputError
from nest_core.files import MAX_INPUT_BYTES, read_bytes
from nest_core.i18n import tr
from nest_core.limits import MAX_ELEMENTS
from nest_core.text import marked_encoding

Element: TypeAlias = etree._Element

SVG = "http://www.w3.org/2000/svg"
XLINK = "{http://www.w3.org/1999/xlink}"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
SODIPODI = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}"

_IN_SVG = f"{{{SVG}}}"
_UNMARKED_UTF_16 = {b"<\0": "utf-16-le", b"\0<": "utf-16-be"}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_DECLARATION = re.compile(r"\A[\s\ufeff]*<\?xml\s[^>]*>")
# Illustrator names its namespaces and styles by entities. These are short constants that refer to nothing.
_CONSTANT_ENTITY = re.compile(r"""<!ENTITY\s+[\w.-]+\s+(?:"[^"&%<]{0,400}"|'[^'&%<]{0,400}')\s*>""")
_TAGS_PER_ELEMENT = 6
"""Closing tags, spans of text and metadata come on top of the elements that are drawn."""


def parse(path: Path) -> tuple[Element, str]:
    """The root element, and the text that it was parsed from."""
    text = _decode(_unzip(read_bytes(path), path), path)
    if text.count("<!ENTITY") != len(_CONSTANT_ENTITY.findall(text)):
        raise InputError(
            tr("{path} defines XML entities, which Raskroy does not expand. Save it as plain SVG.", path=path)
        )
    if text.count("<") > MAX_ELEMENTS * _TAGS_PER_ELEMENT:
        raise too_many_elements(path)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True)
    # Blank lines stand in for the declaration, so that an error names the right line.
    body = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text).rstrip("\0\x1a \t\r\n")
    try:
        root = etree.fromstring(body.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            tr(
                "{path} is damaged or is not an SVG file (line {line}: {cause}). Save or export it again.",
                path=path,
                line=error.lineno,
                cause=str(error.msg).partition(", line")[0].strip(),
            )
        ) from None
    if tag_of(root) != "svg":
        raise InputError(tr("{path} is not an SVG drawing. Save or export it as SVG.", path=path))
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root, text


def tag_of(element: Element) -> str:
    """An SVG element's name. That of a comment is empty; one of another namespace keeps its {namespace}."""
    tag = element.tag
    return tag.removeprefix(_IN_SVG) if isinstance(tag, str) else ""


def tidy(text: str) -> str:
    """With single spaces, and with "й" as one character where macOS wrote it as two."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def link_of(element: Element) -> str:
    return str(element.get("href") or element.get(XLINK + "href") or "").strip()


def too_many_elements(path: Path) -> InputError:
    return InputError(
        tr("{path} has more than {limit} elements, counting clones. Split it.", path=path, limit=MAX_ELEMENTS)
    )


def _unzip(data: bytes, path: Path) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_INPUT_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(tr("{path} is a damaged compressed file. Save or export it again.", path=path)) from None
    if len(data) > MAX_INPUT_BYTES:
        raise InputError(tr("{path} is larger than {limit} MB. Split it.", path=path, limit=MAX_INPUT_BYTES // 10**6))
    return data


def _decode(data: bytes, path: Path) -> str:
    encoding = marked_encoding(data) or _UNMARKED_UTF_16.get(data[:2])
    if encoding is None:
        declared = _DECLARED_ENCODING.match(data[:200])
        encoding = declared[1].decode() if declared else "utf-8"
        if encoding.lower().startswith(("utf-16", "utf-32")):
            encoding = "utf-8"  # The declaration was legible a byte at a time, so it is wrong.
    try:
        return data.decode(encoding)
    except (ValueError, LookupError):
        raise InputError(
            tr("{path} is not text in the encoding {encoding}. Save it as SVG in UTF-8.", path=path, encoding=encoding)
        ) from None
