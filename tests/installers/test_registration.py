import json
import os
import py_compile

import pytest

from installers import add_on, diagnosis
from installers.contents import RECORD_NAME, add_on_files
from installers.diagnosis import Verdict, host_findings
from installers.hosts import Host
from installers.system import System
from nest_core.errors import InputError
from tests.hosts.support import virtual_display
from tests.support import raskroy


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def profiles(tmp_path):
    folders = {"INKSCAPE_PROFILE_DIR": "мой ink", "FREECAD_USER_HOME": "cad", "XDG_DATA_HOME": "data"}
    return os.environ | {variable: str(tmp_path / name) for variable, name in folders.items()}


def test_install_twice_then_uninstall_leaves_only_the_users_files(tmp_path, profiles):
    assert raskroy("install", "--no-compile", env=profiles).returncode == 0
    first = contents(tmp_path)
    assert {"мой ink/extensions/raskroy/nest.inx", "cad/Mod/Raskroy/package.xml"} <= set(first)
    assert "data/applications/org.raskroy.Raskroy.desktop" in first
    assert raskroy("install", "--no-compile", env=profiles).returncode == 0
    assert contents(tmp_path) == first

    py_compile.compile(tmp_path / "cad/Mod/Raskroy/raskroy_client/run.py")
    own = ["мой ink/extensions/other.inx", "мой ink/extensions/raskroy/notes.txt"]
    for name in own:
        (tmp_path / name).write_text("mine")
    removed = raskroy("uninstall", env=profiles)
    assert contents(tmp_path) == dict.fromkeys(own, b"mine")
    assert "Your own files remain" in removed.stdout
    assert not (tmp_path / "cad/Mod/Raskroy").exists()
    assert raskroy("uninstall", env=profiles).returncode == 0


def test_a_folder_of_someone_elses_is_refused_and_the_other_host_still_served(tmp_path, profiles):
    theirs = tmp_path / "мой ink/extensions/raskroy/nest.inx"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("theirs")
    done = raskroy("install", "--no-compile", env=profiles)
    assert (done.returncode, contents(theirs.parent)) == (2, {"nest.inx": b"theirs"})
    assert str(theirs) in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "cad/Mod/Raskroy/package.xml").exists()


def test_an_upgrade_removes_what_the_new_version_lacks(tmp_path):
    add_on.put(tmp_path, {"kept.py": b"1", "old/gone.inx": b"1"})
    add_on.put(tmp_path, {"kept.py": b"2", "new.inx": b"2"})
    assert sorted(path.name for path in tmp_path.iterdir()) == [add_on.LIST_NAME, "kept.py", "new.inx"]
    assert (tmp_path / "kept.py").read_bytes() == b"2"


@pytest.mark.parametrize(
    ("listing", "message"),
    [("{", "damaged"), ('{"format": 1, "files": ["../beside.txt"]}', "damaged"), ('{"format": 2}', "newer Raskroy")],
)
def test_a_list_that_cannot_be_trusted_removes_nothing(tmp_path, listing, message):
    (tmp_path / "add-on").mkdir()
    (tmp_path / "add-on" / add_on.LIST_NAME).write_text(listing)
    (tmp_path / "beside.txt").touch()
    with pytest.raises(InputError, match=message):
        add_on.remove(tmp_path / "add-on")
    assert (tmp_path / "beside.txt").exists()


def test_a_profile_that_cannot_be_written_is_a_plain_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write"):
        add_on.put(tmp_path / "file/extensions/raskroy", {"a": b""})


def test_doctor_names_each_fault_of_a_host(tmp_path):
    host = Host("Inkscape", tmp_path)

    def finding():
        [only] = host_findings(System(), host)
        return only.verdict, only.text

    assert finding() == (Verdict.PROBLEM, f'Inkscape: Raskroy is not in {host.add_on}. Run "raskroy install".')
    add_on.put(host.add_on, add_on_files("Inkscape"))
    assert finding()[0] is Verdict.GOOD
    (host.add_on / "nest.inx").unlink()
    assert "out of date or damaged" in finding()[1]
    record = json.loads((host.add_on / RECORD_NAME).read_bytes())
    (host.add_on / RECORD_NAME).write_text(json.dumps(record | {"python": str(tmp_path / "moved/python")}))
    assert f"moved{os.sep}python is gone or broken" in finding()[1]


def test_doctor_sees_an_old_host(tmp_path):
    system = System("linux", ask=lambda command: "Inkscape 1.1.2 (0a00cf5339)" if "--version" in command else None)
    texts = [finding.text for finding in host_findings(system, Host("Inkscape", tmp_path, tmp_path / "inkscape"))]
    assert "Inkscape 1.1 is too old. Install 1.2 or later." in texts


def test_doctor_tries_the_window_only_where_there_is_a_display(monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    assert diagnosis.window_finding().verdict is Verdict.NOTE
    with virtual_display() as display:
        monkeypatch.setenv("DISPLAY", display)
        assert diagnosis.window_finding().verdict is Verdict.GOOD


def test_doctor_names_a_library_that_does_not_load(monkeypatch, tmp_path):
    monkeypatch.setattr(diagnosis, "COMPILED_LIBRARIES", ("json", "no_such_library"))
    findings = diagnosis.examine(System(home=tmp_path, root=tmp_path, variables={}), None)
    [problem] = [finding for finding in findings if finding.verdict is Verdict.PROBLEM]
    assert "no_such_library does not load" in problem.text


def test_doctor_fails_until_raskroy_is_installed(profiles):
    assert raskroy("doctor", "--host", "inkscape", env=profiles).returncode == 1
    raskroy("install", "--no-compile", env=profiles)
    done = raskroy("doctor", env=profiles)
    assert done.returncode == 0, done.stdout
    assert "A trial marker was nested" in done.stdout
