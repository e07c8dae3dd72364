"""The window on an X display: how soon it shows, and its frames a second while a piece is dragged.

xvfb-run -a -s '-screen 0 1366x768x24' python -m tests.benchmarks.window
"""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise

os.environ["QT_QPA_PLATFORM"] = "xcb"

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest

from tests.support import ROOT
from tests.window.user import LEFT, PLAIN, User, application, pixel

SHIRT = ROOT / "examples" / "shirt.svg"
RUNS = 5
MOVES = 400


def seconds_to_show():
    started = time.monotonic()
    process = subprocess.Popen([sys.executable, "-m", "nest_core", "window", SHIRT])
    search = ["xdotool", "search", "--onlyvisible", "--pid", str(process.pid)]
    while subprocess.run(search, capture_output=True).returncode:
        time.sleep(0.02)
    window, screen = time.monotonic() - started, application().primaryScreen()
    while not has_cut_line(
        screen.grabWindow(0, 0, screen.size().height() // 2, screen.size().width() // 2, 1).toImage()
    ):
        time.sleep(0.02)
    pattern = time.monotonic() - started
    process.kill()
    process.wait()
    time.sleep(1)
    return window, pattern


def has_cut_line(row):
    return any((colour := row.pixelColor(x, 0)).red() > colour.green() + 50 for x in range(row.width()))


def drag(user):
    """Seconds for each move of the mouse and its repaint, on a path through the thick of the marker."""
    canvas = user.frame.marker.canvas
    left, bottom, right, top = canvas.box
    QTest.mousePress(canvas, LEFT, PLAIN, pixel(canvas, user.middle_of("back")))
    times = [time.monotonic()]
    for move in range(MOVES):
        along, across = 0.5 + 0.45 * math.sin(move / 60), 0.5 + 0.4 * math.sin(move / 17)
        QTest.mouseMove(canvas, pixel(canvas, (left + along * (right - left), bottom + across * (top - bottom))))
        canvas.repaint()
        application().processEvents()
        times.append(time.monotonic())
    assert canvas.held
    QTest.mouseRelease(canvas, LEFT, PLAIN)
    return [end - start for start, end in pairwise(times)]


def main():
    application()
    window, pattern = map(statistics.median, zip(*(seconds_to_show() for _ in range(RUNS)), strict=True))
    print(f"window shown in {window:.2f} s, and its pattern in {pattern:.2f} s (medians of {RUNS})")
    for copies in (18, 118):
        user = User(SHIRT, options={"copies": copies, "time": 10.0})
        ticks, timer = [], QTimer(interval=5)
        timer.timeout.connect(lambda ticks=ticks: ticks.append(time.monotonic()))
        timer.start()
        user.press("Nest")
        timer.stop()
        count, frames = sum(len(one.placements) for one in user.session.marker.sheets), drag(user)
        print(
            f"{count} pieces: "
            f"longest pause while nesting {1000 * max(b - a for a, b in pairwise(ticks)):.0f} ms; "
            f"dragging {len(frames) / sum(frames):.0f} frames a second, "
            f"95 % within {1000 * statistics.quantiles(frames, n=20)[-1]:.0f} ms, slowest {1000 * max(frames):.0f} ms"
        )
        user.wait()
        user.session.clerk.close()
        user.session.nester.close()
        user.leave()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        main()
