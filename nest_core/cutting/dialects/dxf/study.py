"""What a DXF file says about the machine that takes it."""

import re
from collections import Counter
from pathlib import Path

from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.machine import KNIFE_WORK, Operation
from nest_core.cutting.profile_checks import LAYER_NAME
from nest_core.formats.dxf.document import load_document
from nest_core.i18n import tr

_UNITS = {1: "in", 4: "mm"}
_LAYER_WORDS = {
    Operation.HOLE: "HOLE|INNER|INTERNAL",
    Operation.SLIT: "SLIT",
    Operation.NOTCH: "NOTCH",
    Operation.DRILL: "DRILL|PUNCH",
    Operation.SEW: "SEW|STITCH|SEAM",
    Operation.LABEL: "LABEL|TEXT",
    Operation.MARK: "MARK|PEN|DRAW",
    Operation.OUTLINE: "OUTLINE|CUT|CONTOUR|KNIFE",
}
_LINES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "POLYLINE", "LWPOLYLINE", "POINT")


def study_dxf(draft: Draft, path: Path) -> None:
    document = load_document(path)
    entities = [entity for block in document.drawing.blocks for entity in block]
    texts = "\n".join(entity.dxf.text for entity in entities if entity.dxftype() == "TEXT").upper()
    if re.search(r"^\s*PIECE NAME\s*:", texts, re.MULTILINE):
        draft.facts.append(tr("It has a block for each piece, as in ASTM D6673 and AAMA."))
        draft.settings["dxf.style"] = "astm"
        stated = re.search(r"UNITS\s*:\s*(METRIC|ENGLISH)", texts)
        units = None if stated is None else "mm" if stated[1] == "METRIC" else "in"
    else:
        draft.settings["dxf.style"] = "layers"
        units = _UNITS.get(document.unit_code)
        _study_layers(draft, Counter(one.dxf.layer.upper() for one in entities if one.dxftype() in _LINES))
    draft.settings["dxf.units"] = units or "mm"
    if units is None:
        draft.doubt("dxf.units", tr("The unit: the file states neither millimetres nor inches. Millimetres are taken."))


def _study_layers(draft: Draft, layers: Counter[str]) -> None:
    names = [name for name, _ in layers.most_common() if LAYER_NAME.fullmatch(name)]
    found: dict[Operation, str] = {}
    for name in names:
        if role := next((role for role, words in _LAYER_WORDS.items() if re.search(words, name)), None):
            found.setdefault(role, name)
    outline = found.get(Operation.OUTLINE) or next((name for name in names if name not in found.values()), "OUTLINE")
    for role in _LAYER_WORDS:
        is_cut = role in KNIFE_WORK
        draft.settings[f"dxf.tools.{role}"] = found.get(role, outline if is_cut else False)
    draft.doubt(
        "dxf.tools",
        tr(
            "Which tool works each layer. It has {layers}; their roles are guessed from the names.",
            layers=", ".join(layers),
        ),
    )
