"""A second process compiles only when the first has to, and nothing rests on it."""

import os
import sys

import pytest
from numba import njit

from nest_core.nesting.kernel_helper import loading_too


@pytest.fixture
def callers(tmp_path, monkeypatch):
    """Runs a block beside a loader that notes who calls it. Gives, for each call, whether it came from this process."""
    (tmp_path / "noting_loader.py").write_text(
        "import os\ndef load():\n    with open(__file__ + '.log', 'a') as log:\n        print(os.getpid(), file=log)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "noting_loader", raising=False)

    def run(block):
        with loading_too(__import__("noting_loader").load):
            block()
        return [int(pid) == os.getpid() for pid in (tmp_path / "noting_loader.py.log").read_text().split()]

    return run


def compiling():
    assert njit(lambda: 1)() + njit(lambda: 2)() == 3


def test_one_helper_goes_first_when_something_is_compiled(callers):
    assert callers(compiling) == [False, True]


def test_no_helper_starts_when_nothing_is_compiled(callers):
    assert callers(lambda: None) == [True]


def test_a_python_that_cannot_start_is_done_without(callers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    assert callers(compiling) == [True]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link")
def test_a_host_that_embeds_python_is_not_started(callers, monkeypatch, tmp_path):
    (host := tmp_path / "FreeCAD").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(host))
    assert callers(compiling) == [True]
