"""Cutting instructions written on a piece: "x2", "cut 1 on fold", "cut 2 lining", "2 дет."."""

import re
from dataclasses import dataclass

from nest_core.model import Piece, Role
from nest_core.rules.wording import finder, meanings_in, plain

_WORDS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "eight": 8}
# Not a count: part of a longer number, a size such as 2XL, a measure, or one side of "4 x 6".
_NOT_A_MEASURE = (
    r"(?![.,/-]?\d|\s*(?:[x×х*]\s*\d|[\"%°']|(?:mm|cm|m|in|inch|inches|yd|oz|мм|см|м)\b(?!\s+[^\W\d]))"
    r"|\s*(?:mm|cm|inch|inches|мм|см)\b)"
)
_NUMBER = rf"(?<![\d/])(?<!\d[.,])(?<! \.)([1-9]\d{{0,2}}){_NOT_A_MEASURE}"
_TIMES = "[x×х]"
_INCH_MARKS = str.maketrans("“”„″", '""""')
_COUNT = re.compile(
    rf"\b(?:cut|qty|quantity|кроить|выкроить|крой|кол-во|количество)\s*[.,:=-]?\s*{_TIMES}?\s*"
    rf"(?:{_NUMBER}{_TIMES}?|({'|'.join(_WORDS)}))(?!\w)"
    rf"|(?<![^\W_]){_NUMBER}\s*(?:дет(?:ал[ьие]й?)?|шт(?:ук[иа]?)?|пар[аы]?|pcs?|pairs?)(?!\w)"
    rf"|(?:(?<![^\W_]){_TIMES}|×)\s?{_NUMBER}(?!\w)"
    rf"|(?<![^\W_])(?<!size )(?<!размер ){_NUMBER}\s?{_TIMES}(?![\w-])"
)
# "3 x 2" and "3x2" are measures, but "panel 3 x2" is a count.
_DIMENSIONS = re.compile(rf"\d(?:\s*(?:mm|cm|in|мм|см|\")\s*{_TIMES}\s*|{_TIMES}\s*|\s{_TIMES}\s)\d[\d.,]*")
_NOT_A_COUNT = re.compile(
    rf"\d\d\s{_TIMES}\d\d+|\b(?:scale|zoom|size|масштаб|размер)\W*(?:{_TIMES}\s?\d+|\d+\s?{_TIMES})"
)
_IN_PAIRS = re.compile(r"\d\s*(?:pairs?|пар[аы]?)\b|\b(?:one|two|three|four)\s+pairs?\b")
_MIRRORED = re.compile(r"\bmirror|\bas (?:a )?pair|\bleft (?:and|&) right|зеркальн|\bпарн")
_ON_FOLD = re.compile(r"\bon ?(?:the )?fold|\b(?:со|по|на) сгиб")
_MATERIALS = re.compile(
    r"\b(?:lining|interfacing|interlining|fusing|contrast|ribbing|batting)\b"
    r"|\b(?:подклад|дублерин|флизелин|утеплител)\w*"
)
_RUSSIAN_MATERIALS = {"подкл": "подкладка", "дубле": "дублерин", "флизе": "флизелин", "утепл": "утеплитель"}


@dataclass(frozen=True)
class Instruction:
    text: str
    count: int
    """Pieces, of both hands together."""
    paired: bool
    material: str = ""

    @property
    def says_cut(self) -> bool:
        """Worded as on a sewing pattern, where two mostly means a left and a right."""
        return bool(re.search("cut|дет|кро", self.text.lower()))


def instructions(piece: Piece) -> list[Instruction]:
    """Each different instruction in the piece's labels, or else in its name."""
    found = [one for text in _labels(piece) for one in read_label(text)] or read_label(piece.name)
    return list({(one.count, one.paired, one.material): one for one in found}.values())


def material_in(text: str) -> str | None:
    """The material that the text names: "" for the main one, None if it names none."""
    named = [key for _, _, key in meanings_in("materials", plain(text))]
    # "Lining fabric" is lining.
    return next((key for key in named if key != "main"), "" if named else None)


def says_one_way_up(text: str) -> bool:
    return bool(finder("hands", "one_way").search(plain(text)))


def says_on_fold(piece: Piece) -> bool:
    return any(_ON_FOLD.search(text.lower()) for text in _labels(piece))


def read_label(text: str) -> list[Instruction]:
    found = []
    for line in text.splitlines():
        bare = _DIMENSIONS.sub("_by_", _NOT_A_COUNT.sub(" ", " ".join(line.lower().translate(_INCH_MARKS).split())))
        counts = list(_COUNT.finditer(bare))
        for count, following in zip(counts, [*counts[1:], None], strict=False):
            clause = bare[count.start() : following.start() if following else None]
            digits = next(group for group in count.groups() if group)
            number = _WORDS.get(digits) or int(digits)
            in_pairs = bool(_IN_PAIRS.search(clause))
            paired = in_pairs or (number % 2 == 0 and bool(_MIRRORED.search(clause)))
            named = _MATERIALS.search(clause)
            material = _RUSSIAN_MATERIALS.get(named[0][:5], named[0]) if named else ""
            found.append(Instruction(line.strip(), number * 2 if in_pairs else number, paired, material))
    return found


def _labels(piece: Piece) -> list[str]:
    return [feature.text for feature in piece.features if feature.role is Role.LABEL]
