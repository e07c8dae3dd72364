"""DXF R12 with a layer for each role. Entities stand in the order of work."""

import numpy as np

from nest_core.cutting.dialects.dxf.r12 import cut_entity, entity, section, tags
from nest_core.cutting.machine import Machine, Operation
from nest_core.cutting.toolpath.cuts import Cut
from nest_core.cutting.toolpath.program import Program
from nest_core.units import MM_PER_UNIT

_COLOURS = dict(zip(Operation, (7, 1, 6, 30, 3, 5, 4, 9, 8), strict=True))
"""AutoCAD colour numbers, all different, since some cutters choose the tool by colour."""
_INSUNITS = {"in": 1, "mm": 4}


def write(programs: list[Program], machine: Machine) -> str:
    settings = machine.dxf
    unit = MM_PER_UNIT[settings.units]
    cuts = [cut for program in programs for cut in program.cuts]
    points = np.concatenate([cut.points for cut in cuts]) / unit
    header = tags(
        *((9, "$ACADVER"), (1, "AC1009")),
        # R12 has no unit. Its readers skip a variable that they do not know, and newer ones take this one.
        *((9, "$INSUNITS"), (70, _INSUNITS[settings.units])),
        *((9, "$EXTMIN"), (10, points.real.min()), (20, points.imag.min()), (30, 0.0)),
        *((9, "$EXTMAX"), (10, points.real.max()), (20, points.imag.max()), (30, 0.0)),
    )
    colours = {str(settings.tools[cut.operation]): _COLOURS[cut.operation] for cut in cuts}
    layers = [
        tags((0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")) for name, colour in colours.items()
    ]
    solid = tags((0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid line"), (72, 65), (73, 0), (40, 0.0))
    return (
        section("HEADER", header)
        + section("TABLES", _table("LTYPE", [solid]) + _table("LAYER", layers))
        + section("ENTITIES", "".join(_entity(cut, str(settings.tools[cut.operation]), unit) for cut in cuts))
        + tags((0, "EOF"))
    )


def _table(name: str, entries: list[str]) -> str:
    return tags((0, "TABLE"), (2, name), (70, len(entries))) + "".join(entries) + tags((0, "ENDTAB"))


def _entity(cut: Cut, layer: str, unit: float) -> str:
    if len(cut.points) == 1 and cut.diameter:
        return entity("CIRCLE", layer, cut.points[0] / unit, (40, cut.diameter / 2 / unit))
    return cut_entity(cut, layer, unit)
