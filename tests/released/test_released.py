"""The two promises: what a release offered is still there, and what it stored opens whole."""

import json
import shutil
import tomllib

import pytest

import nest_core
from nest_core.cutting import load_machine
from tests.hosts.freecad.host import freecad
from tests.released.pin import HERE, PLAN, run
from tests.released.surface import QUICK, surface
from tests.support import public_file

RELEASES = sorted(path.parent.name for path in HERE.glob("*/surface.txt"))
WORDING = ("warnings", "notes", "reason", "left_out")


@pytest.fixture(params=RELEASES)
def folder(request, tmp_path):
    return shutil.copytree(HERE / request.param, tmp_path / "released")


def stored(folder, name):
    return json.loads((folder / name).read_bytes())


def assert_holds(new, old, place="", skipping=WORDING):
    """Every value of the old record is in the new one, which may have more keys."""
    if isinstance(old, dict):
        for key in old.keys() - {"format", *skipping}:
            assert key in new, f"{place}.{key} is gone"
            assert_holds(new[key], old[key], f"{place}.{key}", skipping)
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{place}[{index}]", skipping)
    else:
        assert new == (pytest.approx(old, abs=1e-5) if isinstance(old, float) else old), place


def test_names_arguments_flags_keys_and_extension_ids_are_all_still_there(folder, tmp_path):
    today = set(surface(tmp_path, folder / "settings.svg"))
    released = (folder / "surface.txt").read_text(encoding="utf-8").splitlines()
    assert [fact for fact in released if fact not in today] == []


def test_each_flag_of_nest_is_still_a_keyword_of_the_library(folder):
    lines = (folder / "surface.txt").read_text(encoding="utf-8").splitlines()
    flags = {line.split()[2] for line in lines if line.startswith("raskroy nest --")}
    keywords = {flag[2:].replace("-", "_"): None for flag in flags - {"--output", "--stages", "--events"}}
    assert nest_core.read(folder / "sizes.svg", **keywords) == nest_core.read(folder / "sizes.svg")


@pytest.mark.parametrize(
    ("name", "record"),
    [
        ("marker.svg", "layout.json"),
        ("layout.json", "layout.json"),
        ("nested_drawing.svg", "nested_drawing.json"),
        ("plan/marker-01.svg", "plan/marker-01.json"),
    ],
)
def test_a_marker_opens_whole(folder, name, record):
    report = json.loads(run(folder, "export", name, "-o", "again.json", "--json"))
    assert (report["ok"], report["warnings"]) == (True, [])
    # A marker holds the artwork as it drew it, which is not the text of the layout's.
    skipping = WORDING if name.endswith(".json") else (*WORDING, "artwork")
    assert_holds(stored(folder, "again.json"), stored(folder, record), skipping=skipping)


@pytest.mark.parametrize("name", ["settings", "remnants"])
def test_settings_and_remnants_read_as_they_did(folder, name):
    assert_holds(json.loads(run(folder, "pieces", f"{name}.svg", "--json")), stored(folder, f"{name}.json"))


def test_stored_settings_give_the_job_that_they_gave(folder):
    # The release gave this grain to a piece with no grain line, where it now follows the other pieces.
    run(folder, "nest", "settings.svg", "--grain=horizontal", *QUICK, "-o", "again.json")
    again, released = stored(folder, "again.json"), stored(folder, "layout.json")
    for part in ("rules", "stock", "pieces"):
        assert_holds(again[part], released[part], part, skipping=("laid", "artwork"))


def test_remnants_serve_as_stock(folder):
    job = nest_core.read(folder / "sizes.svg", stock=folder / "remnants.svg")
    found = [(one.name, one.count, len(one.zones)) for one in job.stock]
    assert found == [(one["name"], one["count"], len(one["zones"])) for one in stored(folder, "remnants.json")["stock"]]


def test_a_plan_goes_on_from_its_folder(folder):
    released = stored(folder, "plan/plan.json")
    finished = sum(len(path.read_text(encoding="ascii").split("\n")) - 1 for path in folder.glob("plan/candidates/*"))
    assert f"Went on from {finished} finished" in run(folder, "plan", *PLAN)
    assert_holds(stored(folder, "plan/plan.json")["lays"], released["lays"])


def test_machine_profiles_keep_every_value(folder):
    def assert_loaded(loaded, table):
        for key, value in table.items():
            if key == "tools":
                assert {role: loaded.tools.get(role, False) for role in value} == value
            elif isinstance(value, dict):
                assert_loaded(getattr(loaded, key), value)
            elif key != "format":
                assert getattr(loaded, key) == (tuple(value) if isinstance(value, list) else value), key

    profiles = sorted(folder.glob("machines/*.toml"))
    assert profiles
    for path in profiles:
        assert_loaded(load_machine(str(path)), tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    with freecad(tmp_path_factory.mktemp("freecadcmd")) as host:
        yield host


def test_a_freecad_document_opens_whole(host, folder):
    path = str(folder / "document.FCStd")
    assert host.call("released", "marker_in", path) == [[], 4, 4]
    options, from_sketch, from_pattern = host.call("released", "nested_again", path)
    assert options == {"width": "420", "gap": "3"}
    (boot,) = from_sketch["pieces"]
    assert (boot["quantity"], boot["mirrored"], boot["rotation"], len(boot["features"])) == (4, 2, "none", 1)
    rules = ("name", "size", "material", "quantity", "mirrored", "rotation", "tilt", "flip", "grade", "filler")
    found, released = (
        sorted([piece[rule] for rule in rules] for piece in layout["pieces"])
        for layout in (from_pattern, stored(folder, "layout.json"))
    )
    assert found == released


def test_a_marker_saved_from_freecad_s_window_opens_whole(host):
    faults, copies, placements = host.call(
        "released", "marker_in", str(public_file("../released/08f1c90/freecad_marker.FCStd"))
    )
    assert faults == [] and copies == placements > 0


def test_a_marker_saved_from_inkscape_s_window_opens_whole(tmp_path):
    path = public_file("../released/08f1c90/inkscape_marker.svg")
    report = json.loads(run(tmp_path, "export", path, "-o", "again.json", "--json"))
    assert (report["ok"], report["warnings"]) == (True, [])
    layout = stored(tmp_path, "again.json")
    assert sum(len(sheet["placements"]) for sheet in layout["sheets"]) == sum(one["laid"] for one in layout["pieces"])
