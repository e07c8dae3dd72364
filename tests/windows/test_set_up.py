"""The set-up program from building to uninstalling, under Wine. The tests are one story, and run in order."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from shapely import Polygon

from tests.cutting.outside_readers import by_hp2xx
from tests.hosts import tiled_pdf
from tests.hosts.person import Person
from tests.hosts.support import wait_for
from tests.support import ROOT
from tests.windows.wine import USER, on_windows

LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Raskroy"
INKSCAPE, FREECAD = "inkscape/extensions/raskroy", "FreeCAD/Mod/Raskroy"
PROFILE = "raskroy/machines/мой.toml"


@pytest.fixture(scope="module")
def set_up(runtime, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    options = ["--quick", "--runtime", runtime[0], "--sha256", runtime[1], "--output", folder]
    subprocess.run([sys.executable, "-m", "installers.windows.build", *options], cwd=ROOT, check=True)
    (built,) = folder.glob("Raskroy-*-windows-x64.exe")
    yield built
    built.unlink()


@pytest.fixture(scope="module")
def home(computer, set_up):
    for folder in ("inkscape", "FreeCAD", Path(PROFILE).parent):
        (computer.roaming / folder).mkdir(parents=True)
    (computer.roaming / PROFILE).write_text("")
    home = computer.local / "Programs/Raskroy"
    status, _ = computer.run(set_up, "/S", "/LANG=ru")
    assert status == 0, log_of(home)
    (computer.home / "ботинок.jpg").write_bytes((ROOT / "examples/dog_boot.jpg").read_bytes())
    return home


@pytest.fixture
def host(computer, home, runtime):
    def act(*arguments, add_on=INKSCAPE):
        python, script = runtime[0].with_suffix("") / "python.exe", Path(__file__).parent / "inside/host.py"
        status, printed = computer.run(python, "-I", *map(on_windows, (script, computer.roaming / add_on)), *arguments)
        assert status == 0, printed
        return json.loads(printed)

    return act


def cuts_in(path):
    return len(by_hp2xx(path.read_bytes(), 1, path.parent))


def log_of(home):
    return (home / "set-up.log").read_text(encoding="utf-16-le")


def test_another_runtime_than_the_pinned_one_is_refused(runtime, tmp_path):
    command = [sys.executable, "-m", "installers.windows.build", "--runtime", runtime[0], "--output", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 2 and "not the pinned Python" in done.stderr and not list(tmp_path.iterdir())


def test_it_installs_into_both_hosts_and_nests_the_example(computer, home):
    assert (computer.roaming / INKSCAPE / "nest.inx").exists() and (computer.roaming / FREECAD / "package.xml").exists()
    assert "Inkscape: установлено в C:\\users\\Анна Петрова" in log_of(home)
    assert cuts_in(home / "engine/out/dog_boot.plt") >= 12
    assert "QuietUninstallString" in computer.run("reg", "query", LISTED)[1]
    licences = (home / "engine/licences.txt").read_text(encoding="utf-8")
    libraries = ("numpy", "shapely", "pikepdf", "pypdfium2", "shiboken6", "raskroy")
    assert "\nPython\n" in licences and all(f"\n{name} " in licences for name in libraries)
    assert not list(home.glob("engine/Lib/site-packages/*/tests"))
    assert {path.name for path in home.glob("engine/Lib/site-packages/PySide6/Qt6*.dll")} == {
        f"Qt6{module}.dll" for module in ("Core", "Gui", "Widgets")
    }
    assert len([*computer.roaming.rglob("Raskroy.lnk"), *computer.home.glob("Desktop/Raskroy.lnk")]) == 2


def test_doctor_finds_nothing_wrong_and_its_russian_survives_a_pipe(computer, home):
    status, printed = computer.run("cmd", "/c", "raskroy.cmd", "doctor", folder=home, RASKROY_LANG="ru")
    assert status == 0 and printed.count("норма") == 5 and "Анна Петрова" in printed, printed


def test_a_pattern_dropped_on_the_desktops_icon_goes_to_a_cut_file(computer, desktop, home, tmp_path):
    # Wine keeps a shortcut's path in the code page, so for this user it needs to be a Russian Windows.
    subprocess.run(["localedef", "-i", "ru_RU", "-f", "UTF-8", tmp_path / "ru_RU.UTF-8"], check=True)
    russian = {"LOCPATH": str(tmp_path), "LC_ALL": "ru_RU.UTF-8"}
    assert computer.run("cmd", "/c", "raskroy.cmd", "install", "--no-compile", folder=home, **russian)[0] == 0
    icon, pattern = (f"C:\\users\\{USER}\\{name}" for name in ("Desktop\\Raskroy.lnk", "ботинок.jpg"))
    with ThreadPoolExecutor() as pool:
        pool.submit(computer.run, "start", icon, pattern, seconds=300, **russian)
        person = Person(desktop)
        person.nest()
        person.keys("ctrl+e")
        desktop.press("^Экспорт на плоттер$", "Return")
        wait_for((computer.home / "ботинок.plt").exists, "the cut file")
        person.keys("ctrl+s")
        desktop.press("^Сохранить$", "Return")
        desktop.window("^ботинок-nested.svg")
        person.close()
    assert cuts_in(computer.home / "ботинок.plt") >= 3


def test_a_host_gets_a_tiled_pdfs_marker_back_from_the_window(computer, desktop, host):
    tiled_pdf.write(computer.home / "сапог.pdf")
    with ThreadPoolExecutor() as pool:
        result = pool.submit(host, "window", "сапог.pdf", "--size=M", add_on=FREECAD)
        person = Person(desktop)
        person.nest()
        person.apply()
        [sheet] = result.result()["layout"]["sheets"]
    areas = sorted((Polygon(placed["outline"]).area for placed in sheet["placements"]), reverse=True)
    assert areas == pytest.approx(tiled_pdf.areas("M"), rel=0.001)


@pytest.mark.parametrize(("action", "add_on"), [("to_the_end", INKSCAPE), ("stop", FREECAD)])
def test_nest_ends_with_a_marker(computer, host, action, add_on):
    done = host(action, "ботинок.jpg", f"{action}.svg", add_on=add_on)
    assert done["utilisation"] > 0.6 and done["warnings"] == [] and (computer.home / f"{action}.svg").exists()


def test_cancel_ends_the_engine_with_no_file(computer, host):
    assert host("cancel", "ботинок.jpg", "cancelled.svg") == 1 and not (computer.home / "cancelled.svg").exists()


def test_an_engine_ends_when_its_host_dies(computer, host):
    assert host("outlive", *host("die", "ботинок.jpg", "orphan.svg")) == []
    assert not (computer.home / "orphan.svg").exists()


def test_export(computer, host):
    assert "раскрой.plt" in host("export", "stop.svg", "раскрой.plt", "раскрой.dxf", "раскрой.pdf")
    assert cuts_in(computer.home / "раскрой.plt") >= 12


def test_export_to_a_long_path(computer, host):
    folder = Path(*["заказ " + "x" * 60] * 5)
    (computer.home / folder).mkdir(parents=True)
    host("export", "stop.svg", folder / "a.plt")
    assert [path.name for path in (computer.home / folder).iterdir()] == ["a.plt"]


@pytest.mark.parametrize("name", ["aux.plt", "COM1.plt", "boot:left.plt", "what?.plt"])
def test_a_name_that_windows_reserves_is_refused(host, name):
    assert "Windows не позволяет" in host("export", "stop.svg", name)["error"]


def test_an_output_that_is_open_is_named_and_nothing_is_lost(computer, host):
    (computer.home / "held.plt").write_text("old")
    assert "открыт в другой" in host("while_open", "held.plt", "export", "stop.svg", "free.plt", "held.plt")["error"]
    assert (computer.home / "held.plt").read_text() == "old" and not (computer.home / "free.plt").exists()
    assert "saved as held (2).plt" in host("opened_during_the_search", "ботинок.jpg", "held.plt")["error"]
    assert (computer.home / "held.plt").read_text() == "old" and cuts_in(computer.home / "held (2).plt") >= 12


def test_a_running_engine_is_not_upgraded_under_its_host(host, home, set_up):
    assert host("while_nesting", "ботинок.jpg", on_windows(set_up), "/S") == 3
    assert (home / "engine/out/dog_boot.plt").exists()


def test_an_upgrade_leaves_nothing_of_the_old_version(computer, home, set_up):
    stale, damaged = home / "engine/Lib/site-packages/nest_core/old.py", computer.roaming / INKSCAPE / "nest.inx"
    stale.touch()
    damaged.write_text("old")
    assert computer.run(set_up, "/S", "/LANG=en")[0] == 0
    assert not stale.exists() and damaged.read_text(encoding="utf-8") != "old" and "Wrote" in log_of(home)


def test_uninstalling_leaves_the_users_own_files(computer, home):
    (home / "mine.svg").touch()
    # So started, it does not copy itself away and return at once; and so it cannot delete itself.
    status, _ = computer.run(home / "uninstall.exe", "/S", "_?=" + on_windows(home))
    assert status == 0 and {path.name for path in home.iterdir()} <= {"mine.svg", "uninstall.exe"}
    assert (home / "mine.svg").exists() and (computer.roaming / PROFILE).exists()
    assert not (computer.roaming / INKSCAPE).exists() and not (computer.roaming / FREECAD).exists()
    assert computer.run("reg", "query", LISTED)[0] != 0 and not list(computer.roaming.rglob("*.lnk"))
    assert not (computer.home / "Desktop/Raskroy.lnk").exists()
