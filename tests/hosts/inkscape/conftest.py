import pytest

from nest_core.nesting import warm_up
from tests.hosts.desktop import own_desktop
from tests.hosts.inkscape.drawings import PATTERN
from tests.hosts.inkscape.driver import Inkscape
from tests.hosts.support import install, need


@pytest.fixture(scope="package")
def desktop():
    with own_desktop() as made:
        yield made


@pytest.fixture(scope="package")
def inkscape(desktop, tmp_path_factory):
    need("inkscape")
    profile = tmp_path_factory.mktemp("профиль inkscape")
    install("inkscape", profile)
    warm_up()
    return Inkscape(profile, desktop.display)


@pytest.fixture
def drawing(tmp_path):
    path = tmp_path / "boot.svg"
    path.write_text(PATTERN, encoding="utf-8")
    return path


@pytest.fixture(scope="package")
def nested_text(inkscape, tmp_path_factory):
    path = tmp_path_factory.mktemp("nested") / "boot.svg"
    path.write_text(PATTERN, encoding="utf-8")
    done = inkscape.script("nest", path, width=300, copies=2, method="quadratic")
    assert done.stderr == ""
    return done.stdout


@pytest.fixture
def nested(drawing, nested_text):
    """The drawing with a marker of two copies."""
    drawing.write_text(nested_text, encoding="utf-8")
    return drawing
