"""What a G-code file says about its machine."""

from itertools import pairwise
from statistics import mode

from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.dialects.gcode.reading import words_of
from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.dialects.study import study_tools
from nest_core.i18n import tr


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
    study_tools(draft, plot)
