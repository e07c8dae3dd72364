"""Three ways to run the installed extension: in a batch Inkscape, in its window, and as Inkscape calls the script."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from lxml import etree

PATIENCE_SECONDS = 180
INX = "{http://www.inkscape.org/namespace/inkscape/extension}"


@cache
def inkex_folder():
    data = subprocess.run(["inkscape", "--system-data-directory"], capture_output=True, text=True, check=True)
    return Path(data.stdout.strip()) / "extensions"


class Inkscape:
    def __init__(self, profile, display):
        self.profile = profile
        self.add_on = profile / "extensions/raskroy"
        self.variables = os.environ | {
            "INKSCAPE_PROFILE_DIR": str(profile),
            "XDG_CONFIG_HOME": str(profile / "config"),  # Where the window keeps what it remembers.
            "DISPLAY": display,
            "GDK_BACKEND": "x11",
            "NO_AT_BRIDGE": "1",
            "LANGUAGE": "en",
        }

    def fill_in(self, **dialogs):
        """Set what the dialogs hold, as in fill_in(nest={"gap": 3})."""
        root = etree.Element("inkscape", version="1")
        fields = {f"org.raskroy.{name}.{key}": str(to) for name, one in dialogs.items() for key, to in one.items()}
        etree.SubElement(root, "group", fields, id="extensions")
        (self.profile / "preferences.xml").write_bytes(etree.tostring(root))

    @contextmanager
    def started(self, *arguments, **variables):
        """Inkscape in a process group of its own, so that the notices that it leaves open end with it."""
        with subprocess.Popen(["inkscape", *arguments], env=self.variables | variables, start_new_session=True) as one:
            try:
                yield one
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(one.pid, signal.SIGKILL)

    def batch(self, drawing, *actions, **variables):
        """Gives the drawing after the actions. An action that starts with a dot is a Raskroy command."""
        result = drawing.with_name(f"{drawing.stem}+.svg")
        steps = [f"org.raskroy{action}.noprefs" if action.startswith(".") else action for action in actions]
        script = ";".join([*steps, f"export-filename:{result}", "export-do"])
        with self.started(drawing, "--batch-process", f"--actions={script}", **variables) as process:
            process.wait(PATIENCE_SECONDS)
        return result

    def script(self, command, drawing, *selection, variables=None, **fields):
        """With no display, so that messages come to stderr. `fields` replace the defaults in the .inx."""
        values = {}
        for param in etree.parse(self.add_on / f"{command}.inx").iter(INX + "param"):
            first = param.find(INX + "option")
            values[param.get("name")] = (param.text or "") if first is None else first.get("value")
        typed = {name.replace("_", "-"): value for name, value in fields.items()}
        assert set(typed) <= set(values)
        words = [f"--{name}={value}" for name, value in (values | typed).items()] + [f"--id={id}" for id in selection]
        host = {"DISPLAY": "", "PYTHONPATH": str(inkex_folder()), "DOCUMENT_PATH": str(drawing), **(variables or {})}
        return subprocess.run(
            ["python3", self.add_on / "raskroy_inkscape.py", *words, drawing],
            env=self.variables | host,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_SECONDS,
            check=False,
        )
