"""The workbench in FreeCAD's real window, on an X server of our own."""

import re

import pytest

from tests.hosts import tiled_pdf
from tests.hosts.freecad.host import freecad, names_in
from tests.hosts.support import need


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    need("hp2xx")
    with freecad(tmp_path_factory.mktemp("freecad"), window=True) as host:
        yield host


@pytest.mark.parametrize("name", names_in("panels"))
def test_panels(host, name):
    host.call("panels", name)


def test_a_tiled_layered_pdf_is_imported_in_the_chosen_size(host, tmp_path):
    areas, first_said = host.call("panels", "import_a_pdf", str(tiled_pdf.write(tmp_path / "boot.pdf")), "M")
    assert areas == pytest.approx(tiled_pdf.areas("M"), rel=0.001)
    assert "Imported size: S, out of S, M." in first_said and "--" not in first_said


def test_a_russian_freecad_gets_russian_panels(tmp_path):
    with freecad(tmp_path, window=True, language="Russian") as host:
        texts = host.call("panels", "texts_of_the_panels")
    assert len(texts) > 50
    assert [text for text in texts if re.search("[a-z]{4}", text) and not re.search("[а-я]", text)] == []
