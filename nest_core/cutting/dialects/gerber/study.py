"""What a Gerber-style file says about its machine."""

from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.machine import GERBER_UNITS
from nest_core.i18n import tr


def study_gerber(draft: Draft, plot: Plot) -> None:
    draft.settings["gerber.unit"] = next(name for name, size in GERBER_UNITS.items() if size == plot.mm_per_unit)
    draft.settings["gerber.header"] = plot.header
    draft.settings["gerber.footer"] = plot.footer
    tools = {trace.tool for trace in plot.traces}
    if "drill2" in tools and "drill" not in tools:
        draft.settings["gerber.tools.drill"] = "drill2"
    if "pen" not in tools or not tools & {"drill", "drill2"}:
        draft.doubt("gerber.tools", tr("Whether the machine has both a pen and a drill: this file does not use both."))
