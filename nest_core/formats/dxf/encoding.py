"""The text of a DXF file. Before 2007 the format named its code page badly or not at all."""

import re

from ezdxf.tools.codepage import toencoding

from nest_core.text import marked_encoding
from nest_core.vocabulary import meanings

_DECLARED = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_ACCENT = re.compile(rb"(?<=[A-Za-z])[\xc0-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff](?=[a-z])")
_CYRILLIC = re.compile(rb"[\xc0-\xff\xa8\xb8\xb9\xaa\xba\xaf\xbf\xb2\xb3\xab\xbb\x96\x97\xa0]+")
_RARE_LATIN = re.compile(rb"(?:[\xc6-\xcb][\xa1-\xbf]){2}")
_WESTERN = "cp1252"
"""Programs declare it whatever they write, so it proves nothing."""
_EASTERN = {
    "gb18030": ("chinese", "gb2312", range(0xB0, 0xD8)),
    "cp949": ("korean", "euc_kr", range(0xB0, 0xC9)),
    "cp950": ("chinese", "big5", range(0xA4, 0xC7)),
    "cp932": ("japanese", "shift_jis", range(0x88, 0x99)),
}
"""For each code page its language, its national standard, and the lead bytes of that standard's everyday letters."""
_SAMPLE_BYTES = 20_000
SURE_FIT = 1.6
"""Of 2. Most letters are common ones, which the bytes of another script do not make by chance."""
FAIR_FIT = 0.9


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the code page if that had to be guessed. Only names and labels depend on it."""
    if marked := marked_encoding(data):
        return data.decode(marked, "replace"), ""
    if data[:40].count(0) >= 15:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace"), ""
    if _fits(data, "utf-8") and not _is_utf8_by_chance(data):
        return data.decode("utf-8"), ""
    declared = _DECLARED.search(data[:20_000])
    if declared and (encoding := toencoding(declared[1].decode().upper())) != _WESTERN:
        return data.decode(encoding, "replace"), ""
    encoding = _guess(data)
    return data.decode(encoding, "replace"), "" if declared and encoding == _WESTERN else encoding


def _is_utf8_by_chance(data: bytes) -> bool:
    """A short Chinese name, such as that of a front, can pass for two of the rarest Latin letters."""
    return not data.isascii() and bool(_RARE_LATIN.search(data)) and _fit(_sample(data), "gb18030") >= SURE_FIT


def _sample(data: bytes) -> bytes:
    return b"\n".join(dict.fromkeys(line for line in data.splitlines() if not line.isascii()))[:_SAMPLE_BYTES]


def _guess(data: bytes) -> str:
    """By the runs of non-ASCII bytes: accents among Latin letters are Western; whole words are another script."""
    runs = set(_HIGH_RUN.findall(data))
    high = b"".join(runs)
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    sample = _sample(lines)
    fits = {encoding: _fit(sample, encoding) for encoding in _EASTERN}
    eastern = max(fits, key=fits.__getitem__)
    if fits[eastern] >= SURE_FIT:
        return eastern
    if sum(0x81 <= byte <= 0x9F for byte in high) > len(high) / 3 and _fits(lines, "cp932") and len(high) > len(runs):
        return "cp932"
    accents = len(_ACCENT.findall(lines))
    if not accents and fits[eastern] > 1 and len(high) == len(runs):
        return eastern  # Half of Big5's letters end in an ASCII byte, and so make no runs.
    if accents > len(_HIGH_RUN.findall(lines)) / 2 or len(high) == len(runs):
        return _WESTERN
    if all(_CYRILLIC.fullmatch(run) for run in runs):
        # Common Chinese characters lead with a byte under 0xD8; Russian words have that only in capitals.
        common = all(len(run) % 2 == 0 and max(run[::2]) < 0xD8 for run in runs)
        if not common or all(min(run) >= 0xC0 and (max(run) < 0xE0 or len(run) == 2) for run in runs):
            return "cp1251"
    return eastern if fits[eastern] >= FAIR_FIT else "gb18030" if _fits(lines, "gb18030") else "cp1251"


def _fit(data: bytes, encoding: str) -> float:
    """The mean over its letters: 2 for a common one, 1 for an everyday one, 0 for a rare one and -2 for none."""
    language, standard, leads = _EASTERN[encoding]
    common = re.compile(meanings("common_letters")[language])
    letters = [one for one in data.decode(encoding, "replace") if one == "\ufffd" or (one.isalpha() and one > "\x7f")]
    scores = [
        -2 if one == "\ufffd" else 2 if common.match(one) else _is_everyday(one.encode(standard, "replace"), leads)
        for one in letters
    ]
    return sum(scores) / max(len(scores), 1)


def _is_everyday(letter: bytes, leads: range) -> bool:
    return len(letter) == 2 and letter[0] in leads


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
