"""Starting the real FreeCAD, and running tests inside it.

The tests under inside/ use FreeCAD's own Python, where pytest may not be. One FreeCAD serves many of them: it reads
a test's name from a file, runs it, and answers in another.
"""

import ast
import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.hosts.support import install, need, virtual_display, wait_for
from tests.support import ROOT

INSIDE = Path(__file__).parent / "inside"

PREFERENCES = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText><FCText Name="Language">{language}</FCText>
<FCBool Name="ShowSplasher" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="Mod">
<FCParamGroup Name="Start"><FCBool Name="ShowOnStartup" Value="0"/></FCParamGroup></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def names_in(module):
    tree = ast.parse((INSIDE / f"{module}.py").read_text(encoding="utf-8"))
    return [node.name for node in tree.body if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")]


class Host:
    def __init__(self, process, folder):
        self.process, self.folder, self.calls = process, folder, 0

    def log(self):
        """What FreeCAD has printed, less its progress figures and the frames of its own C++."""
        return re.sub(r"(?m)^#\d+ .*\n|\s*\(\d+ %\)\s*", "", (self.folder / "log").read_text(errors="replace"))[-1500:]

    def call(self, module, function, *arguments):
        """Run a function of inside/ in a new document, with a scratch folder as the current one."""
        assert self.process.poll() is None, "FreeCAD ended in an earlier test"
        self.calls += 1
        scratch = self.folder / f"call{self.calls}"
        scratch.mkdir()
        (scratch / "asking").write_text(json.dumps([module, function, arguments]))
        (scratch / "asking").rename(scratch / "request.json")
        reply = scratch / "reply.json"
        wait_for(lambda: reply.exists() or self.process.poll() is not None, f"FreeCAD to run {function}", 300)
        assert reply.exists(), "FreeCAD ended:\n" + self.log()
        answer = json.loads(reply.read_text())
        assert "error" not in answer, answer["error"]
        return answer["value"]


@contextmanager
def freecad(folder, *, window=False, language="English", workbench=True):
    program = "freecad" if window else "freecadcmd"
    need(program, *(["xdotool", "openbox"] if window else []))
    home = folder / "home"
    home.mkdir()
    (home / "user.cfg").write_text(PREFERENCES.format(language=language))
    variables = install("freecad", home) if workbench else {"FREECAD_USER_HOME": str(home)}
    variables |= {"HOME": str(home), "LC_ALL": "C.UTF-8", "TEST_FOLDER": str(folder), "TEST_CODE": str(INSIDE)}
    variables |= {"TEST_ENGINE": sys.executable, "TEST_ROOT": str(ROOT), "XDG_CONFIG_HOME": str(home / "config")}
    with ExitStack() as stack:
        log = stack.enter_context((folder / "log").open("w"))
        environment = os.environ | variables | {"DISPLAY": stack.enter_context(virtual_display()) if window else ""}

        def start(*command):
            process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        if window:
            start("openbox")
        yield Host(start(program, "-u", home / "user.cfg", INSIDE / "serve.py"), folder)
