"""A line of a label as a row of meanings, one letter each, so that one grammar serves every language."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from nest_core.rules.labels.wording import EDGE, meanings_in, plain, word
from nest_core.vocabulary import meanings

# Where two could begin at one place, the earlier is taken.
_WORDS = (
    ("O", "hands", "one_way"),
    ("B", "hands", "face_down"),
    ("V", "cutting", "other_work"),
    ("F", "folding", "on_fold", "not_on_fold"),
    ("D", "cutting", "cut_units"),
    ("p", "cutting", "one_pair"),
    ("H", "hands", "mirrored"),
    ("M", "materials", *sorted(meanings("materials"), key=lambda name: name == "main")),
    ("K", "cutting", "cut_out"),
    ("A", "cutting", "cut_after"),
    ("C", "cutting", "cut"),
    ("Q", "cutting", "amount"),
    ("U", "cutting", "units"),
    ("L", "cutting", "layers"),
    ("P", "cutting", "pairs"),
    ("R", "repeats"),
    ("T", "cutting", "times"),
    ("W", "numbers"),
    ("l", "hands", "left"),
    ("r", "hands", "right"),
    ("&", "cutting", "also"),
    ("|", "cutting", "otherwise"),
    ("f", "cutting", "of", "each"),
)
_TIMES = "[x×х]"
_SIGNS = (
    ("X", rf"(?:{EDGE}{_TIMES}{EDGE}|×)(?!-[^\W\d])"),
    ("N", r"[1-9]\d{0,2}(?!\d)"),
    ("&", r"[&+]"),
    (",", r"[,;/|()\[\]]"),
    (":", r"[:=.-]"),
    ("w", r"[^\W_]+"),
)
"""X is a times sign, N a number in figures, and w any other word."""


@dataclass(frozen=True)
class Token:
    kind: str
    text: str

    @property
    def number(self) -> int:
        if self.kind == "N":
            return int(self.text)
        return int(meanings_in("repeats" if self.kind == "R" else "numbers", self.text)[0][2])


@lru_cache(maxsize=4096)
def tokens_of(line: str) -> tuple[Token, ...]:
    # A drafting program may print its keys untranslated: "plugin-annotations:cut,2,plugin-annotations:mirrored".
    text = re.sub(r",?\bplugin-\w+:", " ", plain(line))
    kinds = [kind for kind, *_ in (*_WORDS, *_SIGNS)]
    tokens: list[Token] = []
    end = -1
    for found in _scanner().finditer(_no_counts().sub(" 0 ", text)):
        token = Token(kinds[int(str(found.lastgroup)[1:])], found[0])
        if token.kind == "w" and found.start() == end and tokens[-1].kind == "N":
            tokens.pop()  # 2XL
        tokens.append(token)
        end = found.end()
    # In "cut 2 self, 2 felt" the last word can only be a material, though the vocabulary lacks it.
    for unknown in re.finditer("(?<=M[,&])X?NX?f*w(?=[,&:]|$)", kinds_of(tokens)):
        if (text := tokens[unknown.end() - 1].text).isalpha():
            tokens[unknown.end() - 1] = Token("M", text)
    return tuple(tokens)


def kinds_of(tokens: Iterable[Token]) -> str:
    return "".join(token.kind for token in tokens)


@cache
def _scanner() -> re.Pattern[str]:
    forms = [*(word(table, *keys) for _, table, *keys in _WORDS), *(form for _, form in _SIGNS)]
    return re.compile("|".join(f"(?P<t{index}>{form})" for index, form in enumerate(forms)))


@cache
def _no_counts() -> re.Pattern[str]:
    """Measures, sizes and numbers of other things, and a material that is named only to be ruled out."""
    figure = r"(?<!\d)\d+(?:[.,/]\d+)?"
    unit = rf"\s*(?:[\"%°'½¼¾]|{word('cutting', 'measure')}|(?:m|in|м)\b(?!\s+[^\W\d]))"
    things = word("cutting", "counted_else")
    by = "[x×х*]"
    forms = (
        rf"{figure}(?:(?:{unit}|\s*in)\s*{by}\s*|{by}\s*|\s{by}\s)\d[\d.,]*(?:\s*{by}\s*\d[\d.,]*)*",
        rf"{figure}\s*{by}\s*{figure}{unit}|(?<!\d)\d\d+\s{_TIMES}\d\d+",
        rf"{word('cutting', 'numbered')}\W*(?:{_TIMES}\s?\d+|\d+(?:\s?{_TIMES}(?!\s?\d))?)",
        rf"(?<!\d)\d{_TIMES}(?:[\s,/-]+\d{_TIMES})+\b",
        rf"{figure}{unit}|(?<!\d)\d+(?:[.,/-]\d+)+|(?<!\d)\d+ \d/\d+|(?<= )\.\d+",
        rf"(?:{figure}|{word('numbers')})\s*{_TIMES}?\s*{things}|^{things}\W*{_TIMES}\s?\d+",
        rf"{word('cutting', 'without')} {word('materials')}",
    )
    return re.compile("|".join(forms))
