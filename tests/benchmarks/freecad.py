"""The time that the FreeCAD workbench adds around Raskroy's window, in FreeCAD's real window."""

import tempfile
from pathlib import Path
from statistics import median

from tests.hosts.freecad.host import freecad

PIECES = 50
"""All different: sketches, padded bodies and spline faces."""
RUNS = 3


def main():
    with tempfile.TemporaryDirectory() as folder, freecad(Path(folder), window=True) as host:
        runs = [host.call("timing", "measure", PIECES) for _ in range(RUNS)]
    print(f"| FreeCAD, {PIECES} different pieces | seconds, median of {RUNS} |\n| --- | ---: |")
    for step in runs[0]:
        print(f"| {step} | {median(run[step] for run in runs):.2f} |")


if __name__ == "__main__":
    main()
