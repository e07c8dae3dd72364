"""What an HP-GL file says about its machine."""

import re

from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.dialects.study import study_tools
from nest_core.errors import InputError
from nest_core.i18n import tr

USUAL_UNITS_PER_MM = (10, 20, 1000 / 25.4, 40, 1024 / 25.4, 50, 80, 100)
MEASURING_ERROR = 0.003
"""A scale this near a usual one is taken to be it."""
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
    study_tools(draft, plot)
    return 1 / (units * plot.mm_per_unit)


def _kept(commands: str) -> list[str]:
    return [one for one in commands.split("\n") if one and one[:2] not in _JOB_COMMANDS and one.isascii()]
