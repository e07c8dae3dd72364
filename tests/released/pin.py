"""python -m tests.released.pin

Run on a released commit. It keeps, in a folder named for the commit, a file of each stored format as that commit
writes it, what that commit reads from it, and the list of its public names. It needs Inkscape and FreeCAD.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.hosts.freecad.host import freecad
from tests.hosts.inkscape.driver import Inkscape
from tests.hosts.support import install
from tests.released.surface import QUICK, surface
from tests.support import ROOT, raskroy

HERE = Path(__file__).parent
PLAN = ("order.csv", "--pattern", "sizes.svg", "-o", "plan", "--width", 300, "--method", "quadratic", "--time", 2)

_PAGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="800mm" height="400mm" viewBox="0 0 800 400">'
    '<g fill="#cde" stroke="#000" stroke-width=".3">{}</g></svg>'
)
_SHAPES = """<path id="hide" d="M300 20H700L760 200L720 380H320L280 200Z"/>
<rect id="flaw" x="600" y="100" width="20" height="20"/><rect id="belly" x="330" y="330" width="300" height="40"/>
<g id="upper"><path d="M20 20H150V60H70C70 90 60 130 50 130H20Z"/><path id="slit" d="M90 40H130" fill="none"/>
<circle id="eyelet" cx="45" cy="45" r="6"/><path id="grain" d="M35 65V115" fill="none"/></g>
<path id="half" d="M20 200H120L100 240H30Z"/><rect id="tab" x="180" y="20" width="30" height="20"/>
<g><rect x="20" y="300" width="140" height="30"/><text x="30" y="320" font-size="8">cut 2</text></g>
<rect id="long" x="20" y="385" width="760" height="10"/>"""
_DIALOGS = (
    ("piece", "upper", {"name": "союзка", "quantity": 2, "pair": "yes", "rotate": "none", "tilt": 3, "size": "38"}),
    ("piece", "half", {"name": "heel", "fold": "top", "grain": "bias", "scale": "110%", "grade": 1, "flip": "yes"}),
    ("piece", "tab", {"filler": "yes", "quantity": 2, "labels": "no", "match": "centre", "lock": "no"}),
    ("piece", "long", {"material": "calf"}),
    ("role", "eyelet", {"role": "hole"}),
    ("role", "slit", {"role": "slit"}),
    ("role", "grain", {"role": "grain"}),
    ("material", "hide", {"stock": "hide", "name": "calf one", "count": 2}),
    ("material", "flaw", {"stock": "flaw"}),
    ("material", "belly", {"stock": "zone", "grade": 1}),
)
_SIZES = "".join(
    f'<path data-raskroy-name="front" data-raskroy-size="{size}" d="M{x} 20h{side}v40h-30v40H{x}Z"/>'
    for size, x, side in (("S", 20, 80), ("M", 200, 90))
)


def run(folder, *arguments):
    done = raskroy(*arguments, cwd=folder)
    assert done.returncode in (0, 1) and "Traceback" not in done.stderr, done.stderr
    return done.stdout


def pin_drawings(folder, scratch):
    install("inkscape", scratch / "profile")
    inkscape, drawing = Inkscape(scratch / "profile", ""), scratch / "drawing.svg"
    drawing.write_text(_PAGE.format(_SHAPES), encoding="utf-8")
    for dialog, shape, fields in _DIALOGS:
        drawing.write_text(inkscape.script(dialog, drawing, shape, **fields).stdout, encoding="utf-8")
    shutil.copy(drawing, folder / "settings.svg")
    nested = inkscape.script("nest", drawing, "upper", "half", work=0.05, threads=1)
    assert nested.stdout, nested.stderr
    (folder / "nested_drawing.svg").write_text(nested.stdout, encoding="utf-8")


def pin_files(folder):
    run(folder, "nest", "settings.svg", *QUICK, "-o", "marker.svg", "-o", "layout.json", "--remnants", "remnants.svg")
    run(folder, "export", "nested_drawing.svg", "-o", "nested_drawing.json")
    for name in ("settings", "remnants"):
        (folder / f"{name}.json").write_text(run(folder, "pieces", f"{name}.svg", "--json"), encoding="utf-8")
    (folder / "sizes.svg").write_text(_PAGE.format(_SIZES), encoding="utf-8")
    (folder / "order.csv").write_text("size,quantity\nS,4\nM,2\n", encoding="utf-8")
    run(folder, "plan", *PLAN)
    (folder / "plan/plan.pdf").unlink()  # Large, and never read back.
    (folder / "machines").mkdir()
    for name in ("ark1500", "astm", "drag-knife", "gerber", "plotter", "tangential-knife"):
        (folder / "machines" / f"{name}.toml").write_text(run(folder, "machine", "list", name), encoding="utf-8")
    run(folder, "machine", "inspect", "plan/marker-01.plt", "-o", "machines/drafted.toml")


def main():
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=ROOT, text=True).strip()
    (folder := HERE / commit).mkdir()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        pin_drawings(folder, scratch)
        pin_files(folder)
        with freecad(scratch) as host:
            host.call("released", "save", str(folder / "settings.svg"), str(folder / "document.FCStd"))
        (folder / "surface.txt").write_text("\n".join(surface(scratch, folder / "settings.svg")) + "\n", "utf-8")


if __name__ == "__main__":
    main()
