"""`pip install` of the wheel and of a git URL. To need no network, the libraries are the tests' own."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from installers.environment import program
from tests.support import ROOT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    """Built from the source distribution, as a release would be."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    return "git+" + ROOT.as_uri()


@pytest.mark.parametrize("source", [wheel, git_url])
def test_works_outside_the_checkout(tmp_path, source):
    venv.create(tmp_path / "env")
    packages = next((tmp_path / "env").rglob("site-packages"))
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--no-compile"]
    run(*pip, "--target", packages, source(tmp_path))
    assert [path.name for path in packages.iterdir() if path.suffix != ".dist-info" and path.name != "bin"] == [
        "nest_core"
    ]
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))

    python = program(tmp_path / "env", "python")
    assert run(python, "-I", "-c", "import nest_core; print(nest_core.__file__)").startswith(str(packages))
    profiles = os.environ | {"INKSCAPE_PROFILE_DIR": str(tmp_path / "ink"), "FREECAD_USER_HOME": str(tmp_path / "cad")}
    profiles["XDG_DATA_HOME"] = str(tmp_path / "data")
    run(python, "-I", "-m", "nest_core", "install", "--no-compile", env=profiles, cwd=tmp_path)
    assert (tmp_path / "ink/extensions/raskroy/locale/ru/LC_MESSAGES/raskroy.mo").exists()
    assert (tmp_path / "cad/Mod/Raskroy/package.xml").exists()
    entry = (tmp_path / "data/applications/org.raskroy.Raskroy.desktop").read_text(encoding="utf-8")
    assert Path(re.search("(?m)^Icon=(.*)", entry)[1]).is_relative_to(packages) and str(python) in entry
    example = [ROOT / "examples/dog_boot.jpg", "--method", "quadratic", "-o", "boot.plt", "-o", "boot.pdf"]
    run(python, "-I", "-m", "nest_core", "nest", *example, cwd=tmp_path)
    assert b"PD" in (tmp_path / "boot.plt").read_bytes()
