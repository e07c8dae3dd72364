"""The client against stand-ins for an engine that misbehaves. The hosts' tests run it against the real one."""

import ast
import json
import os
import signal
import sys

import pytest

from raskroy_client import EngineError, Run, engine, flags
from tests.support import ROOT


@pytest.fixture
def stand_in(monkeypatch):
    monkeypatch.setattr(engine, "command", lambda arguments, module: [sys.executable, "-c", *arguments])
    return lambda program: Run([program])


def event(**fields):
    return f"print({json.dumps(fields)!r}, flush=True);"


def test_progress_is_passed_over_and_the_last_event_is_the_result(stand_in):
    run = stand_in(event(event="done", files=["a"]) + event(event="progress", fraction=1))
    assert run.result()["files"] == ["a"]


def test_a_program_that_outlives_the_engine_is_not_waited_for(stand_in):
    sleeper = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])"
    number = int(stand_in(f"import subprocess, sys; print({sleeper}.pid)").output())
    os.kill(number, signal.SIGTERM)  # It raises if the program has ended.


def test_an_engine_that_does_not_listen_is_ended(stand_in):
    with stand_in("import time; time.sleep(600)") as run:
        pass
    assert run.finished


@pytest.mark.parametrize(
    ("program", "message"),
    [
        (event(event="error", message="No piece.") + "exit(2)", r"^No piece\.$"),
        ("import sys; sys.stderr.write('Bad width.'); exit(2)", r"^Bad width\.$"),
        ("import sys; sys.stderr.write('No display.'); exit(4)", r"^No display\.$"),
        ("1 / 0", r"stopped unexpectedly \(ZeroDivisionError: division by zero\)"),
        ("import os; os._exit(70)", r"stopped unexpectedly \(exit status 70\)"),
        ('print(\'{"event": "do\')', "stopped unexpectedly"),
    ],
)
def test_a_failure_is_a_plain_message(stand_in, program, message):
    with pytest.raises(EngineError, match=message) as caught:
        stand_in(program).result()
    assert "Traceback" not in str(caught.value)


def test_a_missing_engine_or_record_is_a_plain_message(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "RECORD", tmp_path / "engine.json")
    with pytest.raises(EngineError, match="not fully installed"):
        Run(["--version"])
    engine.RECORD.write_text(json.dumps({"format": 1, "python": str(tmp_path / "gone")}))
    with pytest.raises(EngineError, match=r"cannot be started from .*gone"):
        Run(["--version"])


def test_a_flatpak_starts_the_engine_outside_its_sandbox(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "record", lambda: {"python": "/env/python"})
    monkeypatch.setenv("FLATPAK_ID", "org.inkscape.Inkscape")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert engine.command([])[:6] == [
        *("flatpak-spawn", "--host", "--watch-bus", "--env=RASKROY_LANG=en", "--env=RASKROY_PLAIN=1", "/env/python")
    ]
    with engine.work_folder() as folder:
        assert folder.parent == tmp_path


def test_the_hosts_libraries_do_not_reach_the_engine():
    hosts = dict.fromkeys(["PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "XDG_DATA_HOME"], "x")
    hosts |= dict.fromkeys(["QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"], "x")
    ours = {"RASKROY_LANG": "en", "RASKROY_PLAIN": "1"}
    assert engine.environment(hosts, "linux") == {"XDG_DATA_HOME": "x", **ours}
    assert engine.environment(hosts, "darwin") == ours


def test_flags():
    values = {"gap": 0, "in_holes": True, "nap": False, "time": None, "select": ["-a", "b"], "size": ""}
    assert flags(values) == ["--gap=0", "--in-holes", "--select=-a", "--select=b"]


@pytest.mark.parametrize(
    ("package", "allowed"),
    [
        ("raskroy_client", ""),
        ("inkscape_ext", "inkex lxml inkscape_ext"),
        ("freecad_wb", "FreeCAD FreeCADGui Part PySide pivy freecad"),
    ],
)
def test_a_front_end_is_python_3_8_and_imports_only_what_its_host_has(package, allowed):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))):
            if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                imported |= {name.split(".")[0] for name in names}
    assert imported - sys.stdlib_module_names == {"raskroy_client", *allowed.split()}
