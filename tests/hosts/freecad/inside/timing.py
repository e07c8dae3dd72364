"""For tests/benchmarks/freecad.py: the time that the workbench adds around Raskroy's window."""

import subprocess
import time

import FreeCAD
import Part
from freecad.raskroy.nesting import Nesting
from freecad.raskroy.visit import Visit, nesting_choice
from models import BOOT, circle, copies, document, feature, markers, padded_body, polygon, sketch, sole, tongue
from window import open_workbench

KINDS = (
    lambda n: sketch(f"upper {n}", polygon([(x + n * (x > 0), y) for x, y in BOOT]), circle(5, 20, 20)),
    lambda n: padded_body(f"strap {n}", tongue(60 + n), circle(4, 50, 20)),
    lambda n: feature(f"sole {n}", Part.Face(sole()).scaled(1 + n / 100)),
)


def measure(count):
    open_workbench()
    objects = [KINDS[n % len(KINDS)](n) for n in range(count)]
    with Nesting(nesting_choice(document(), objects).subject, {"time": 1}) as nesting:
        nesting.run.wait()
        start = time.perf_counter()
        nesting.finish()
        FreeCAD.Gui.updateGui()
        drawing = time.perf_counter() - start
    assert len(copies(*markers())) == count
    document().undo()
    FreeCAD.Gui.updateGui()

    start = time.perf_counter()
    with Visit(nesting_choice(document(), objects), {}):
        handed_over = time.perf_counter()
        while subprocess.run(["xdotool", "search", "--onlyvisible", "--name", " — Raskroy"], check=False).returncode:
            time.sleep(0.05)
        shown = time.perf_counter()
    return {
        "Read the selection": handed_over - start,
        "From Nest to the window on the screen, that included": shown - start,
        "Draw the marker after Apply": drawing,
    }
