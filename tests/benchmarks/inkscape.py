"""In real Inkscape, for 50 different curved pieces: how soon the window shows, and what a scripted Nest adds."""

import random
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nest_core.nesting import warm_up
from tests.hosts.desktop import own_desktop
from tests.hosts.inkscape.drawings import layout_in, names
from tests.hosts.inkscape.driver import Inkscape
from tests.hosts.person import TITLE, Person
from tests.hosts.support import install
from tests.support import concave_ring, raskroy

PIECES = 50
SEARCH_SECONDS = 2
RUNS = 3


def pattern():
    rng = random.Random(0)
    paths = []
    for number in range(PIECES):
        ring = concave_ring(rng)
        x0, y0 = (min(axis) - 150 * cell for axis, cell in zip(zip(*ring, strict=True), divmod(number, 7), strict=True))
        corners = [complex(x - x0, y - y0) for x, y in ring]
        middles = [(one + other) / 2 for one, other in zip(corners, corners[1:] + corners[:1], strict=True)]
        curves = "".join(f"Q{c.real},{c.imag} {m.real},{m.imag}" for c, m in zip(corners, middles, strict=True))
        paths.append(f'<path d="M{middles[-1].real},{middles[-1].imag}{curves}Z" fill="#cde" stroke="#000"/>')
    size = 'width="1300mm" height="1300mm" viewBox="0 0 1300 1300"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(paths)}</svg>'


def seconds(action):
    def once():
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(RUNS))


def until_the_window(inkscape, desktop, drawing):
    """From the start of the extension's script."""
    with ThreadPoolExecutor() as pool:
        start = time.perf_counter()
        pool.submit(inkscape.script, "window", drawing, variables={"DISPLAY": desktop.display})
        desktop.window(TITLE)
        shown = time.perf_counter() - start
        Person(desktop).close()
    return shown


def main():
    warm_up()
    with tempfile.TemporaryDirectory() as name, own_desktop() as desktop:
        drawing, profile = Path(name, "pattern.svg"), Path(name, "profile")
        drawing.write_text(pattern())
        install("inkscape", profile)
        inkscape = Inkscape(profile, desktop.display)
        inkscape.fill_in(nest={"time": SEARCH_SECONDS})
        assert len(names(layout_in(inkscape.batch(drawing, ".nest")))) == PIECES

        shown = statistics.median(until_the_window(inkscape, desktop, drawing) for _ in range(RUNS))
        alone = seconds(lambda: inkscape.batch(drawing))
        nesting = seconds(lambda: inkscape.batch(drawing, ".nest")) - alone
        shell = seconds(lambda: raskroy("nest", drawing, "--time", SEARCH_SECONDS, "-o", Path(name, "marker.svg")))
    version = subprocess.run(["inkscape", "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
    print(f"| {PIECES} pieces, {SEARCH_SECONDS} s of search, median of {RUNS} | Whole, s | Added to the search, s |")
    print("|---|---:|---:|")
    for title, whole in (
        (f"Nest in Inkscape {version}, less its own start and save", nesting),
        ("raskroy nest", shell),
    ):
        print(f"| {title} | {whole:.2f} | {whole - SEARCH_SECONDS:.2f} |")
    print(f"The window shows after {shown:.2f} s.")


if __name__ == "__main__":
    main()
