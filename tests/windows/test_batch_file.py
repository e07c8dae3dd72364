"""install-windows.bat on a computer with no Python, as far as its handing over to install.py."""

import shutil

import pytest

from tests.support import ROOT
from tests.windows.wine import on_windows

# Wine has none of these three programs. This curl copies a file, and asks no server.
STAND_INS = {
    "curl": "import shutil, sys; shutil.copy(sys.argv[-1], sys.argv[-2])",
    "tar": "import shutil, sys; shutil.unpack_archive(sys.argv[-1])",
    "certutil": "import hashlib, sys; print('SHA256 hash of it:', "
    "hashlib.sha256(open(sys.argv[2], 'rb').read()).hexdigest(), 'CertUtil: done.', sep=chr(10))",
}


@pytest.fixture
def double_click(computer, runtime, tmp_path):
    for name, program in STAND_INS.items():
        (computer.system / f"{name}.exe").unlink(missing_ok=True)
        python = on_windows(runtime[0].with_suffix("") / "python.exe")
        (computer.system / f"{name}.cmd").write_text(f'@"{python}" -c "{program}" %*\n', newline="\r\n")
    download = computer.home / "Загрузки (1)" / tmp_path.name
    shutil.copytree(ROOT / "installers", download / "installers")
    shutil.copytree(ROOT / "nest_core", download / "nest_core", ignore=shutil.ignore_patterns("__pycache__"))

    def run(source, sha256, *arguments):
        pins = f"version={tmp_path.name}\nurl={on_windows(source)}\nsha256={sha256}\n"
        (download / "installers/windows/runtime.txt").write_text(pins)
        return computer.run("cmd", "/c", "install-windows.bat", *arguments, folder=download / "installers")

    return run


def test_it_fetches_python_once_and_starts_the_installer(double_click, runtime):
    status, printed = double_click(*runtime, "--help")
    assert status == 0 and "Fetching Python" in printed and "--environment FOLDER" in printed, printed
    status, printed = double_click(*runtime, "--uninstall")
    assert status == 2 and "Fetching Python" not in printed and "no Raskroy environment" in printed, printed


def test_a_download_with_another_hash_is_never_unpacked(double_click, runtime, computer, tmp_path):
    status, printed = double_click(runtime[0], "0" * 64, "--help")
    assert status == 2 and "so it was deleted" in printed, printed
    assert list((computer.local / f"raskroy/python-{tmp_path.name}").iterdir()) == []


def test_a_failed_download_says_so(double_click, tmp_path):
    status, printed = double_click(tmp_path / "missing.zip", "0" * 64, "--help")
    assert status == 2 and "could not be fetched" in printed, printed
