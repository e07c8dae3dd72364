import os
import shutil
from pathlib import Path

import pytest

from tests.hosts.desktop import own_desktop
from tests.windows.wine import WINE, Computer, fetch_python, runtime_zip


@pytest.fixture(scope="session")
def fetched(tmp_path_factory):
    if missing := [name for name in (WINE, "makensis", "micromamba", "hp2xx") if not shutil.which(name)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{', '.join(missing)} must be installed")
    return fetch_python(tmp_path_factory.mktemp("fetched") / "python")


@pytest.fixture(scope="session")
def runtime(fetched, tmp_path_factory):
    return runtime_zip(fetched, Path(tmp_path_factory.mktemp("runtime"), "python"))


@pytest.fixture(scope="session")
def desktop(fetched):
    with own_desktop() as made:
        yield made


@pytest.fixture(scope="session")
def computer(fetched, desktop, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine")
    made = Computer(folder / "prefix", fetched, desktop.display)
    yield made
    made.shut_down()
    shutil.rmtree(folder)
