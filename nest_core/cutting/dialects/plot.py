"""What a cut file does, whatever its dialect, and the head that records it."""

import cmath
import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from nest_core.cutting.machine import Dialect, Tool
from nest_core.errors import InputError
from nest_core.geometry.flatten import FLATNESS
from nest_core.i18n import tr

NEW_FRAME = "\f"
"""Stands in the text for the profile's feed command."""
FRAME_SPACING = 20.0
FARTHEST = 1e6
"""A kilometre."""
MOST_POINTS = 5_000_000


@dataclass
class Trace:
    """One stroke with a tool down, in millimetres."""

    tool: Tool
    points: list[complex]
    frame: int = 0
    piece: int = 0
    """Counts the pieces of a file that tells them apart."""
    notches: list[int] = field(default_factory=list)
    """The points at which a slit notch begins."""
    speed: float = 0.0
    """Millimetres a second; 0 where the file sets none."""

    @property
    def length(self) -> float:
        return sum(abs(end - start) for start, end in pairwise(self.points))


@dataclass
class Caption:
    text: str
    at: complex
    frame: int = 0
    piece: int = 0


@dataclass(frozen=True)
class Plot:
    dialect: Dialect
    traces: list[Trace]
    captions: list[Caption]
    mm_per_unit: float
    commands: Counter[str]
    header: str = ""
    footer: str = ""
    """The commands before the first move and after the last."""
    warnings: tuple[str, ...] = ()


@dataclass
class Head:
    tool: Tool
    at: complex = 0j
    is_down: bool = False
    frame: int = 0
    piece: int = 0
    traces: list[Trace] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)
    moves: int = 0
    speeds: dict[Tool | None, float] = field(default_factory=dict)
    """By tool; None stands for every tool."""

    def down(self) -> None:
        if not self.is_down:
            self.traces.append(Trace(self.tool, [self.at], self.frame, self.piece))
        self.is_down = True

    def up(self) -> None:
        self.is_down = False

    def select(self, tool: Tool) -> None:
        if tool != self.tool:
            self.tool = tool
            self.up()

    def move(self, to: complex) -> None:
        self.moves += 1
        if not (abs(to.real) <= FARTHEST and abs(to.imag) <= FARTHEST):
            raise InputError(tr("A move goes more than a kilometre from the origin. The file is damaged."))
        if self.moves > MOST_POINTS:
            raise InputError(tr("It has more than {limit} moves. Split it.", limit=MOST_POINTS))
        if self.is_down and to != self.at:
            self.traces[-1].points.append(to)
            self.traces[-1].speed = self.speeds.get(self.tool) or self.speeds.get(None, 0.0)
        self.at = to

    def arc(self, centre: complex, sweep: float) -> None:
        """`sweep` is in radians, anticlockwise."""
        arm, sweep = self.at - centre, max(-math.tau, min(math.tau, sweep))
        step = 2 * math.acos(1 - FLATNESS / min(max(abs(arm), 4 * FLATNESS), FARTHEST))
        count = max(1, math.ceil(abs(sweep) / step))
        for index in range(1, count + 1):
            self.move(centre + arm * cmath.rect(1, sweep * index / count))

    def caption(self, text: str) -> None:
        lines = ("".join(filter(str.isprintable, line)).strip() for line in text.splitlines())
        self.captions += [Caption(line, self.at, self.frame, self.piece) for line in lines if line]

    def next_frame(self) -> None:
        self.up()
        self.frame += 1

    def spread_frames(self) -> None:
        """Frames share the bed's coordinates. Lay them side by side, so that their pieces stay apart."""
        spans: dict[int, tuple[float, float]] = {}
        for trace in self.traces if self.frame else ():
            low, high = spans.get(trace.frame, (math.inf, -math.inf))
            xs = [point.real for point in trace.points]
            spans[trace.frame] = min(low, *xs), max(high, *xs)
        shifts, end = {}, -math.inf
        for frame, (low, high) in spans.items():
            shifts[frame] = max(0.0, end + FRAME_SPACING - low)
            end = high + shifts[frame]
        for trace in self.traces if shifts else ():
            trace.points = [point + shifts[trace.frame] for point in trace.points]
        for caption in self.captions:
            caption.at += shifts.get(caption.frame, 0.0)


def cut_short() -> InputError:
    return InputError(tr("The file stops before its end, so pieces may be missing. Copy or export it again."))


def unreadable(command: str) -> InputError:
    shown = "".join(filter(str.isprintable, command))[:40]
    return InputError(tr('Cannot read the command "{command}". Export the file again.', command=shown))
