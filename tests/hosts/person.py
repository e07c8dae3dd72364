"""Somebody at Raskroy's window, who has only its picture to go by.

python -m tests.hosts.person STEP...   does steps such as "nest" or "export:boot.plt" on $DISPLAY.
"""

import itertools
import os
import sys
from pathlib import Path

import numpy as np
from PIL import ImageColor, ImageGrab

from nest_core.window.pages.pieces.table import Column
from nest_core.window.widgets.theme import LIGHT
from tests.hosts.desktop import Desktop
from tests.hosts.support import wait_for

TITLE = " — Raskroy"
LOOKS_BEFORE_REPEATING = 30
BAR_PIXELS = 40
"""The height of the bar with Nest, Export to cutter, Apply and Cancel. The one to press next is in colour."""


class Person:
    def __init__(self, desktop):
        self.desktop, self.clicks = desktop, 0
        self._window = desktop.window(TITLE)
        self._first = wait_for(self._main_button, "the window to open its files")

    def _main_button(self):
        info = self.desktop.xdotool("getwindowgeometry", "--shell", self._window)
        size = {name: int(value) for name, value in (line.split("=") for line in info.split())}
        self.desktop.xdotool("mousemove", "--window", self._window, 0, 0)
        left, top = (int(word.split(":")[1]) for word in self.desktop.xdotool("getmouselocation").split()[:2])
        right, bottom = left + size["WIDTH"], top + size["HEIGHT"]
        box = ((left + right) // 2, bottom - BAR_PIXELS, right, bottom)
        picture = np.asarray(ImageGrab.grab(box, xdisplay=self.desktop.display).convert("RGB"))
        ys, xs = np.nonzero((picture == ImageColor.getrgb(LIGHT.accent)).all(axis=2))
        is_filled = len(xs) > BAR_PIXELS**2 / 3  # A button that merely has the focus has only its rim so.
        return (box[0] + int(np.median(xs)), box[1] + int(np.median(ys))) if is_filled else None

    def _click(self, x, y):
        self.clicks += 1
        self.desktop.xdotool("mousemove", x, y, "click", 1)

    def _type(self, text, last_key):
        self.desktop.xdotool("type", text)
        self.desktop.xdotool("key", last_key)

    def keys(self, *keys):
        self.desktop.press(TITLE, *keys)

    def cell(self, row, column, text):
        wait_for(self._has_rows, "the table")
        self.keys("ctrl+1", "ctrl+Home", *["Down"] * int(row), *["Right"] * Column[column.upper()])
        self._type(text, "Return")

    def _has_rows(self):
        """Each has a thumbnail, whose red outline is the only red in the right half of the window."""
        picture = np.asarray(ImageGrab.grab(xdisplay=self.desktop.display).convert("RGB")).astype(int)
        right = picture[100:-100, picture.shape[1] // 2 : -60]
        return (right[..., 0] - right[..., 1:].max(axis=2) > 80).any()

    def width(self, text):
        wait_for(self._has_rows, "the table")
        self.keys("ctrl+2", "ctrl+a")
        self._type(text, "Tab")

    def nest(self):
        self._click(*self._first)
        looks = itertools.count(1)

        def is_heard():
            """On a busy machine a cell's editor may take the focus in the middle of the click, which undoes it."""
            if next(looks) % LOOKS_BEFORE_REPEATING == 0:
                self.desktop.xdotool("mousemove", *self._first, "click", 1)
            return self._main_button() != self._first

        wait_for(is_heard, "the search to begin")
        self._apply = wait_for(lambda: (at := self._main_button()) and at[0] > self._first[0] + 50 and at, "a marker")

    def export(self, path):
        """After `nest` by the button, and otherwise by the keys."""
        if self.clicks:
            self._click((self._first[0] + self._apply[0]) // 2, self._first[1])
        else:
            self.keys("ctrl+e")
        self.desktop.press("^Export to cutter$", "ctrl+a")
        self._type(path, "Return")
        self.clicks += 1  # Enter, or Save.
        wait_for(Path(path).exists, "the cut file")

    def apply(self):
        self.keys("ctrl+Return")
        self.desktop.gone(TITLE)

    def close(self):
        self.keys("ctrl+w")
        self.desktop.gone(TITLE)


if __name__ == "__main__":
    person = Person(Desktop(os.environ["DISPLAY"]))
    for step in sys.argv[1:]:
        name, *arguments = step.split(":")
        getattr(person, name)(*arguments)
    print(person.clicks)
