import json
import os
from dataclasses import replace

import pytest
import shapely

import nest_core
from nest_core import CheckError, InputError
from nest_core.files import write_whole
from nest_core.marker.summary import cost, summary_lines
from nest_core.options import Options
from tests.markers import at, drawn_layout, rich_layout, written


def test_json_keeps_the_contract(tmp_path):
    record = json.loads(written(drawn_layout(tmp_path), tmp_path / "layout.json").read_bytes())
    (sheet,) = record["sheets"]
    assert (record["format"], record["units"], record["unplaced"]) == (1, "mm", [])
    assert (sheet["stock"], sheet["length"]) == ("roll", pytest.approx(405))
    flag = sheet["placements"][2]
    assert (flag["piece"], flag["rotation"], flag["mirrored"]) == ("flag", 180, False)
    assert [flag["x"] - 20, flag["y"] - 130] in [pytest.approx(point) for point in flag["outline"]]
    area = sum(shapely.Polygon(one["outline"], one["holes"]).area for one in sheet["placements"])
    assert record["utilisation"] == pytest.approx(area / (400 * 405))


def test_a_broken_layout_is_never_written(tmp_path):
    layout = drawn_layout(tmp_path)
    first, strap, *rest = layout.sheets[0].placements
    sheet = replace(layout.sheets[0], placements=(first, at(strap.piece, 60, 80), *rest))
    with pytest.raises(CheckError, match=r"flag overlaps strap. See x \d+, y 85 mm"):
        nest_core.write(replace(layout, sheets=(sheet,)), tmp_path / "marker.svg")
    assert [path.name for path in tmp_path.iterdir()] == ["pattern.svg"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("marker.png", {}, "end its name with"),
        ("pattern.svg", {}, "never overwritten"),
        ("missing/marker.svg", {}, "folder does not exist"),
        ("marker.plt", {"machine": "none"}, "none"),
        ("marker.svg", {"remnants": "marker.svg"}, "would both be"),
    ],
)
def test_one_bad_target_leaves_no_file(tmp_path, monkeypatch, name, options, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        nest_core.write(drawn_layout(tmp_path, sheet="500x400"), [tmp_path / "fine.json", tmp_path / name], **options)
    assert [path.name for path in tmp_path.iterdir()] == ["pattern.svg"]


@pytest.mark.parametrize("suffix", [".svg", ".json", ".pdf"])
def test_the_same_layout_gives_the_same_bytes(tmp_path, suffix):
    first = written(rich_layout(), tmp_path / f"marker{suffix}").read_bytes()
    assert written(rich_layout(), tmp_path / f"marker{suffix}").read_bytes() == first


def test_the_summary_gives_the_yield_of_each_sheet_and_the_grain():
    lines = summary_lines(rich_layout(), Options())
    assert (
        lines[3]
        == f'3. Sheet 420x297, material "board": yield {200 * 120 / 420 / 2.97:.1f} %, length used 210 mm, pieces: 1'
    )
    assert lines[1].startswith('1. Hide "calf 7", material "calf": yield 15.2 % of 0.153 m²')
    assert any(line.startswith("Grain:") and "horizontal" in line for line in lines)
    assert lines[-1] == "Not placed: card × 1. The stock ran out."
    assert not any("Cost" in line for line in lines)


def test_the_grain_is_said_once(tmp_path):
    layout = drawn_layout(tmp_path, grain="vertical", rotate="90")
    assert ["vertical" in line for line in summary_lines(layout, Options()) if line.startswith("Grain")] == [True]


def test_cost_goes_by_the_metre_the_sheet_and_the_square_metre():
    layout = rich_layout()
    hide = shapely.Polygon(layout.sheets[0].stock.outline, layout.sheets[0].stock.holes).area / 1e6
    costs = [cost(replace(layout, sheets=(sheet,)), Options(price=200)) for sheet in layout.sheets]
    assert costs == pytest.approx([200 * hide, 200 * 0.45, 200])


def test_a_draft_that_a_killed_run_left_is_cleared(tmp_path):
    old, new, foreign = (tmp_path / f".raskroy-{name}.part" for name in ("a" * 32, "b" * 32, "notes"))
    for path in (old, new, foreign):
        path.write_text("half")
    for path in (old, foreign):
        os.utime(path, (1e9, 1e9))
    write_whole({tmp_path / "marker.svg": b"whole"})
    assert set(tmp_path.iterdir()) == {new, foreign, tmp_path / "marker.svg"}
