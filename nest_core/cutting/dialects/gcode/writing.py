"""G-code. The tool path already has a tangential knife's lifts and a drag knife's offset; this adds the angles."""

from collections.abc import Iterator

import numpy as np

from nest_core.cutting.dialects.text import decimal, feed_command, plain_name
from nest_core.cutting.machine import PEN_WORK, Machine
from nest_core.cutting.toolpath.cuts import Cut, pairs_of
from nest_core.cutting.toolpath.knife import uses_knife
from nest_core.cutting.toolpath.program import Program
from nest_core.units import MM_PER_UNIT

TURN_ON_THE_MOVE = 3.0
"""On a segment shorter than this the blade turns as it goes. Before a longer one it turns first, to cut square."""


def write(programs: list[Program], machine: Machine) -> str:
    settings = machine.gcode
    head = _Head(machine)
    lines = ["G21 G90" if settings.units == "mm" else "G20 G90", settings.header, settings.up]
    tool = None
    for program in programs:
        if feed := program.frame.feed:
            lines.append(feed_command(settings.feed, feed, head.length(feed)))
        piece = None
        for cut in program.cuts:
            if settings.tools[cut.operation] != tool and settings.tool_change:
                tool = settings.tools[cut.operation]
                lines += [settings.tool_change.replace("{tool}", str(tool)), settings.up]
            if cut.piece != piece:
                piece = cut.piece
                # Some controllers obey a comment that begins with a word such as MSG, so ours never begins with a name.
                lines.append(f"(piece {plain_name(program.frame.placements[piece].piece.title)})")
            lines += head.stroke(cut)
    return "\n".join(filter(None, [*lines, settings.footer])) + "\n"


class _Head:
    """Keeps the blade's angle from stroke to stroke, so that it always takes the shortest turn."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.angle = 0.0
        self.unit = MM_PER_UNIT[machine.gcode.units]
        self.places = 3 if machine.gcode.units == "mm" else 4
        self.place = f"X{{:z.{self.places}f}} Y{{:z.{self.places}f}}".format

    def length(self, millimetres: float) -> str:
        return decimal(millimetres / self.unit, self.places)

    def stroke(self, cut: Cut) -> Iterator[str]:
        settings, speeds = self.machine.gcode, self.machine.speeds
        places = [self.place(x, y) for x, y in pairs_of(cut.points / self.unit).tolist()]
        steps = cut.points[1:] - cut.points[:-1]
        steered = self.machine.knife.kind == "tangential" and uses_knife(cut, settings.tools)
        headings = np.angle(steps, deg=True).tolist()
        yield f"G0 {places[0]}" + (self._turn(headings[0], always=True) if steered else "")
        yield settings.down
        rate = " F" + self.length(60 * (speeds.mark if cut.operation in PEN_WORK else speeds.cut))
        for place, heading, length in zip(places[1:], headings, np.abs(steps).tolist(), strict=True):
            turn = self._turn(heading) if steered else ""
            if turn and length > TURN_ON_THE_MOVE:
                yield f"G1{turn}"
                turn = ""
            yield f"G1 {place}{turn}{rate}"
            rate = ""
        yield settings.up

    def _turn(self, heading: float, always: bool = False) -> str:
        settings = self.machine.gcode
        turn = round(((-heading if settings.reverse_angle else heading) - self.angle + 180) % 360 - 180, 2)
        self.angle += turn
        return f" {settings.angle_axis}{self.angle:z.2f}" if turn or always else ""
