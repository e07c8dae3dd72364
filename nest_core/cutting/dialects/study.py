"""What HP-GL, Gerber-style and G-code files say about their machines."""

import re
from collections import Counter
from itertools import pairwise
from statistics import mode

from nest_core.cutting.dialects.contours import contours_of
from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.dialects.gcode.reading import words_of
from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.machine import GERBER_UNITS, Tool
from nest_core.cutting.toolpath.cuts import is_clockwise
from nest_core.errors import InputError
from nest_core.i18n import tr

USUAL_UNITS_PER_MM = (10, 20, 1000 / 25.4, 40, 1024 / 25.4, 50, 80, 100)
MEASURING_ERROR = 0.003
"""A scale this near a usual one is taken to be it."""
CLEAR_MAJORITY = 0.9
_JOB_COMMANDS = {"SP", "PU", "PA", "PR", "SC", "IP", "IW", "RO", "DT", "LM", "DI", "SI", "PE", "PS", "BP", "LT"}
"""HP-GL that belongs to one job, or would change the meaning of Raskroy's coordinates."""


def study_hpgl(draft: Draft, plot: Plot, length: float, true_length: float | None) -> float:
    """Returns the factor from the size as read to the true size."""
    units = 1 / plot.mm_per_unit
    if true_length:
        measured = units * length / true_length
        if not 1 <= measured <= 10_000:
            raise InputError(tr("No scale makes this job {true:g} mm long. Check --length.", true=true_length))
        usual = min(USUAL_UNITS_PER_MM, key=lambda one: abs(one - measured))
        units = usual if abs(usual / measured - 1) <= MEASURING_ERROR else measured
    else:
        draft.doubt(
            "hpgl.units_per_mm",
            tr(
                "The scale. {units:g} units a millimetre is taken; if the size above is wrong, give --length.",
                units=units,
            ),
        )
    draft.settings["hpgl.units_per_mm"] = round(units, 4)
    header = [one for one in _kept(plot.header) if not re.fullmatch(r"IN;|VS[\d. ]*;", one)]
    draft.settings["hpgl.header"] = "\n".join(["IN;"] * ("IN" in plot.commands) + header + ["PA;"])
    footer = [one for one in _kept(plot.footer) if one != "IN;"]
    draft.settings["hpgl.footer"] = "\n".join(["SP0;"] * bool(re.search("SP0?;", plot.footer)) + footer)
    draft.settings["hpgl.send_speeds"] = "VS" in plot.commands and not any(one[:2] == "VS" for one in header)
    if "LB" in plot.commands:
        draft.facts.append(tr("It holds text, so it may be meant for a pen plotter and not for a knife."))
    _study_tools(draft, plot)
    return 1 / (units * plot.mm_per_unit)


def _kept(commands: str) -> list[str]:
    return [one for one in commands.split("\n") if one and one[:2] not in _JOB_COMMANDS and one.isascii()]


def study_gerber(draft: Draft, plot: Plot) -> None:
    draft.settings["gerber.unit"] = next(name for name, size in GERBER_UNITS.items() if size == plot.mm_per_unit)
    draft.settings["gerber.header"] = plot.header
    draft.settings["gerber.footer"] = plot.footer
    tools = {trace.tool for trace in plot.traces}
    if "drill2" in tools and "drill" not in tools:
        draft.settings["gerber.tools.drill"] = "drill2"
    if "pen" not in tools or not tools & {"drill", "drill2"}:
        draft.doubt("gerber.tools", tr("Whether the machine has both a pen and a drill: this file does not use both."))


def study_gcode(draft: Draft, plot: Plot, text: str) -> None:
    draft.settings["gcode.units"] = "mm" if plot.mm_per_unit == 1 else "in"
    axes = [axis for axis in "ABC" if plot.commands[axis]]
    draft.settings["knife.kind"] = "tangential" if axes else "drag"
    if axes:
        draft.settings["gcode.angle_axis"] = max(axes, key=plot.commands.__getitem__)
        draft.doubt("gcode.reverse_angle", tr("Which way the knife's angle counts, and where its zero is."))
    else:
        draft.doubt(
            "knife.offset", tr("The knife. No axis turns it, so a drag knife is taken; its offset is not known.")
        )
    lines = [words for words in map(words_of, text.split("\n")) if words]
    heights = [values for values in map(dict, lines) if "Z" in values and not values.keys() & set("XY")]
    steps = [(after["Z"] < before["Z"], after["Z"], after.get("F")) for before, after in pairwise(heights)]
    plunges, lifts = ([step[1:] for step in steps if step[0] is is_down] for is_down in (True, False))
    if plunges and lifts:
        depth, rate = mode(plunges)
        draft.settings["gcode.down"] = f"G1 Z{depth:g} F{rate or round(600 / plot.mm_per_unit):g}"
        draft.settings["gcode.up"] = f"G0 Z{mode(lifts)[0]:g}"
    else:
        draft.doubt("gcode.down", tr("How the tool goes down and up: Z does not do it. Set gcode.down and gcode.up."))
    if others := sorted(code for code in plot.commands if code[0] == "M" and code not in ("M2", "M6", "M30")):
        draft.doubt(
            "gcode.header",
            tr(
                "What {codes} switch. Put those that are needed in gcode.header and gcode.footer.",
                codes=" ".join(others),
            ),
        )
    draft.settings["gcode.footer"] = "M30" if "M30" in plot.commands else "M2"
    if "T" not in plot.commands:
        draft.settings["gcode.tool_change"] = ""
    _study_tools(draft, plot)


def _study_tools(draft: Draft, plot: Plot) -> None:
    """The tool that travels furthest while down is taken for the knife, and one that only dips for the drill.

    No tool is taken for the pen: were it a second knife, marks would be cut.
    """
    lengths: dict[Tool, float] = {}
    for trace in plot.traces:
        lengths[trace.tool] = lengths.get(trace.tool, 0.0) + trace.length
    usable = [tool for tool in sorted(lengths, key=lengths.__getitem__, reverse=True) if 1 <= int(tool) <= 255]
    table = f"{draft.dialect}.tools"
    draft.settings[f"{table}.outline"] = usable[0] if usable else 1
    draft.settings[f"{table}.drill"] = next((tool for tool in usable[1:] if not lengths[tool]), False)
    draft.settings[f"{table}.mark"] = False
    used = ", ".join(f"{tool} ({length / 1000:.2f} m)" for tool, length in sorted(lengths.items()))
    draft.doubt(
        table,
        tr(
            "What each tool is. It uses {tools}; the busiest is taken for the knife. Marks are off until {key} is set.",
            tools=used,
            key=f"{table}.mark",
        ),
    )


def study_knife(draft: Draft, plot: Plot) -> None:
    knife = draft.settings.get(f"{draft.dialect}.tools.outline", "knife")
    traces = [trace for trace in plot.traces if trace.tool == knife and len(trace.points) > 1]
    if traces and 0.1 <= (speed := max(traces, key=lambda trace: trace.length).speed) <= 10_000:
        draft.settings["speeds.cut"] = round(speed, 2)
    directions = Counter(is_clockwise(ring) for ring in contours_of(traces, 0.1).rings)
    for clockwise, count in directions.items():
        if count >= CLEAR_MAJORITY * directions.total():
            draft.settings["knife.direction"] = "clockwise" if clockwise else "anticlockwise"
    replunges = sum(before.points[-1] == after.points[0] for before, after in pairwise(traces))
    if draft.dialect != "gcode" and replunges > 2 * directions.total() > 0:
        draft.settings["knife.lift_corners"] = True
    draft.doubt("knife.overcut", tr("Whether the controller adds its own overcut and corner lifts."))
