"""What the words in layer names, ids and labels say, in English and Russian."""

import re
from dataclasses import dataclass
from functools import lru_cache

from nest_core.finder.drawing import Drawn, Use
from nest_core.model import Role

# The first that matches counts: "hole marks" are marks, and "stitch holes" are holes.
_WORDS: tuple[tuple[Role | Use, str], ...] = (
    (Role.GRAIN, r"grain(?: ?lines?)?|долев\w+(?: нит\w+)?|нить основы|направление нити|дн"),
    (Role.FOLD, r"(?:(?:cut|place) )?(?:on (?:the )?)?fold(?: ?lines?)?|mirror line|(?:со |по )?сгиб\w*"),
    (Role.MATCH, r"match(?:ing)?(?: points?)?|(?:точк\w )?совмещени\w|раппорт\w*"),
    (Role.NOTCH, r"b?notch(?:es)?(?: marks?)?|pass ?marks?|надсечк\w|рассечк\w"),
    (Role.DRILL, r"drill(?:s|ing)?(?: holes?| marks?)?|punch(?:es)?|awl|сверл\w+|прокол\w*|пробойник\w*"),
    (
        Role.MARK,
        r"mark(?:s|ings?)?|engrav\w+|etch\w*|scor(?:e|es|ing)|creas\w+|emboss\w*|"
        r"logo|guides?|guidelines?|darts?|"
        r"construction|placement|button ?holes?|(?:no|not|don t|do not) cut|"
        r"разметк\w|метк\w|гравировк\w|тиснени\w|"
        r"биговк\w|логотип\w*|вытачк\w|вспомогательн\w+|не резать|"
        r"flaws?|defects?|zones?|grade|брак|порок\w?|зон[аы]|сорт",
    ),
    (Role.HOLE, r"(?:stitch(?:ing)? )?holes?|cut ?outs?|inner cuts?|отверсти\w+|вырезы?|дырк\w"),
    (Role.SLIT, r"slits?|slash(?:es)?|прорез[ьи]|разрезы?|надрезы?"),
    (Use.OUTLINE, r"(?:seam )?allowances?|припуск\w*"),
    (Role.SEW, r"seams?(?: ?lines?)?|sew(?:ing)?|stitch(?:es|ing)?|шов|шв[аы]|строчк\w|прошивк\w"),
    (Role.LABEL, r"labels?|texts?|annotations?|notes?|надпис\w|текст\w?|подпис\w"),
    (Use.OUTLINE, r"cut(?:s|ting)?|outlines?|contours?|borders?|контур\w?|рез(?:а|ка|ки)?|крой|кроя"),
)
_ROLES = [(role, re.compile(rf"\b(?:{words})\b")) for role, words in _WORDS]
_FILLER = re.compile(r"\b(?:lines?|layer|лини[яи]|слой)\b")
_SURELY_NO_PIECE = re.compile(
    r"\b(?:measure (?:\w+ )?(?:line|label)|scale ?box|(?:test|calibration) (?:square|box)|title ?block|"
    r"page (?:frame|border)|(?:тестовый|контрольный) квадрат|основная надпись|рамка листа)\b"
)
_NO_PIECE = re.compile(r"dim(?:s|ensions?)?|measure(?:s|ments?)?|defpoints|размеры|размерные")
_GRID = re.compile(r"grid(?: ?(?:lines?|box))?|сетка")
_GENERATED_NAME = re.compile(
    r"(?:svg|g|path|rect|circle|ellipse|line|polyline|polygon|use|text|symbol|layer|group|shape|vector|rectangle|"
    r"oval|object|surface|page|artboard|sketch|curve|compound.?path|clip.?path|xmlid|svgid|id|fs|default|"
    r"слой|группа|контур)?(?:[\d\s_.-]*\d[\d\s_.-]*)|layer|group|vector|shape|path|rectangle|default|"
    r"<.*>|.*_x[\da-f]{2,4}_.*|[\da-f-]{16,}|fs-.*",
    re.IGNORECASE,
)
_LONGEST_LABEL = 200


@dataclass(frozen=True)
class Hint:
    role: Role | Use
    label: str
    plain: bool
    """The label says nothing else: "Holes", but not "Strap with holes"."""


@lru_cache(maxsize=4096)
def words_of(label: str) -> str:
    """Lower-case words with single spaces, from "cutOnFold", "cut_on_fold" or "Cut on fold 2"."""
    spaced = re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я])", " ", label[:_LONGEST_LABEL])
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


def roles_in(label: str) -> list[Role | Use]:
    words = words_of(label)
    return [role for role, pattern in _ROLES if pattern.search(words)]


@lru_cache(maxsize=4096)
def read_hint(label: str) -> Hint | None:
    words = words_of(label)
    if _SURELY_NO_PIECE.search(words) or _NO_PIECE.fullmatch(_FILLER.sub("", words).strip()):
        return Hint(Use.IGNORE, label, True)
    for role, pattern in _ROLES:
        if pattern.search(words):
            return Hint(role, label, not _FILLER.sub("", pattern.sub("", words)).strip())
    return None


def hint_of(drawn: Drawn, outline: Drawn | None = None) -> Hint | None:
    """The nearest label with a role in it. One that the piece's outline bears too is about the piece, not the line."""
    shared = (*outline.labels, outline.layer) if outline else ()
    hints = [hint for label in (*drawn.labels, drawn.layer) if label not in shared and (hint := read_hint(label))]
    return min(hints, key=lambda hint: hint.role is not Use.IGNORE, default=None)


def is_named_grid(drawn: Drawn) -> bool:
    return any(_GRID.fullmatch(words_of(label)) for label in (*drawn.labels, drawn.layer))


def is_given_name(label: str) -> bool:
    """Whether a person, and not a program, seems to have chosen it."""
    return bool(label) and len(label) < _LONGEST_LABEL and not _GENERATED_NAME.fullmatch(label)
