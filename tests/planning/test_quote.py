import csv
import json
import random

import pytest
from click.testing import CliRunner
from lxml import etree
from openpyxl import load_workbook

import nest_core
from nest_core import InputError, verify
from nest_core.cli import raskroy
from tests.window.drawings import box, drawing, shape

EXACT = {"gap": 0, "margin": 0, "method": "quadratic", "grain": "horizontal"}
FLAGS = [f"--{name}={value}" for name, value in EXACT.items()]


@pytest.fixture
def pattern(tmp_path):
    """Each garment has a body of its size, and the one pocket."""
    bodies = (
        box(size, 0, 4 * length, length, 90, size=size).replace("/>", ' data-raskroy-name="body"/>')
        for size, length in (("S", 100), ("L", 140))
    )
    return drawing(tmp_path, "".join(bodies) + box("pocket", 500, 0, 50, 40, material="=felt"))


def run(*arguments):
    return CliRunner().invoke(raskroy, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("seed", range(6))
def test_the_figures_are_those_of_arithmetic(tmp_path, seed):
    rng = random.Random(seed)
    length, loss, price, is_tube = rng.randint(120, 300), rng.randint(0, 50), rng.randint(1, 900), seed % 2
    path = drawing(tmp_path, box("body", 0, 0, length, 90))
    options = {"end_loss": loss, "price": price, "copies": 6, "spread": "tubular" if is_tube else None}
    quote = nest_core.quote(path, width=[300, "10cm", 200], **options, **EXACT)
    garments = 12 if is_tube else 6
    for across, row in enumerate(quote.rows, 1):
        each = (6 // across * length + loss) / garments
        assert (row.case.width, row.case.garments, verify(row.layout)) == (100 * across, garments, [])
        assert (row.length, row.length_each) == pytest.approx((6 // across * length, each), rel=1e-4)
        assert row.area_each == pytest.approx(each * 100 * across * (1 + is_tube), rel=1e-4)
        assert row.cost_each == pytest.approx(each * price / 1000, rel=1e-4)
    assert [row.case.width for row in quote.best] == [300]


def test_each_material_and_size_has_its_own_rows_and_price(pattern):
    prices = {"price": 10, "width_price": "200=30", "material_price": "=felt=4"}
    quote = nest_core.quote(
        pattern, width=[100, 200], material_width="=felt=45", each_size=True, copies=2, **prices, **EXACT
    )
    found = {(row.case.material, *row.case.sizes, row.case.width): row.cost_each for row in quote.rows}
    bodies = {("", "S", 100): 1.0, ("", "S", 200): 1.5, ("", "L", 100): 1.4, ("", "L", 200): 2.1}
    assert found == pytest.approx({**bodies, ("=felt", "S", 45): 0.2, ("=felt", "L", 45): 0.2}, rel=1e-3)
    assert quote.totals == pytest.approx({("S",): 1.2, ("L",): 1.6}, rel=1e-3)


@pytest.mark.parametrize(("size", "body", "pocket"), [((), 120, 50), (("S=3", "L=1"), 110, 50)])
def test_sizes_on_one_marker_give_their_average(pattern, size, body, pocket):
    quote = nest_core.quote(pattern, width=100, material_width="=felt=45", size=size, material_price="=felt=4", **EXACT)
    assert [row.length_each for row in quote.rows] == pytest.approx([body, pocket], rel=1e-3)
    assert list(quote.totals.values()) == [None]


def test_sheets_count_whole_and_folded_cloth_by_its_open_width(tmp_path):
    path = drawing(tmp_path, box("sole", 0, 0, 100, 50, quantity=2))
    (row,) = nest_core.quote(path, sheet="200x100", copies=3, price=9, **EXACT).rows
    assert (row.case.width, row.length_each, row.area_each, row.cost_each) == (None, None, 2 * 20_000 / 3, 6)
    (row,) = nest_core.quote(path, width=120, folded=True, copies=3, **{**EXACT, "method": "search", "work": 0.05}).rows
    assert (row.case.width, row.length_each, row.area_each) == pytest.approx((120, 100, 12_000), rel=1e-2)


def test_counted_stock_is_shared_among_as_many_pairs_as_it_holds(tmp_path):
    path = drawing(tmp_path, box("sole", 0, 0, 100, 50, quantity=2))
    (row,) = nest_core.quote(path, sheet="340x120:3", copies="max", price=9, grain="horizontal", work=0.3).rows
    assert (row.case.garments, row.cost_each) == (9, 3)


def test_the_command_gives_json_a_table_a_chart_and_spreadsheets_in_which_names_stay_text(pattern, tmp_path):
    files = [tmp_path / f"quote.{suffix}" for suffix in ("xlsx", "csv", "svg", "json")]
    arguments = "quote", pattern, "--size", "S", "--width", 60, "--width", 100, "--price", 10, *FLAGS
    done = run(*arguments, "--json", *(f"-o{file}" for file in files))
    record = json.loads(done.stdout)
    assert (done.exit_code, record["format"], record) == (1, 1, json.loads(files[3].read_bytes()))
    rows = [(row["material"], row["width"], row["length"] and round(row["length"])) for row in record["rows"]]
    assert rows == [("", 60, None), ("", 100, 100), ("=felt", 60, 50), ("=felt", 100, 50)]
    assert (record["rows"][0]["cost_each"], record["rows"][0]["unplaced"][0]["piece"]) == (None, "body")
    sheet = load_workbook(files[0]).active
    assert (sheet["A4"].value, sheet["A4"].data_type, sheet["J3"].value) == ("=felt", "s", 1)
    assert list(csv.reader(files[1].read_text("utf-8-sig").splitlines()))[3][:3] == ["'=felt", "S", "60"]
    bars = [float(one.get("width")) for one in etree.parse(files[2]).iterfind("{*}rect[@x]")]
    assert [bar / bars[1] for bar in bars] == pytest.approx([0, 1, 0.5, 0.5], rel=1e-3)
    assert "One garment costs 1.50" in run(*arguments).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"width": 0}, "--width must be more than 0"),
        ({"width": 200, "width_price": "300=5"}, '"300" is not among the widths'),
        ({"width_price": "5"}, "Write a width and its price"),
        ({"flaw": "10,10,5,5"}, "no flaws"),
        ({"spread": "face-to-face"}, "wrong hand: flap"),
        ({"width": list(range(200, 500))}, "needs 300 markers"),
        ({"output": "quote.doc"}, r"\.xlsx \.csv \.svg \.json"),
        ({"output": "pattern.svg"}, "never overwritten"),
    ],
)
def test_a_quote_that_would_mislead_is_refused(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    path = drawing(tmp_path, shape("flap", (0, 0), (120, 0), (90, 45), (0, 75)))
    with pytest.raises(InputError, match=message):
        nest_core.quote(path, **options, **EXACT)


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        (
            ["--width", 300, "--width=400"],
            "--width takes one value, but was given 300, 400. The last one, 400, is used.",
        ),
        (["--width", 300, "--width", "30cm", "--nap", "--nap", "--size", "S", "--size", "L"], ""),
    ],
)
def test_a_flag_given_two_values_is_warned_of(pattern, tmp_path, flags, warning):
    done = run("nest", pattern, *flags, *FLAGS, "-o", tmp_path / "marker.json")
    assert [line for line in done.stderr.splitlines() if "one value" in line] == [f"Warning: {warning}"] * bool(warning)
    assert done.exit_code == 0
