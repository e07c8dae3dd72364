"""The install command's refusals. Its whole run needs the network, and is in .ci/run."""

import os
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

from installers.environment import prepare
from tests.support import ROOT

COMMANDS = [[sys.executable, ROOT / "installers/install.py"]]
if os.name == "posix":
    COMMANDS.append([ROOT / "installers/install-macos.command"])


def set_up(*arguments, command=COMMANDS[0], **variables):
    plain = {"RASKROY_LANG": "", "LANGUAGE": "", "LC_ALL": "", "LANG": "C.UTF-8"}
    environment = {name: value for name, value in (os.environ | plain | variables).items() if value}
    return subprocess.run([*command, *arguments], capture_output=True, encoding="utf-8", env=environment, check=False)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_with_the_users_files_is_not_taken(tmp_path, command):
    (tmp_path / "boots.svg").write_text("mine")
    done = set_up("--environment", tmp_path, command=command)
    assert done.returncode == 2
    assert "is not a Python environment" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["boots.svg"]


@pytest.mark.parametrize("action", [[], ["--uninstall"]])
def test_another_environment_is_neither_rebuilt_nor_deleted(tmp_path, action):
    (tmp_path / "pyvenv.cfg").touch()
    done = set_up("--environment", tmp_path, *action)
    assert (done.returncode, [path.name for path in tmp_path.iterdir()]) == (2, ["pyvenv.cfg"])


def test_it_speaks_the_systems_language(tmp_path):
    assert "нет окружения Raskroy" in set_up("--environment", tmp_path, "--uninstall", LANG="ru_RU.UTF-8").stderr


@pytest.fixture
def offline(tmp_path, monkeypatch):
    """pip has only this folder, where `fine` has a wheel and `raw` has only its source."""
    folder = tmp_path / "index"
    folder.mkdir()
    with zipfile.ZipFile(folder / "fine-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("fine-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: fine\nVersion: 1\n")
        wheel.writestr("fine-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr("fine-1.dist-info/RECORD", "")
    with zipfile.ZipFile(folder / "raw-1.zip", "w") as source:
        source.writestr("raw-1/setup.py", "raise SystemExit('no compiler')")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", folder.as_uri())


def test_an_environment_of_another_python_is_replaced_only_by_a_whole_one(tmp_path, monkeypatch, offline, capsys):
    folder = tmp_path / "here/environment"
    prepare(folder, "fine")
    (folder / "first").touch()
    prepare(folder, "fine")
    assert (folder / "first").exists()

    monkeypatch.setattr(sys, "base_prefix", "another")
    with pytest.raises(SystemExit) as refusal:
        prepare(folder, "raw")
    said = capsys.readouterr().err
    assert refusal.value.code == 3 and "(raw)" in said and "Python 3.13" in said and "compiler" not in said
    assert (folder / "first").exists()

    prepare(folder, "fine")
    assert not (folder / "first").exists() and list(folder.parent.iterdir()) == [folder]


def test_the_windows_set_up_pins_every_library_within_its_bounds():
    lines = (ROOT / "installers/windows/libraries.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for text in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        needed = Requirement(text)
        assert pins[needed.name.lower()] in needed.specifier
