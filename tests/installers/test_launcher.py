"""The entry among the applications. That of Windows is tested under Wine."""

import configparser
import plistlib
import shlex
import subprocess

import pytest

from installers import launcher
from installers.system import System
from nest_core.errors import InputError


@pytest.fixture
def python(tmp_path):
    """A stand-in that prints its arguments, in a folder with an awkward name."""
    path = tmp_path / "мой 100% python" / "python"
    path.parent.mkdir()
    path.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    path.chmod(0o755)
    return path


def printed(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def test_the_desktop_entry_opens_the_window_on_the_files_and_is_removed(tmp_path, python):
    system, path = System("linux", tmp_path, variables={}), tmp_path / ".local/share/applications"
    launcher.add(system, print, python)
    [file] = path.iterdir()
    parser = configparser.ConfigParser()  # It reads %% as %, as a desktop does.
    parser.read_string(file.read_text(encoding="utf-8").replace("%F", "a.pdf"))
    assert printed(*shlex.split(parser["Desktop Entry"]["Exec"]))[-3:] == ["nest_core", "window", "a.pdf"]
    assert "application/pdf" in parser["Desktop Entry"]["MimeType"]
    launcher.remove(system)
    assert list(path.iterdir()) == []


def test_an_entry_of_the_users_own_is_neither_replaced_nor_removed(tmp_path, python):
    system, own = (
        System("linux", tmp_path, variables={}),
        tmp_path / f".local/share/applications/{launcher.APP_ID}.desktop",
    )
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    launcher.add(system, print, python)
    launcher.remove(system)
    assert own.read_text() == "mine"


def test_the_application_for_macos_opens_the_window_and_is_removed(tmp_path, python):
    system, bundle = System("darwin", tmp_path, variables={}), tmp_path / "Applications/Raskroy.app"
    launcher.add(system, print, python)
    program = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())["CFBundleExecutable"]
    assert printed(bundle / "Contents/MacOS" / program, "a b.svg")[-3:] == ["nest_core", "window", "a b.svg"]
    launcher.remove(system)
    assert not bundle.exists()


def test_a_folder_that_cannot_be_made_is_a_plain_error(tmp_path, python):
    (tmp_path / ".local").touch()
    with pytest.raises(InputError, match="Cannot write"):
        launcher.add(System("linux", tmp_path, variables={}), print, python)
