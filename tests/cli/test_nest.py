"""`raskroy nest` as a user, and as a host, runs it."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support import ROOT, raskroy

EXAMPLE = ROOT / "examples" / "dog_boot.jpg"
BRIEF = ("--work", "0.05", "--threads", "1")
PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="900mm" viewBox="0 0 900 900">{}</svg>'
TWO_PIECES = PAGE.format('<rect id="back" width="400" height="300"/><path id="tab" d="M500 0h80v40l-80 20z"/>')


@pytest.fixture
def drawing(tmp_path):
    path = tmp_path / "pattern.svg"
    path.write_text(TWO_PIECES)
    return path


def test_the_example_goes_from_jpg_to_marker_and_cut_file(tmp_path):
    marker, cut, data, stages = (tmp_path / name for name in ("boot.svg", "boot.plt", "boot.json", "stages.svg"))
    options = ("--copies", 4, "--width", 500, "--stages", stages, *BRIEF)
    done = raskroy("nest", EXAMPLE, "-o", marker, "-o", cut, "-o", data, *options)
    assert done.returncode == 0, done.stderr
    assert "dpi" in done.stdout
    assert len(json.loads(data.read_text())["sheets"][0]["placements"]) == 12
    assert cut.read_text().startswith("IN;")
    assert stages.exists()
    assert raskroy("check", marker).returncode == 0


def test_a_piece_that_never_fits_is_named_and_the_rest_are_nested(drawing, tmp_path):
    done = raskroy("nest", drawing, "--width", "20cm", "-o", tmp_path / "out.json", *BRIEF)
    assert done.returncode == 1
    assert "back" in done.stderr
    layout = json.loads((tmp_path / "out.json").read_text())
    assert [placed["piece"] for placed in layout["sheets"][0]["placements"]] == ["tab"]
    assert [entry["piece"] for entry in layout["unplaced"]] == ["back"]


def test_when_nothing_fits_only_the_listing_is_written(drawing, tmp_path):
    done = raskroy("nest", drawing, "--width", "30", "-o", tmp_path / "out.json", "-o", tmp_path / "out.plt", *BRIEF)
    assert done.returncode == 1
    assert {entry["piece"] for entry in json.loads((tmp_path / "out.json").read_text())["unplaced"]} == {"back", "tab"}
    assert not (tmp_path / "out.plt").exists()


@pytest.mark.parametrize(
    ("name", "content", "options", "cause"),
    [
        ("empty.svg", "", (), "empty"),
        ("cut.svg", TWO_PIECES[:120], (), "cut.svg"),
        ("open.svg", PAGE.format('<path d="M0 0L300 0L300 300" fill="none" stroke="red"/>'), (), "closed"),
        ("cut.json", '{"items": [{"id": 0', (), "JSON"),
        ("flat.json", '{"items": [{"id": 0}], "strip_height": 5}', (), "shape"),
        ("good.svg", TWO_PIECES, ("--width", "-5"), "--width"),
        ("good.svg", TWO_PIECES, ("--gap", "wide"), "--gap"),
        ("good.txt", TWO_PIECES, (), ".svg"),
    ],
)
def test_bad_input_gets_a_clear_error_and_no_file(tmp_path, name, content, options, cause):
    (tmp_path / name).write_text(content)
    done = raskroy("nest", tmp_path / name, "-o", tmp_path / "out.svg", *options)
    assert done.returncode == 2
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_an_input_is_never_overwritten(drawing):
    assert raskroy("nest", drawing, "-o", drawing).returncode == 2
    assert drawing.read_text() == TWO_PIECES


def test_without_an_output_the_marker_takes_a_free_name(drawing, tmp_path):
    (tmp_path / "pattern-marker.svg").write_text("mine")
    assert raskroy("nest", drawing, *BRIEF, cwd=tmp_path).returncode == 0
    assert (tmp_path / "pattern-marker.svg").read_text() == "mine"
    assert raskroy("check", tmp_path / "pattern-marker-2.svg").returncode == 0


@pytest.mark.parametrize("ending", ["stop", "cancel", "ctrl-c"])
def test_a_long_search_can_be_ended(drawing, tmp_path, ending):
    if ending == "ctrl-c" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one child")
    target = tmp_path / "out.json"
    command = [sys.executable, "-m", "nest_core", "nest", drawing, "--copies", "5", "--time", "3600", "--events"]
    with subprocess.Popen([*command, "-o", target], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as engine:
        events = map(json.loads, engine.stdout)
        first = next(event for event in events if "preview" in event)
        if ending == "ctrl-c":
            engine.send_signal(signal.SIGINT)
        else:
            print(ending, file=engine.stdin, flush=True)
        rest = list(events)
    assert len(first["preview"][0]["pieces"]) == 10
    assert target.exists() == (ending != "cancel") == (engine.returncode == 0)
    if target.exists():
        assert rest[-1]["utilisation"] >= first["utilisation"]


def test_the_engine_ends_when_its_host_has_gone(drawing, tmp_path):
    command = [
        sys.executable,
        "-m",
        "nest_core",
        "nest",
        drawing,
        "--time",
        "3600",
        "--events",
        "-o",
        tmp_path / "a.svg",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as engine:
        engine.stdout.readline()
        engine.stdout.close()
        assert engine.stderr.read() == b""
    assert engine.returncode == 1 and not (tmp_path / "a.svg").exists()


@pytest.mark.parametrize(
    ("code_page", "written"), [("cp1252", "utf-8"), ("ascii", "utf-8"), ("cp1251", "cp1251"), ("cp866", "cp866")]
)
def test_russian_survives_any_code_page(drawing, tmp_path, code_page, written):
    command = [
        sys.executable,
        "-m",
        "nest_core",
        "nest",
        drawing,
        "--width=25",
        "--work=0.01",
        "-o",
        tmp_path / "a.svg",
    ]
    variables = os.environ | {"PYTHONIOENCODING": code_page, "RASKROY_LANG": "ru"}
    said = subprocess.run(command, env=variables, capture_output=True, check=False).stderr.decode(written)
    assert "мм" in said and "\\xd7" not in said and "Traceback" not in said
