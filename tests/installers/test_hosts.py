"""The folder logic of each system, on made-up computers."""

import sys
from dataclasses import replace

import pytest

from installers import registration
from installers.diagnosis import Verdict, sandbox_findings
from installers.hosts import Host, find_hosts
from installers.system import System, ask
from nest_core import InputError


def computer(root, platform, *paths, variables=None, ask=lambda command: None):
    """`paths` that end in / are folders; the rest are programs."""
    for path in paths:
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).mkdir(exist_ok=True) if path.endswith("/") else (root / path).touch(0o755)
    named = {name: str(root / value) for name, value in {"PATH": "usr/bin", **(variables or {})}.items()}
    return System(platform, root / "home", root, named, ask)


def folders(system):
    return [host.add_on.relative_to(system.root).as_posix() for host in find_hosts(system)]


@pytest.mark.parametrize(
    ("platform", "paths", "variables", "expected"),
    [
        ("linux", [], {}, []),
        ("win32", [], {}, []),
        ("darwin", [], {}, []),
        (
            "linux",
            ["usr/bin/inkscape", "usr/bin/freecadcmd"],
            {},
            ["home/.config/inkscape/extensions/raskroy", "home/.local/share/FreeCAD/Mod/Raskroy"],
        ),
        (
            "linux",  # AppImages that have been started once
            ["config/inkscape/", "data/FreeCAD/v1-1/", "data/FreeCAD/very-old/"],
            {"XDG_CONFIG_HOME": "config", "XDG_DATA_HOME": "data"},
            ["config/inkscape/extensions/raskroy", "data/FreeCAD/Mod/Raskroy", "data/FreeCAD/v1-1/Mod/Raskroy"],
        ),
        (
            "linux",
            ["var/lib/flatpak/app/org.inkscape.Inkscape/", "home/.local/share/flatpak/app/org.freecad.FreeCAD/"],
            {},
            [
                "home/.var/app/org.inkscape.Inkscape/config/inkscape/extensions/raskroy",
                "home/.var/app/org.freecad.FreeCAD/data/FreeCAD/Mod/Raskroy",
            ],
        ),
        (
            "linux",
            ["snap/bin/inkscape", "snap/inkscape/", "snap/freecad/", "home/snap/inkscape/current/"],
            {"PATH": "snap/bin"},
            ["home/snap/inkscape/current/.config/inkscape/extensions/raskroy", "home/snap/freecad/common/Mod/Raskroy"],
        ),
        ("linux", ["snap/inkscape/"], {}, []),  # `current` is snapd's to make
        (
            "win32",
            ["Program Files/Inkscape/bin/inkscape.com", "Local/Programs/FreeCAD 1.0/bin/FreeCADCmd.exe"],
            {"APPDATA": "Анна/Roaming", "LOCALAPPDATA": "Local"},
            ["Анна/Roaming/inkscape/extensions/raskroy", "Анна/Roaming/FreeCAD/Mod/Raskroy"],
        ),
        (
            "darwin",
            [
                "Applications/Inkscape.app/Contents/MacOS/inkscape",
                "home/Applications/FreeCAD.app/Contents/Resources/bin/freecadcmd",
            ],
            {"XDG_DATA_HOME": "not-used-on-macos"},
            [
                "home/Library/Application Support/org.inkscape.Inkscape/config/inkscape/extensions/raskroy",
                "home/Library/Application Support/FreeCAD/Mod/Raskroy",
            ],
        ),
        (
            "linux",
            ["usr/bin/inkscape", "usr/bin/freecadcmd", "var/lib/flatpak/app/org.inkscape.Inkscape/", "snap/freecad/"],
            {"INKSCAPE_PROFILE_DIR": "one", "FREECAD_USER_HOME": "two"},
            ["one/extensions/raskroy", "two/Mod/Raskroy"],
        ),
    ],
)
def test_add_on_folders(tmp_path, platform, paths, variables, expected):
    if sys.platform == "win32" and platform != "win32":
        pytest.skip("Windows finds no program on the PATH whose name has no suffix")
    assert folders(computer(tmp_path, platform, *paths, variables=variables)) == expected


def test_a_freecad_that_was_never_started_names_its_versioned_folder(tmp_path):
    def ask(command):
        return f"FreeCAD 1.1\n{tmp_path}/home/AppData/Roaming/FreeCAD/v1-1/"

    system = computer(tmp_path, "win32", "Program Files/FreeCAD 1.1/bin/freecadcmd.exe", ask=ask)
    assert folders(system)[0] == "home/AppData/Roaming/FreeCAD/v1-1/Mod/Raskroy"


def test_a_flatpak_without_the_permission_is_told_the_command(tmp_path):
    host = Host("Inkscape", tmp_path, flatpak="org.inkscape.Inkscape")
    [finding] = sandbox_findings(computer(tmp_path, "linux", ask=lambda _: "[Context]\nfilesystems=host;"), host)
    assert finding.verdict is Verdict.PROBLEM
    assert finding.text.endswith("flatpak override --user --talk-name=org.freedesktop.Flatpak org.inkscape.Inkscape")
    allowed = computer(tmp_path, "linux", ask=lambda _: "[Session Bus Policy]\norg.freedesktop.Flatpak=talk")
    assert list(sandbox_findings(allowed, host)) == []


@pytest.mark.parametrize(
    ("environment", "problems"), [("home/.local/raskroy", 1), ("opt/raskroy", 1), ("home/raskroy", 0)]
)
def test_a_snap_must_be_able_to_see_the_engine(tmp_path, monkeypatch, environment, problems):
    monkeypatch.setattr("sys.prefix", str(tmp_path / environment))
    monkeypatch.setattr("sys.base_prefix", str(tmp_path / "home/python"))
    assert len(list(sandbox_findings(computer(tmp_path, "linux"), Host("FreeCAD", tmp_path, snap=True)))) == problems


def test_the_stores_inkscape_is_served_in_its_private_profile(tmp_path):
    app = "home/AppData/Local/Packages/25415Inkscape.Inkscape_9waqn51p1ttv2"
    assert folders(computer(tmp_path, "win32", f"{app}/")) == [f"{app}/LocalCache/Roaming/inkscape/extensions/raskroy"]


@pytest.mark.parametrize("code_page", ["cp1251", "cp866", "ascii"])
def test_freecads_answer_keeps_a_cyrillic_name_in_any_code_page(tmp_path, monkeypatch, code_page):
    folder = tmp_path / "Анна П/FreeCAD"
    (tmp_path / "FreeCAD.py").write_text(f"def getUserAppDataDir(): return {str(folder)!a}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONIOENCODING", code_page)
    program = "Program Files/FreeCAD 1.0/bin/freecadcmd.exe"
    system = computer(tmp_path, "win32", program, ask=lambda command: ask([sys.executable, *command[1:]]))
    assert folders(system)[0] == "Анна П/FreeCAD/Mod/Raskroy"


def test_the_stores_python_is_refused(tmp_path):
    home = tmp_path / "Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.13_x64__qbz5n2kfra8p0"
    system = replace(computer(tmp_path, "win32", "home/AppData/Roaming/inkscape/"), python_home=home)
    with pytest.raises(InputError, match="Microsoft Store"):
        registration.install(system, None, print)
    assert not list(tmp_path.rglob("raskroy"))
