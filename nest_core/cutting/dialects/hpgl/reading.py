"""Reading HP-GL, with the parts of HP-GL/2 that plot drivers use for lines."""

import math
import re
from collections import Counter
from collections.abc import Iterator

from nest_core.cutting.dialects.plot import NEW_FRAME, Head, Plot, cut_short, unreadable
from nest_core.cutting.machine import Machine
from nest_core.errors import InputError
from nest_core.i18n import tr

_DEVICE_CONTROL = re.compile(r"\x1b\.[A-Z@()](?:[\d;]*:)?|\x1b[%&*(][^A-Z@]*[A-Z]|\x1b[A-Z]|@PJL[^\n\x1b]*")
_COMMAND = re.compile(r'([A-Za-z]{2})((?:"[^"]*"|[^A-Za-z;\f"])*);?|\f')
_MAKERS_COMMAND = re.compile(r"(?!P[UDARE]|LB|BL|DT|SP)([A-Z]{3})([^A-Za-z;]*);")
"""Some cutters have three-letter commands of their own, such as CMD."""
_TERMINATOR = re.compile(r"([^;])[, \d]*")
_NUMBERS = re.compile(r"(?:[ \t\n,]*[-+]?(?:\d+\.?\d*|\.\d+)(?![\d.]))*+[\s,\x00-\x1f]*")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)")
_ARGUMENT_COUNTS = {"AA": 3, "AR": 3, "CI": 1, "EA": 2, "ER": 2, "RA": 2, "RR": 2}
_MOVES = ("PU", "PD", "PA", "PR")
_PAGE_ADVANCES = ("PG", "FR", "AF", "AH", NEW_FRAME)
_NOT_READ = ("BZ", "BR", "AT", "RT", "EW", "WG")
_READ = {*_MOVES, *_ARGUMENT_COUNTS, "SP", "VS", "SC", "IP"}


def parse(text: str, machine: Machine) -> Plot:
    plotter = _Plotter(1 / machine.hpgl.units_per_mm)
    names: list[str] = []
    header: list[str] = []
    footer: list[str] = []
    for name, argument in _commands(_DEVICE_CONTROL.sub("", text)):
        moves = plotter.head.moves
        plotter.obey(name, argument)
        names.append(name)
        if plotter.head.moves > moves and (plotter.head.is_down or not moves):
            footer.clear()
        elif name not in ("LB", "CO", "PD", NEW_FRAME):
            (footer if moves else header).append(f"{name}{argument.strip()};")
    plotter.head.spread_frames()
    ends_in_mid_air = plotter.head.is_down and not footer and "\x1c" not in text
    return Plot(
        "hpgl",
        plotter.head.traces,
        plotter.head.captions,
        plotter.mm_per_unit,
        Counter(name for name in names if name != NEW_FRAME),
        "\n".join(header),
        "\n".join(footer),
        (tr("The file ends with the tool still down, so it may have been cut short."),) if ends_in_mid_air else (),
    )


def _commands(text: str) -> Iterator[tuple[str, str]]:
    position, label_end = 0, "\x03"
    while match := _COMMAND.search(text, position):
        if stray := re.search(r"[\dA-Za-z].*", text[position : match.start()]):
            raise unreadable(text[position + stray.start() : match.end()])
        match = _MAKERS_COMMAND.match(text, match.start()) or match
        name, argument, position = (match[1] or NEW_FRAME).upper(), match[2] or "", match.end()
        start = match.start() + 2
        if name in ("LB", "BL", "PE"):
            end = text.find(";" if name == "PE" else label_end, start)
            if end < 0:
                raise cut_short()
            argument, position = text[start:end], end + 1
        elif name == "DT":
            given = _TERMINATOR.match(text, start)
            label_end, position = (given[1], given.end()) if given else ("\x03", start)
        elif name in ("IN", "DF"):
            label_end = "\x03"
        elif (
            name in _MOVES
            and position == len(text)
            and not text.endswith(";")
            and argument[-1:] in tuple("0123456789,-")
        ):
            raise cut_short()
        yield name, argument


class _Plotter:
    def __init__(self, mm_per_unit: float) -> None:
        self.mm_per_unit = mm_per_unit
        self.head = Head(tool=1)
        self.relative = False
        self.corners: list[float] = []
        self.scaling: list[float] = []

    def obey(self, name: str, argument: str) -> None:
        if name in _NOT_READ:
            raise InputError(
                tr("It draws with the command {name}, which Raskroy does not read. Export plain lines.", name=name)
            )
        if name == "LB":
            self.head.caption(argument)
        elif name == "PE":
            self._encoded_polyline(argument)
        elif name in _PAGE_ADVANCES:
            self.head.next_frame()
        elif name in ("IN", "DF"):
            self.head.up()
            self.relative, self.scaling = False, []
        elif name in _READ:
            numbers = [float(number) for number in _NUMBER.findall(argument)]
            is_whole = len(numbers) % 2 == 0 if name in _MOVES else len(numbers) >= _ARGUMENT_COUNTS.get(name, 0)
            if not is_whole or not _NUMBERS.fullmatch(argument) or not all(map(math.isfinite, numbers)):
                raise unreadable(name + argument)
            self._obey_numbers(name, numbers)

    def _obey_numbers(self, name: str, numbers: list[float]) -> None:
        head = self.head
        if name in _MOVES:
            self.relative = name == "PR" if name in ("PA", "PR") else self.relative
            if name in ("PU", "PD"):
                head.down() if name == "PD" else head.up()
            for x, y in zip(numbers[::2], numbers[1::2], strict=True):
                head.move(self._point(x, y, self.relative))
        elif name in ("AA", "AR"):
            head.arc(self._point(numbers[0], numbers[1], name == "AR"), math.radians(numbers[2]))
        elif name in _ARGUMENT_COUNTS:
            self._figure(name, numbers)
        elif name == "SP":
            head.select(int(numbers[0]) if numbers else 0)
        elif name == "VS" and len(numbers) > 1:
            head.speeds[int(numbers[1])] = numbers[0] * 10
        elif name == "VS":
            head.speeds = {None: sum(numbers) * 10}
        elif name == "IP":
            self.corners = numbers
        else:
            self.scaling = numbers

    def _figure(self, name: str, numbers: list[float]) -> None:
        """A circle or a rectangle. It is drawn whatever the pen's state, which it leaves as it was."""
        head = self.head
        origin, was_down = head.at, head.is_down
        head.up()
        if name == "CI":
            head.move(self._point(numbers[0], 0, relative=True))
            head.down()
            head.arc(origin, math.tau)
        else:
            far = self._point(numbers[0], numbers[1], name in ("ER", "RR"))
            head.down()
            for corner in (complex(far.real, origin.imag), far, complex(origin.real, far.imag), origin):
                head.move(corner)
        head.up()
        head.move(origin)
        if was_down:
            head.down()

    def _point(self, x: float, y: float, relative: bool) -> complex:
        if self.scaling:
            x, y = self._unscaled(x, y, relative)
        return complex(x, y) * self.mm_per_unit + (self.head.at if relative else 0)

    def _unscaled(self, x: float, y: float, relative: bool) -> tuple[float, float]:
        """SC gives user units, as factors or as a window between the corners of IP."""
        corner = complex(*self.corners[:2])
        left, right, bottom, top, kind = [*self.scaling, 0, 0, 0, 0][:5]
        if kind == 2:
            x_factor, y_factor = right, top
        elif len(self.corners) == 4 and right != left and top != bottom:
            x_factor = (self.corners[2] - corner.real) / (right - left)
            y_factor = (self.corners[3] - corner.imag) / (top - bottom)
            if kind == 1:
                least = min(abs(x_factor), abs(y_factor))
                x_factor, y_factor = math.copysign(least, x_factor), math.copysign(least, y_factor)
        else:
            raise InputError(tr("Its scale (SC) depends on the plotter's paper. Export it in plotter units."))
        if relative:
            return x * x_factor, y * y_factor
        return corner.real + (x - left) * x_factor, corner.imag + (y - bottom) * y_factor

    def _encoded_polyline(self, data: str) -> None:
        """PE: flags, and numbers as little-endian digits of 5 or 6 bits with the sign in the lowest."""
        bits, flags, fraction = 6, "", 1.0
        value = shift = 0
        numbers: list[int] = []
        for character in data:
            code = ord(character)
            if character == "7":
                bits = 5
            elif character in ":<>=":
                flags += character
            elif code > 255 or (bits == 6 and 126 < code < 191) or shift > 60:
                raise unreadable("PE")
            elif code >= 63:
                last = 95 if bits == 5 else 191
                value |= (code - (last if code >= last else 63)) << shift
                shift += bits
                if code < last:
                    continue
                numbers.append(-(value >> 1) if value & 1 else value >> 1)
                value = shift = 0
                if ":" in flags:
                    self.head.select(numbers.pop())
                    flags = flags.replace(":", "")
                elif ">" in flags:
                    fraction, flags = 2.0 ** -max(-26, min(26, numbers.pop())), flags.replace(">", "")
                elif len(numbers) == 2:
                    self.head.up() if "<" in flags else self.head.down()
                    self.head.move(self._point(numbers[0] * fraction, numbers[1] * fraction, "=" not in flags))
                    numbers, flags = [], ""
