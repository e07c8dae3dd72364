"""Messages in the user's language. The English text is the key of each catalogue in locale/."""

import codecs
import io
import json
import os
import sys
from functools import cache
from pathlib import Path

LOCALE_FOLDER = Path(__file__).parent / "locale"
_IN_ASCII = str.maketrans({"×": "x", "²": "2", "«": '"', "»": '"', "—": "-", "–": "-", "…": "...", "°": " deg"})


def tr(text: str, /, **values: object) -> str:
    """Translate `text` into the language that RASKROY_LANG names, and fill in its {fields}."""
    language = os.environ.get("RASKROY_LANG", "en")[:2].lower()
    return catalogue(language).get(text, text).format(**values)


def translatable(text: str) -> str:
    """Mark a constant that is passed to `tr` later, so that the catalogue test finds it."""
    return text


@cache
def catalogue(language: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    if language.isalpha():
        for path in sorted((LOCALE_FOLDER / language).glob("*.json")):
            entries.update(json.loads(path.read_text(encoding="utf-8")))
    return entries


def prepare_output() -> None:
    """No code page may turn a message into a crash, and a pipe or a file that cannot take Russian gets UTF-8."""
    codecs.register_error("raskroy", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keeps = stream.isatty() or bool("я".encode(stream.encoding, "ignore"))
            stream.reconfigure(encoding=stream.encoding if keeps else "utf-8", errors="raskroy")


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return letters.translate(_IN_ASCII).encode("ascii", "backslashreplace").decode(), error.end
