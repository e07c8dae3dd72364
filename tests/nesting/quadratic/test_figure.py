import pytest
from lxml import etree

from nest_core import InputError
from nest_core.api import write_stages
from nest_core.model import Piece
from nest_core.nesting import quadratic
from tests.nesting.quadratic.shapes import ELL, bare_job, block


def panels(path):
    return [(list(group.itertext()), len(group.findall("{*}path"))) for group in etree.parse(path).findall("{*}g")]


def test_each_stage_is_drawn_with_its_utilisation(tmp_path):
    job = bare_job(Piece("ell", ELL, quantity=2), width=60)
    write_stages(job, tmp_path / "stages.svg")
    assert panels(tmp_path / "stages.svg") == [
        (["The pattern", "Concave pieces are orange", "×2"], 1),
        (["1a. Rectangles in columns", "46.7 %, 200.0 mm, kept"], 3),
        (["1b. Least perimeter", "46.7 %, 200.0 mm"], 3),
        (["2. Pieces in their rectangles", "46.7 %, 200.0 mm"], 5),
        (["3. Poses alternate", "46.7 %, 200.0 mm, 1 turned (red)", "+1", "-1"], 3),
        (["4. Compacted", f"{quadratic.nest(job).utilisation * 100:.1f} %, 120.0 mm"], 3),
    ]


def test_each_material_has_its_own_stages_even_where_nothing_fits(tmp_path):
    job = bare_job(block("a", 20, 20, material="<кожа>"), block("b", 20, 200, material="felt"))
    write_stages(job, tmp_path / "stages.svg")
    assert [text.text for text in etree.parse(tmp_path / "stages.svg").findall("{*}text")] == ["<кожа>", "felt"]
    assert panels(tmp_path / "stages.svg")[-1] == (["4. Compacted", "0.0 %, unplaced: 1"], 0)


def test_the_figure_is_only_svg(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.svg"):
        write_stages(bare_job(block("a", 20, 20)), tmp_path / "stages.png")
