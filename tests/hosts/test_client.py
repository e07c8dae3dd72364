"""The client against stand-ins for an engine that misbehaves. The hosts' tests run it against the real one."""

import ast
import json
import sys

import pytest

from raskroy_client import EngineError, Run, engine, flags, stand_by, stand_down
from tests.hosts.support import wait_for
from tests.support import ROOT


@pytest.fixture
def stand_in(monkeypatch):
    monkeypatch.setattr(engine, "command", lambda arguments: [sys.executable, "-c", *arguments])
    return lambda program: Run([program])


def event(**fields):
    return f"print({json.dumps(fields)!r}, flush=True);"


def test_the_best_preview_outlasts_later_events_and_stop_gives_the_result(stand_in):
    run = stand_in(
        event(event="progress", fraction=0.1, preview=[1])
        + event(event="progress", fraction=0.2)
        + "assert input() == 'stop';"
        + event(event="done", files=["a"])
    )
    wait_for(lambda: run.progress.get("fraction") == 0.2, "progress")
    assert run.progress["preview"] == [1] and not run.finished
    run.stop()
    assert run.result()["files"] == ["a"]


def test_an_engine_that_does_not_listen_is_ended(stand_in):
    with stand_in("import time; time.sleep(600)") as run:
        pass
    assert run.finished and run.cancelled


@pytest.mark.parametrize(
    ("program", "message"),
    [
        (event(event="error", message="No piece.") + "exit(2)", r"^No piece\.$"),
        ("import sys; sys.stderr.write('Bad width.'); exit(2)", r"^Bad width\.$"),
        ("1 / 0", r"stopped unexpectedly \(ZeroDivisionError: division by zero\)"),
        ("import os; os._exit(70)", r"stopped unexpectedly \(exit status 70\)"),
        ('print(\'{"event": "do\')', "stopped unexpectedly"),
    ],
)
def test_a_failure_is_a_plain_message(stand_in, program, message):
    with pytest.raises(EngineError, match=message) as caught:
        stand_in(program).result()
    assert "Traceback" not in str(caught.value)


@pytest.fixture
def started(monkeypatch):
    """The processes that the client starts, on the real engine."""
    processes, spawn = [], engine._spawn
    monkeypatch.setattr(engine, "record", lambda: {"python": sys.executable})
    monkeypatch.setattr(engine, "_spawn", lambda arguments: processes.append(spawn(arguments)) or processes[-1])
    yield processes
    stand_down()


def nest_the_bag(target):
    return Run(["nest", ROOT / "examples/bag.svg", "--events", "--time=3600", "-o", target])


def test_an_engine_that_stands_by_takes_the_next_search_and_obeys_stop(started, tmp_path):
    stand_by()
    stand_by()
    assert "version" in Run(["--version"]).output()
    with nest_the_bag(tmp_path / "сумка.json") as run:
        run.stop()
        assert run.result()["files"] == [str(tmp_path / "сумка.json")]
    assert ["--standby" in process.args for process in started] == [True, False]
    assert started[0].returncode == 0


def test_an_engine_that_stands_by_reports_bad_input(started, tmp_path):
    stand_by()
    with pytest.raises(EngineError, match=r"gone\.svg"):
        Run(["nest", tmp_path / "gone.svg", "--events"]).result()
    assert [process.returncode for process in started] == [2]


def test_an_engine_that_died_while_standing_by_is_replaced(started, tmp_path):
    stand_by()
    started[0].kill()
    started[0].wait()
    with nest_the_bag(tmp_path / "bag.json") as run:
        run.stop()
        assert run.result()["unplaced"] == 0


def test_an_engine_that_stands_by_does_not_outlive_its_host(started):
    stand_by()
    started[0].stdin.close()
    assert started[0].wait() == 0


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
    assert engine.command([])[:5] == ["flatpak-spawn", "--host", "--watch-bus", "--env=RASKROY_LANG=en", "/env/python"]
    with engine.work_folder() as folder:
        assert folder.parent == tmp_path


def test_the_hosts_libraries_do_not_reach_the_engine():
    hosts = dict.fromkeys(["PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "XDG_DATA_HOME"], "x")
    assert engine.environment(hosts, "linux") == {"XDG_DATA_HOME": "x", "RASKROY_LANG": "en"}
    assert engine.environment(hosts, "darwin") == {"RASKROY_LANG": "en"}


def test_flags():
    values = {"gap": 0, "in_holes": True, "nap": False, "time": None, "select": ["-a", "b"], "size": ""}
    assert flags(values) == ["--gap=0", "--in-holes", "--select=-a", "--select=b"]


@pytest.mark.parametrize(
    ("package", "allowed"), [("raskroy_client", ""), ("inkscape_ext", "inkex lxml gi inkscape_ext")]
)
def test_a_front_end_is_python_3_8_and_imports_only_what_its_host_has(package, allowed):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                imported |= {name.split(".")[0] for name in names}
    assert imported - sys.stdlib_module_names == {"raskroy_client", *allowed.split()}
