"""The words of the trade, as data: one file for each language.

A file has tables of meanings, and each meaning a list of regular expressions in lower case.
"""

import tomllib
from functools import cache
from pathlib import Path


@cache
def meanings(table: str) -> dict[str, str]:
    """For each meaning in a table, one expression that matches its words in every language."""
    words: dict[str, list[str]] = {}
    for language in _languages():
        for meaning, forms in language.get(table, {}).items():
            words.setdefault(meaning, []).extend(forms)
    return {meaning: f"(?:{'|'.join(sorted(forms, key=len, reverse=True))})" for meaning, forms in words.items()}


@cache
def _languages() -> list[dict[str, dict[str, list[str]]]]:
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))]
