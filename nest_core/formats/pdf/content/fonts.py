"""From the bytes of a string to letters and their widths. No font's outlines are opened."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import pikepdf
from fontTools.agl import toUnicode
from fontTools.encodings.StandardEncoding import StandardEncoding

from nest_core.formats.pdf.file import File

_USUAL_WIDTH = 500.0
_MOST_CODES = 0x10000
_CODECS = {"/WinAnsiEncoding": "cp1252", "/MacRomanEncoding": "mac_roman"}
_EASTERN = {"UCS2": "utf-16-be", "UTF16": "utf-16-be", "RKSJ": "cp932", "GB": "gb18030", "B5": "cp950", "KSC": "cp949"}
_TABLE = re.compile(rb"beginbf(char|range)([^n]*)")
_HEX = rb"<([0-9A-Fa-f\s]*)>\s*"
_CHAR, _RANGE = re.compile(_HEX * 2), re.compile(_HEX * 2 + rb"(?:" + _HEX + rb"|\[([^\[\]]*)\])")


class Font:
    def __init__(self, file: File, font: Any) -> None:
        font = font if isinstance(font, pikepdf.Dictionary) else pikepdf.Dictionary()
        self._is_wide = font.get("/Subtype") == "/Type0"
        self._letters: dict[int, str] = {}
        self._codec = None
        self._usual_width = _USUAL_WIDTH
        if self._is_wide:
            inner = font.DescendantFonts[0]
            self._widths, self._usual_width = dict(_wide_widths(inner.get("/W", []))), float(inner.get("/DW", 1000))
            name = str(font.Encoding) if isinstance(font.get("/Encoding"), pikepdf.Name) else ""
            self._codec = next((codec for sign, codec in _EASTERN.items() if sign in name), None)
        else:
            self._widths, self._letters = _widths(font), _encoding(font.get("/Encoding"))
        if isinstance(table := font.get("/ToUnicode"), pikepdf.Stream):
            self._letters |= _unicode_table(file.unpacked(table))

    def glyphs(self, data: bytes) -> Iterator[tuple[str, float, bool]]:
        """Each one's letters, its width in font sizes, and whether it takes the spacing between words."""
        if self._codec:
            for letter in data.decode(self._codec, "ignore"):
                yield letter, 1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.5, False
            return
        codes = [int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2)] if self._is_wide else data
        for code in codes:
            width = self._widths.get(code, self._usual_width) / 1000
            yield self._letters.get(code, ""), width, code == 32 and not self._is_wide


def _widths(font: Any) -> dict[int, float]:
    if isinstance(widths := font.get("/Widths"), pikepdf.Array):
        scale = 1000 * abs(float(font.FontMatrix[0])) if "/FontMatrix" in font else 1.0
        return {code: float(width) * scale for code, width in enumerate(widths, int(font.get("/FirstChar", 0)))}
    from reportlab.pdfbase import pdfmetrics  # It knows the fonts that every viewer has.

    name = str(font.get("/BaseFont", ""))[1:]
    return dict(enumerate(pdfmetrics.getFont(name if name in pdfmetrics.standardFonts else "Helvetica").widths))


def _wide_widths(table: Any) -> Iterator[tuple[int, float]]:
    entries, count = iter(table), 0
    for first, second in zip(entries, entries, strict=False):
        if isinstance(second, pikepdf.Array):
            yield from enumerate(map(float, second), int(first))
        elif (count := count + max(int(second) - int(first), 0)) <= _MOST_CODES:
            yield from dict.fromkeys(range(int(first), int(second) + 1), float(next(entries, 0))).items()
        else:
            return


def _encoding(encoding: Any) -> dict[int, str]:
    is_own = isinstance(encoding, pikepdf.Dictionary)
    if codec := _CODECS.get(str(encoding.get("/BaseEncoding") if is_own else encoding)):
        letters = {code: bytes([code]).decode(codec, "ignore") for code in range(32, 256)}
    else:
        letters = {code: toUnicode(name) for code, name in enumerate(StandardEncoding)}
    code = 0
    for entry in encoding.get("/Differences", []) if is_own else ():
        if isinstance(entry, pikepdf.Name):
            letters[code] = _plain(toUnicode(entry.unparse()[1:].decode("latin-1"))) or letters.get(code, "")
            code += 1
        else:
            code = int(entry)
    return letters


def _unicode_table(data: bytes) -> dict[int, str]:
    letters: dict[int, str] = {}
    count = 0
    for kind, body in _TABLE.findall(data):
        if kind == b"char":
            letters |= {_number(code): _plain(_text(value)) for code, value in _CHAR.findall(body)}
            continue
        for low, high, start, values in _RANGE.findall(body):
            codes = range(_number(low), _number(high) + 1)
            if (count := count + len(codes)) > 2 * _MOST_CODES:
                return letters
            if values:
                letters.update(zip(codes, (_plain(_text(one)) for one in re.findall(_HEX, values)), strict=False))
            elif first := _text(start):
                for step, code in enumerate(codes):
                    letters[code] = _plain(first[:-1] + chr(min(ord(first[-1]) + step, 0x10FFFF)))
    return letters


def _number(digits: bytes) -> int:
    return int(b"".join(digits.split())[:8] or b"0", 16)


def _text(digits: bytes) -> str:
    text = b"".join(digits.split()).decode()[:64]
    return bytes.fromhex(text.zfill(-(-len(text) // 4) * 4)).decode("utf-16-be", "ignore")


def _plain(text: str) -> str:
    """Ligatures are spelt out, and what cannot be printed goes."""
    letters = (unicodedata.normalize("NFKC", one) if "\ufb00" <= one <= "\ufb06" else one for one in text)
    return "".join(
        " " if one.isspace() else one for one in letters if (one.isprintable() and one != "\ufffd") or one.isspace()
    )
