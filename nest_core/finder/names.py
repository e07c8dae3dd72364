"""A name for each piece."""

import re
from collections import Counter
from collections.abc import Sequence

from nest_core.finder.drawing import Text
from nest_core.finder.lines.figures import Figure
from nest_core.finder.words import NAME_FIELD, is_given_name, read_hint

_LONGEST_NAME = 40
_MOST_WORDS = 6
_INSTRUCTION = re.compile(
    r"[,:;(]?\s*(?:,\s*cut\b|\b(?:cut|qty|кроить)\W*[x×х]?\s*\d|(?<!\w)[x×х]\s?\d+\b|\b\d+\s*(?:[x×х]\b|дет|шт|pcs)).*",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{3}")


def name_pieces(outlines: Sequence[Figure], texts: Sequence[Sequence[Text]]) -> list[str]:
    """By its setting; else its own label or id, or that of a group of its own; its largest text; its own layer."""
    bearers = Counter(label for outline in outlines for label in {*outline.lead.titles, outline.lead.layer})
    # What is written on most pieces is the name of the pattern, the maker or the size.
    repeats = Counter(words for written in texts for words in {text.text for text in written})
    names = []
    for number, (outline, written) in enumerate(zip(outlines, texts, strict=True), 1):
        lead = outline.lead
        written = [text for text in written if repeats[text.text] <= max(1, len(outlines) // 2)] or written
        titles = [title for key, title in lead.titles if bearers[key, title] == 1 or key not in lead.group]
        given = [title for title in titles if not _is_role(title)]
        # A piece may well be called "label" or "border".
        spare = [title for title in titles if title.lower() not in ("cut", "outline", "contour")]
        layer = [lead.layer] if bearers[lead.layer] == 1 and is_given_name(lead.layer) else []
        layer = [name for name in layer if not _is_role(name) and len(outlines) > 1]
        names.append(next(filter(None, (lead.name, *given, heading(written), *spare, *layer)), f"piece {number}"))
    return names


def _is_role(label: str) -> bool:
    hint = read_hint(label)
    return hint is not None and hint.plain


def heading(texts: Sequence[Text]) -> str:
    wording = {text: _INSTRUCTION.sub("", NAME_FIELD.sub("", text.text[:200])).strip(" -–—,.") for text in texts}
    fit = [
        text
        for text, words in wording.items()
        if _WORD.search(words) and len(words) <= _LONGEST_NAME and not text.on_line and not _is_role(words)
        if len(words.split()) <= _MOST_WORDS and not (words.endswith(":") and len(words.split()) > 2)
    ]
    if not fit:
        return ""
    first = max(fit, key=lambda text: (bool(NAME_FIELD.match(text.text)), round(text.size, 1)))
    name = wording[first]
    # A name that is broken over two lines of one text goes on in lower case.
    for text in fit:
        if text is not first and first.source and text.source is first.source and wording[text][0].islower():
            name += " " + wording[text]
    return name if len(name) <= _LONGEST_NAME else wording[first]
