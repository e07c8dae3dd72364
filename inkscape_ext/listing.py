"""List pieces. A dialog cannot show what is stored on the selection, so this does, as the engine reads it."""

from __future__ import annotations

from collections import Counter
from typing import Any

from inkscape_ext.dialogs import LIST, PIECE
from inkscape_ext.dialogs.settings import ROLES
from inkscape_ext.dialogs.spec import Own
from inkscape_ext.extension import Extension
from raskroy_client import Run, flags, tr


class ListPieces(Extension):
    dialog = LIST

    def act(self) -> bool:
        read = Run(["pieces", self.drawing_file(), "--json", *flags({"select": self.options.ids})]).json()
        lines = [*map(piece_line, read["pieces"]), *map(stock_line, read["stock"])]
        self.tell([*lines, "", *read["notes"], *read["warnings"]])
        return False


def piece_line(piece: dict[str, Any]) -> str:
    name = f"{piece['name']} ({piece['size']})" if piece["size"] else piece["name"]
    parts = [f"{name} × {piece['cut']}: {_size(piece['outline'])}"]
    for field in PIECE.fields({}):
        if isinstance(field, Own) and field.name != "quantity" and (value := piece["settings"].get(field.name)):
            parts.append(f"{tr(field.label)}: {tr(field.choices[value]) if value in field.choices else value}")
    roles = Counter(feature["role"] for feature in piece["features"])
    return "; ".join(parts + [f"{tr(ROLES[role])} × {count}" for role, count in roles.items()])


def stock_line(stock: dict[str, Any]) -> str:
    return tr(
        "Material {name}: {size}; flaws and zones: {zones}",
        name=stock["name"] + (f" × {stock['count']}" if stock["count"] else ""),
        size=_size(stock["outline"]) if stock["outline"] else tr("a roll"),
        zones=len(stock["zones"]),
    )


def _size(outline: list[list[float]]) -> str:
    width, height = (max(axis) - min(axis) for axis in zip(*outline))
    return tr("{width:.1f} × {height:.1f} mm", width=width, height=height)
