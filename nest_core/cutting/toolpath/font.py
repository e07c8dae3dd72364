"""A single-stroke font of Latin and Cyrillic capitals. (The Hershey fonts have Cyrillic in double strokes only.)"""

import unicodedata
from functools import cache

import numpy as np
from anyascii import anyascii

from nest_core.cutting.toolpath.cuts import Line

# A glyph is strokes parted by spaces, and a stroke is digit pairs xy. The baseline is y = 1 and the cap line y = 7.
_BASELINE, _CAP_HEIGHT, _SPACING = 1, 6, 1.5
_O = "110206173746423111"
_GLYPHS = {
    "A": "012741 1333", "B": "01073746453404 3443423101", "C": "4637170602113142", "D": "01072745432101",
    "E": "47070141 0434", "F": "470701 0434", "G": "46371706021131424424", "H": "0107 0444 4741",
    "I": "0727 1711 0121", "J": "4742311102", "K": "0107 470441", "L": "070141", "M": "0107244741",
    "N": "01074147", "O": _O, "P": "01073746453404", "Q": _O + " 2340", "R": "01073746453404 2441",
    "S": "463717060514344342311102", "T": "0747 2721", "U": "070211314247", "V": "072147", "W": "0711355167",
    "X": "0147 0741", "Y": "072447 2421", "Z": "07470141",
    "0": "110206172736322111", "1": "052721", "2": "06173746450141", "3": "06173746453424 344342311102",
    "4": "31370343", "5": "470704344342311102", "6": "37170602113142433404", "7": "074711",
    "8": "14050617374645341403021131424334", "9": "11314246371706051444",
    ".": "0102", ",": "1200", ":": "0203 0506", ";": "1200 1516", "-": "0434", "+": "0444 2226", "_": "0040",
    "/": "0137", "(": "18060210", ")": "08161200", "#": "1117 3137 0343 0545", "!": "0703 0102", "'": "0705",
    '"': "0705 1715", "=": "0343 0545", "*": "0246 0642 2127", "?": "06173746452423 2122", "%": "0147 0616 3242",
    "Б": "470701314243443505", "Г": "470701", "Д": "00015150 11274741", "Ж": "072401 2444 674461 3137",
    "З": "06173746453414 344342311102", "И": "07014741", "Й": "07014741 192839", "Л": "0112274741",
    "П": "01074741", "У": "0723 471101", "Ф": "3137 160504135364655616", "Ц": "07015150 4147",
    "Ч": "07051444 4741", "Ш": "07016167 3137", "Щ": "07017170 3137 6167", "Ъ": "071711415253544515",
    "Ы": "0701213233342505 5157", "Ь": "0701314243443505", "Э": "0617374642311102 1444",
    "Ю": "0107 0424 312226374756524131", "Я": "41471706051444 2401", "Ё": "47070141 0434 1819 3839",
    "Є": "4637170602113142 0434", "Ї": "0727 1711 0121 0809 2829", "Ґ": "48470701", "Ў": "0723 471101 192839",
}  # fmt: skip
_GLYPHS |= {cyrillic: _GLYPHS[latin] for cyrillic, latin in zip("АВЕКМНОРСТХІ", "ABEKMHOPCTXI", strict=True)}


@cache
def lettering(text: str) -> tuple[Line, ...]:
    """The strokes of a line of capitals 1 high, from the origin along +X. Other scripts are transliterated."""
    capitals = unicodedata.normalize("NFC", " ".join(text.split())).upper()
    strokes: list[Line] = []
    x = 0.0
    for letter in "".join(letter if letter in _GLYPHS else anyascii(letter).upper() for letter in capitals):
        glyph = [] if letter == " " else [_stroke(digits) for digits in _GLYPHS.get(letter, _GLYPHS["?"]).split()]
        strokes += [(stroke + x) / _CAP_HEIGHT for stroke in glyph]
        x += max((stroke.real.max() for stroke in glyph), default=2) + _SPACING
    return tuple(strokes)


def _stroke(digits: str) -> Line:
    return np.array([complex(int(x), int(y) - _BASELINE) for x, y in zip(digits[::2], digits[1::2], strict=True)])
