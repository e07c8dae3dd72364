"""Which field stands on which page. An option of the engine that is named nowhere here goes with its group."""

from __future__ import annotations

from typing import Any, Iterable

from raskroy_client import Option, options, translatable
from raskroy_client.choices import CHOICE_LABELS as ENGINE_CHOICE_LABELS
from raskroy_client.options import PDF_OPTIONS

NOT_SHOWN = ("select", "piece", "into_drawing")
"""The selection and the table take the place of the first two; the last is Inkscape's."""
ON_FIRST_PAGE = ("width", "sheet", "stock", "gap", "copies", "rotate", "time", "margin")
WRITTEN_PATHS = ("remnants",)
ASKED_EACH_TIME = ("relax", "remnants")

_OPTIONS_BY_STOCK_KIND = {
    "roll": ("width", "folded", "flaw", "material_width"),
    "sheets": ("sheet",),
    "drawn": (),
    "file": ("stock", "stock_units", "stock_dpi", "stock_size"),
}

_LINE_ROLES = {
    "slit": translatable("slit"),
    "notch": translatable("notch"),
    "drill": translatable("drill hole"),
    "mark": translatable("mark"),
    "sew": translatable("sew line"),
    "grain": translatable("grain line"),
    "fold": translatable("fold line"),
    "match": translatable("match point"),
}
_USES = {
    "piece": translatable("piece"),
    "sheet": translatable("sheet"),
    "hide": translatable("hide or remnant"),
    "flaw": translatable("flaw"),
    "zone": translatable("graded zone"),
    "hole": translatable("hole"),
    "line": translatable("line or text"),
    **_LINE_ROLES,
    "ignore": translatable("nothing"),
}
CHOICE_LABELS = {
    **ENGINE_CHOICE_LABELS,
    "": {**_USES, "": translatable("automatic"), "yes": translatable("yes"), "no": translatable("no")},
    "stock_kind": {
        "roll": translatable("a roll"),
        "sheets": translatable("sheets"),
        "drawn": translatable("a drawn face"),
        "file": translatable("hides in a file"),
        "several": translatable("several kinds"),
    },
    "grain": {**ENGINE_CHOICE_LABELS["grain"], "bias": translatable("bias (45°)")},
    "fold": {
        "left": translatable("left edge"),
        "right": translatable("right edge"),
        "top": translatable("top edge"),
        "bottom": translatable("bottom edge"),
    },
    "match": {"centre": translatable("centre")},
}
"""By the field's name; those under "" serve every field."""

SUGGESTIONS = {"grain": ["horizontal", "vertical", "bias"], "match": ["centre", "no"], "machine": ["ark1500"]}
"""For fields in which anything else may be typed too."""

EXAMPLES = {
    "sheet": "1000x600:3",
    "material_width": "lining=1400",
    "flaw": "1200,300,50,40",
    "repeat_origin": "10,25",
    "material": "leather",
    "scale": "1.1",
    "size": "M",
    "pages": "3-14,16",
    "tile_overlap": "20",
    "known_size": "120",
    "role": "#ff0000=mark",
}
"""Shown in an empty field that has no default."""

_YES_NO = ("yes", "no")


def _own(name: str, label: str, help: str, choices: Iterable[str] = (), **details: Any) -> Option:
    blank = dict.fromkeys(Option._fields)
    kind = "choice" if choices else "text"
    return Option(
        **{**blank, "name": name, "kind": kind, "label": label, "help": help, "choices": list(choices), **details}
    )


STOCK_KIND = _own(
    "stock_kind",
    translatable("Cut from"),
    translatable("The kind of material. Choose several kinds when the pieces name different materials."),
    CHOICE_LABELS["stock_kind"],
    default="roll",
)
RELAX = _own(
    "relax",
    translatable("Allow broken rules"),
    translatable(
        "Only warn of a wrong turn, gap or margin. An overlap, or a piece off the material, is still refused."
    ),
    kind="flag",
)

FIGURE_SETTINGS = [
    _own(
        "use",
        translatable("Use as"),
        translatable("A line, a hole or a flaw belongs to the piece or the hide that it lies on."),
        _USES,
        default="piece",
    ),
    _own(
        "quantity",
        translatable("Quantity"),
        translatable("How many to cut, or how many pairs. 0 leaves the piece out."),
    ),
    _own("pair", translatable("Pair"), translatable("Cut a left and a right one."), _YES_NO),
    _own(
        "rotate",
        translatable("Rotation"),
        translatable("The turns allowed to this piece."),
        ENGINE_CHOICE_LABELS["rotate"],
    ),
    _own("tilt", translatable("Tilt, degrees"), translatable("How far it may lean off the grain, to either side.")),
    _own("grain", translatable("Grain"), translatable("As in its thumbnail. You may also type an angle in degrees.")),
    _own(
        "fold",
        translatable("On the fold"),
        translatable("It is half a piece, and this straight edge lies on the fold."),
        (*_YES_NO, *CHOICE_LABELS["fold"]),
    ),
    _own("flip", translatable("Allow flipping"), translatable("It may lie face down."), _YES_NO),
    _own(
        "match",
        translatable("Match point"),
        translatable("The point that lands on a stripe or plaid. You may also type X;Y from its lower left corner."),
    ),
    _own("material", translatable("Material"), translatable("A name, such as leather or lining.")),
    _own(
        "grade",
        translatable("Grade"),
        translatable("A zone's grade, or the lowest that a piece may lie on. Higher is better."),
    ),
    _own("count", translatable("In stock"), translatable("How many of these you have.")),
    _own("scale", translatable("Scale"), translatable("Such as 1.1 or 110%."), implied=1),
    _own("size", translatable("Size"), translatable("The garment's size, shown beside the piece's name.")),
    _own("filler", translatable("Filler"), translatable("Cut it only from room that is left over."), _YES_NO),
    _own(
        "labels",
        translatable("Obey its labels"),
        translatable("Take counts and materials from text such as “cut 2 lining”."),
        _YES_NO,
    ),
    _own("lock", translatable("Locked"), translatable("It stays where it lies on the material."), _YES_NO),
    _own(
        "turn_over",
        translatable("Turn over"),
        translatable("Use the other side as the good one, if the thumbnail shows its mirror image."),
        _YES_NO,
        default="no",
    ),
    _own(
        "closed_lines",
        translatable("Inner outlines"),
        translatable("What the closed lines inside it are."),
        ("hole", "drill", "mark", "sew", "ignore"),
        default="hole",
    ),
    _own(
        "open_lines",
        translatable("Open lines"),
        translatable("What the open lines inside it are."),
        ("slit", "notch", "mark", "sew", "grain", "fold", "ignore"),
    ),
]
SETTINGS_BY_USE = {
    "piece": tuple(one.name for one in FIGURE_SETTINGS if one.name != "count"),
    "sheet": ("count", "material"),
    "zone": ("grade",),
}


def nest_pages() -> tuple[list[Option], list[Option], list[Option]]:
    """The material with the options that every job needs, the other rules, and the search."""
    first = _named(*ON_FIRST_PAGE) + [option for option in _of("stock") if option.name not in ON_FIRST_PAGE]
    rest = [option for option in _of("rules", "search") if option not in first]
    return first, [one for one in rest if one.group != "search"], [one for one in rest if one.group == "search"]


def renest_page() -> list[Option]:
    return _of("search")


def import_page() -> list[Option]:
    return _of("reading", "tracing")


def export_page() -> list[Option]:
    return [*_of("cutting"), *_named("remnants"), RELAX]


def ticket_page() -> list[Option]:
    return [*(one for one in _of("ticket") if one not in export_page()), RELAX]


def hidden_for(stock_kind: str | None) -> list[str]:
    kind = stock_kind or STOCK_KIND.default
    return [name for other, names in _OPTIONS_BY_STOCK_KIND.items() if kind not in (other, "several") for name in names]


def hidden_for_file(is_image: bool, is_pdf: bool) -> list[str]:
    if is_pdf:
        return []  # It may be drawn or scanned.
    return [*PDF_OPTIONS, *(option.name for option in _of("reading" if is_image else "tracing"))]


def _of(*groups: str) -> list[Option]:
    return [one for group in groups for one in options().values() if one.group == group and one.name not in NOT_SHOWN]


def _named(*names: str) -> list[Option]:
    return [options()[name] for name in names]
