import os
import sys

import pytest

if not os.environ.get("CI"):
    pytest.importorskip("PySide6.QtWidgets", reason="this system lacks libraries that Qt needs", exc_type=ImportError)

from nest_core.window.engine import Engine
from tests.window.user import User, application

QUICK = {"work": 0.05, "threads": 1}


@pytest.fixture(scope="session")
def engines():
    """Shared, as each takes seconds to load."""
    application()
    both = Engine(), Engine()
    yield both
    for engine in both:
        engine.close()


@pytest.fixture
def window(engines, tmp_path, monkeypatch):
    """Opens the window on some files, and gives its user. A fault in any slot fails the test."""
    for name in ("XDG_CONFIG_HOME", "APPDATA", "HOME"):
        if name != "HOME" or sys.platform == "darwin":
            monkeypatch.setenv(name, str(tmp_path / "config"))
    faults, users = [], []
    monkeypatch.setattr(sys, "excepthook", lambda _, error, __: faults.append(error))

    def open_window(*inputs, options=None, **request):
        while users:
            users.pop().leave()
        users.append(User(*inputs, engines=engines, options=QUICK | (options or {}), **request))
        return users[0]

    yield open_window
    for user in users:
        user.leave()
    if faults:
        raise faults[0]
