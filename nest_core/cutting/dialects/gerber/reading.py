"""Reading the Gerber-style cut file of ISO 6983."""

import re
from collections import Counter
from collections.abc import Iterator

from nest_core.cutting.dialects.plot import NEW_FRAME, Head, Plot, cut_short, unreadable
from nest_core.cutting.machine import GERBER_UNITS, Machine
from nest_core.errors import InputError
from nest_core.i18n import tr

_WORD = re.compile(r"([A-Z/])([-+]?\d{1,12})?")
_BLOCK = re.compile(r"(?:[A-Z/](?:[-+]?\d{1,12})?)*")
_UNITS = {"G70": GERBER_UNITS["0.001in"], "G71": GERBER_UNITS["0.1mm"], "G91": GERBER_UNITS["0.01in"]}
_DOWN = {"M14": "knife", "B": "knife", "D1": "pen"}
_UP = {"M15": "knife", "A": "knife", "D2": "pen"}
_DRILLS = {"M43": "drill", "R": "drill", "M44": "drill2"}
_LABEL, _MESSAGE, _NOTCH, _END = "M31", "M20", "M19", "M0"


def parse(text: str, machine: Machine) -> Plot:
    if re.search(r"%(FS|MO|AD)", text):
        raise InputError(tr("This is a Gerber file for circuit boards, not a cut file."))
    head = Head(tool="knife")
    unit = GERBER_UNITS["0.01in"]
    commands: Counter[str] = Counter()
    header: list[str] = []
    blocks = iter(text.split("*"))
    for block in blocks:
        if NEW_FRAME in block:
            head.next_frame()
        words = _words(block)
        codes = [letter + str(int(number) if number else "") for letter, number in words if letter not in "XY"]
        commands.update(code[0] if code[0] in "NHFZ" else code for code in codes)
        if not head.moves and not commands["N"] and codes and codes[0] not in (*_UNITS, *_UP, _MESSAGE, _LABEL):
            header.append("".join(block.split()).upper() + "*")
        if _END in codes:
            if re.search(r"X-?\d+Y", "".join(blocks)):
                return _plot(head, unit, commands, header, block, tr("The moves after its end, M0, are not read."))
            return _plot(head, unit, commands, header, block)
        for code in codes:
            unit = _UNITS.get(code, unit)
            _obey(code, head)
        if _LABEL in codes or _MESSAGE in codes:
            _read_text(head, words, blocks, unit, is_label=_LABEL in codes)
        elif (target := _target(head, words, unit)) is not None:
            head.move(target)
    if not text.rstrip().endswith(machine.gerber.footer):
        raise cut_short()
    return _plot(head, unit, commands, header, machine.gerber.footer.rstrip("*"))


def _plot(head: Head, unit: float, commands: Counter[str], header: list[str], end: str, *warnings: str) -> Plot:
    head.spread_frames()
    footer = end.strip().upper() + "*"
    return Plot("gerber", head.traces, head.captions, unit, commands, "".join(header), footer, warnings)


def _words(block: str) -> list[tuple[str, str]]:
    plain = re.sub(r"[\x00-\x20%]", "", block).upper()
    if not _BLOCK.fullmatch(plain):
        raise unreadable(block)
    return _WORD.findall(plain)


def _obey(code: str, head: Head) -> None:
    if code in _DOWN:
        head.select(_DOWN[code])
        head.down()
    elif _UP.get(code) == head.tool or code in ("Q", "D4", "M70"):  # the light, and the origin, lift every tool
        head.up()
    elif code in _DRILLS:
        head.select(_DRILLS[code])
        head.down()
        head.up()
    elif code[0] == "N":
        head.piece += 1
    elif code == _NOTCH and head.is_down:
        head.traces[-1].notches.append(len(head.traces[-1].points) - 1)


def _target(head: Head, words: list[tuple[str, str]], unit: float) -> complex | None:
    given = {letter: number for letter, number in words if letter in "XY"}
    if not all(given.values()):
        raise unreadable("".join(letter + number for letter, number in words))
    x = int(given["X"]) * unit if "X" in given else head.at.real
    y = int(given["Y"]) * unit if "Y" in given else head.at.imag
    return complex(x, y) if given else None


def _read_text(head: Head, words: list[tuple[str, str]], blocks: Iterator[str], unit: float, is_label: bool) -> None:
    """The text is a block of its own and may look like a command. A label's place may stand before it."""
    text = next(blocks, "")
    if not is_label:
        return
    if _target(head, words, unit) is None and re.fullmatch(r"\s*X-?\d+Y-?\d+\s*", text):
        words, text = _words(text), next(blocks, "")
    head.up()
    head.move(head.at if (place := _target(head, words, unit)) is None else place)
    head.caption(text)
