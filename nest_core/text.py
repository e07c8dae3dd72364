"""Small matters of text that several formats share."""

import codecs
import re
from collections.abc import Iterable

from nest_core.i18n import tr

_MOST_LISTED = 12
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),  # First, as one of them begins like UTF-16's.
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names. Notepad and Excel write one."""
    return next((encoding for encoding, marks in _BYTE_ORDER_MARKS.items() if data.startswith(marks)), None)


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def listing(names: Iterable[str]) -> str:
    """A list short enough for a message."""
    unique = list(dict.fromkeys(names))
    shown = ", ".join(unique[:_MOST_LISTED])
    if len(unique) <= _MOST_LISTED:
        return shown
    return tr("{names} and {n} more", names=shown, n=len(unique) - _MOST_LISTED)
