"""A screen of our own, with a pointer and a keyboard."""

import os
import subprocess
from contextlib import contextmanager

from tests.hosts.support import need, virtual_display, wait_for

PATIENCE_SECONDS = 180
"""It only keeps a fault from hanging the run."""


class Desktop:
    def __init__(self, display):
        self.display = display

    def xdotool(self, *words):
        command, variables = ["xdotool", *map(str, words)], os.environ | {"DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        return subprocess.run(command, env=variables, capture_output=True, text=True, check=False).stdout.strip()

    def find(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title).split()

    def window(self, title):
        return wait_for(lambda: self.find(title), f"the window {title}", PATIENCE_SECONDS)[0]

    def gone(self, title):
        wait_for(lambda: not self.find(title), f"the window {title} to close", PATIENCE_SECONDS)

    def press(self, title, *keys):
        window = self.window(title)

        def focused():
            self.xdotool("windowactivate", window)
            return self.xdotool("getwindowfocus") == window

        wait_for(focused, f"the focus in {title}")
        self.xdotool("key", *keys)

    def dismiss(self, title):
        self.press(title, "Escape")
        self.gone(title)


@contextmanager
def own_desktop(size="1366x768"):
    need("xdotool", "openbox")
    with virtual_display(size) as display:
        # Without a window manager no window takes the keyboard.
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(["openbox"], env=os.environ | {"DISPLAY": display}, **quiet) as manager:
            try:
                yield Desktop(display)
            finally:
                manager.terminate()
