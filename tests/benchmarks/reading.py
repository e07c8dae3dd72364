"""Time to read an SVG of many pieces: python -m tests.benchmarks.reading"""

import random
import tempfile
import time
from pathlib import Path

from nest_core.api import read_pattern
from nest_core.options import Options
from tests.formats.svg.drawings import circle, lines, path, svg, text
from tests.support import raskroy

ACROSS = 25


def piece(rng: random.Random, loose: bool) -> str:
    """About 130 x 110 mm, with two curved sides, two holes, a mark and a label."""
    width, bulge = rng.uniform(100, 125), rng.uniform(5, 20)
    right, left = f"c{bulge} 30 {bulge} 70 0 100", "c20-30-10-70 0-100"
    if loose:
        outline = lines(f"0 0H{width}", f"{width} 0{right}", f"0 100.1H{width}", f"0 100{left}")
    else:
        outline = path(f"M0 0H{width}{right}H0{left}z")
    return outline + circle(30, 20, 2) + circle(80, 20, 2) + lines("50 30V70") + text(30, 90, "panel")


def drawing(count: int, loose: bool) -> str:
    rng = random.Random(count)
    places = (f"translate({150 * (n % ACROSS)} {120 * (n // ACROSS)})" for n in range(count))
    return svg("".join(f'<g transform="{place}">{piece(rng, loose)}</g>' for place in places))


def main() -> None:
    import svgelements

    print(
        "| outlines | pieces | reading, CPU s | ms a piece | `raskroy pieces`, s | svgelements (parsing only), CPU s |"
    )
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "pattern.svg"
        file.write_text(drawing(1, loose=True))
        read_pattern(file, Options())  # Imports are not counted in the reading.
        for loose in (False, True):
            for count in (500, 5000):
                file.write_text(drawing(count, loose))
                started = time.process_time()
                assert [len(one.holes) for one in read_pattern(file, Options()).pieces] == [2] * count
                ours, started = time.process_time() - started, time.process_time()
                svgelements.SVG.parse(str(file))
                peer, started = time.process_time() - started, time.perf_counter()
                assert raskroy("pieces", file).returncode == 0
                whole = time.perf_counter() - started
                kind = "loose lines" if loose else "closed paths"
                print(f"| {kind} | {count} | {ours:.2f} | {1000 * ours / count:.2f} | {whole:.2f} | {peer:.2f} |")


if __name__ == "__main__":
    main()
