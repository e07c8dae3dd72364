import json

import pytest
from lxml import etree

from tests.formats.svg.drawings import circle, lines, rect, svg, text
from tests.support import raskroy


@pytest.fixture
def drawing(tmp_path):
    strap = rect(0, 0, 200, 30) + circle(15, 15, 2) + text(50, 20, "Strap &lt;b&gt; x2")
    file = tmp_path / "ремень.svg"
    file.write_text(svg(strap + f'<g transform="translate(0 50)">{strap}</g>' + lines("0 200L90 250")), "utf-8")
    return file


def test_the_table_and_the_picture(drawing, tmp_path):
    done = raskroy("pieces", drawing, "-o", tmp_path / "read.svg")
    assert done.returncode == 0
    assert " ".join(done.stdout.splitlines()[2].split()) == "Strap <b> 2 2 200.0 30.0 hole 1, label 1"
    assert "open lines: 1, at (0, 800) mm" in done.stderr
    words = {element.text for element in etree.parse(tmp_path / "read.svg").iter("{*}text")}
    assert {"Strap <b>: 200.0 × 30.0", "hole: cut out", "left out"} <= words


def test_json(drawing):
    done = raskroy("pieces", drawing, "--json")
    record = json.loads(done.stdout)
    first = record["pieces"][0]
    assert (first["name"], first["size"], first["quantity"], len(first["holes"])) == ("Strap <b>", "", 2, 1)
    assert first["outline"] == [[0, 1000], [200, 1000], [200, 970], [0, 970]]
    assert len(record["warnings"]) == 1 + len(record["questions"]) == 2
    assert not done.stderr


def test_the_input_is_never_overwritten(drawing):
    before = drawing.read_bytes()
    assert raskroy("pieces", drawing, "-o", drawing).returncode == 2
    assert drawing.read_bytes() == before


def test_bad_input_leaves_no_picture(tmp_path):
    (tmp_path / "open.svg").write_text(svg(lines("0 0H90V90")))
    done = raskroy("pieces", tmp_path / "open.svg", "-o", tmp_path / "read.svg")
    assert (done.returncode, done.stdout) == (2, "")
    assert "no closed outline" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "read.svg").exists()
