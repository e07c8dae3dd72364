"""python host.py ADD_ON ACTION ARGUMENT...

Stands in for Inkscape or FreeCAD on Windows: it drives the engine through the add-on's own copy of the client.
"""

import ctypes
import json
import os
import sys
import time

sys.path.insert(0, sys.argv[1])
import raskroy_client as client

PATIENCE = 120
"""Seconds. It only keeps a hang from lasting for ever."""


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(what)
        time.sleep(0.05)


class Search(client.Run):
    """With the rest of what a program may do with `--events`."""

    def __init__(self, arguments):
        self.progress = {}
        super().__init__(arguments)

    def _take_line(self, line):
        if (event := json.loads(line))["event"] == "progress":
            self.progress = {**self.progress, **event}
        super()._take_line(line)

    def stop(self):
        self._say("stop")


def search(pattern, target, seconds):
    job = ["--copies=4", "--width=300", "--grain=horizontal"]
    return Search(["nest", pattern, *job, f"--time={seconds}", "--events", "-o", target])


def to_the_end(pattern, target):
    with search(pattern, target, 6) as run:
        wait_for(lambda: run.finished, "the engine hangs")
        return run.result()


def stop(pattern, target):
    with search(pattern, target, 3600) as run:
        wait_for(lambda: (run.progress.get("utilisation") or 0) > 0.6, "no progress")
        run.stop()
        wait_for(lambda: run.finished, "Stop is not heard")
        return run.result()


def cancel(pattern, target):
    with search(pattern, target, 3600) as run:
        wait_for(lambda: run.progress.get("preview"), "no progress")
        run._say("cancel")  # Run.cancel would kill an engine that does not hear it.
        wait_for(lambda: run.finished, "Cancel is not heard")
        return run._process.returncode


def die(pattern, target):
    run = search(pattern, target, 3600)
    wait_for(lambda: run.progress.get("preview"), "no progress")
    print(json.dumps([run._process.pid]), flush=True)
    os._exit(0)


def outlive(*processes):
    kernel = ctypes.windll.kernel32
    handles = filter(None, (kernel.OpenProcess(0x100000, False, int(number)) for number in processes))
    return [handle for handle in handles if kernel.WaitForSingleObject(handle, PATIENCE * 1000) != 0]


def export(marker, *targets):
    client.set_language("ru")
    return client.Run(["export", marker, *(f"--output={target}" for target in targets)]).output()


def while_open(held, action, *arguments):
    with open(held, "rb"):  # noqa: PTH123
        return attempt(action, *arguments)


def opened_during_the_search(pattern, target):
    with search(pattern, target, 3600) as run:
        wait_for(lambda: run.progress.get("preview"), "no progress")
        with open(target, "rb"):  # noqa: PTH123
            run.stop()
            return run.result()


def while_nesting(pattern, *command):
    with search(pattern, "busy.svg", 3600):
        return client.engine.subprocess.call(command)


def window(*arguments):
    """As FreeCAD opens it. The test presses its keys."""
    client.Run(["window", *arguments, "--result", "result.json"]).output()
    with open("result.json", encoding="utf-8") as file:  # noqa: PTH123
        return json.load(file)


def attempt(action, *arguments):
    try:
        return globals()[action](*arguments)
    except client.EngineError as error:
        return {"error": str(error)}


print(json.dumps(attempt(*sys.argv[2:])))
