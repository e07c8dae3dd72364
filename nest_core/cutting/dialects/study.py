"""What the moves of a cut file say about its machine's tools, whatever the dialect."""

from collections import Counter
from itertools import pairwise

from nest_core.cutting.dialects.contours import contours_of
from nest_core.cutting.dialects.draft import Draft
from nest_core.cutting.dialects.plot import Plot
from nest_core.cutting.machine import Tool
from nest_core.cutting.toolpath.cuts import is_clockwise
from nest_core.i18n import tr

CLEAR_MAJORITY = 0.9


def study_tools(draft: Draft, plot: Plot) -> None:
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
