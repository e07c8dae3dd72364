import contextlib
import io
import random
import re
from contextlib import nullcontext

import ezdxf
import pytest

from nest_core.api import read_pattern
from nest_core.errors import InputError
from nest_core.formats.dxf import census, document
from nest_core.options import Options
from tests.formats.dxf.garments import FRONT, garment, line, piece, polyline, record, text

OUTLINE = tuple((x + 0.5, y + 0.25) for x, y in FRONT)
FILE = garment(piece(outline=OUTLINE))


@pytest.fixture
def read(tmp_path):
    def run(content):
        (tmp_path / "a.dxf").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_pattern(tmp_path / "a.dxf", Options())

    return run


def as_text(doc):
    doc.write(stream := io.StringIO())
    return stream.getvalue()


FORMS = {
    "byte-order mark": FILE.encode("utf-8-sig"),
    "utf-16": FILE.encode("utf-16"),
    "windows": FILE.replace("\n", "\r\n") + "\x1a",
    "old mac": FILE.replace("\n", "\r"),
    "padded": "\n" + FILE.replace("\n", "  \n") + "\n\n",
    "no last newline": FILE.rstrip(),
    "no EOF": FILE.removesuffix("  0\nEOF\n"),
    "decimal commas": re.sub(r"(\d)\.(\d)", r"\1,\2", FILE),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_file(form, read):
    assert [(one.key, one.outline) for one in read(FORMS[form]).pieces] == [(("front", "M"), OUTLINE)]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Перед", "cp1251"),
        ("СПИНКА", "cp1251"),
        ("спинка", "cp1251"),
        ("前身片", "gbk"),
        ("罗纹领", "gbk"),
        ("앞판", "cp949"),
        ("카라", "cp949"),
        ("주머니 입술", "cp949"),
        ("前片", "gbk"),
        ("袖子", "big5"),
        ("ポケット", "cp932"),
        ("Rücken", "utf-8"),
        ("Thân trước", "utf-8"),
        ("後片", "big5"),
        ("領座", "big5"),
        ("前身頃", "cp932"),
        ("Ärmel", "cp1252"),
        ("Rückenteil größer", "cp1252"),
        ("えり", "cp932"),
        ("Рукав", "utf-8"),
    ],
)
def test_names_in_an_unstated_code_page(name, encoding, read):
    assert read(garment(piece(name)).encode(encoding)).pieces[0].name == name


@pytest.mark.parametrize("header", [None, "", "9\n$INSUNITS\n70\n4\n", "9\n$ACADVER\n1\nAC1009\n"])
@pytest.mark.parametrize("markers", [("100\nAcDbEntity\n", "100\nAcDbPolyline\n"), ("", "")], ids=["whole", "bare"])
def test_a_newer_polyline_stays_closed_whatever_version_the_file_states(header, markers, read):
    def closed(points):
        vertices = "".join(f"10\n{x}\n20\n{y}\n" for x, y in points)
        return f"0\nLWPOLYLINE\n{markers[0]}8\n0\n{markers[1]}90\n{len(points)}\n70\n1\n{vertices}"

    head = "" if header is None else f"0\nSECTION\n2\nHEADER\n{header}0\nENDSEC\n"
    body = closed(FRONT) + closed([(40, 100), (60, 100), (60, 140), (40, 140)])
    (front,) = read(f"{head}0\nSECTION\n2\nENTITIES\n{body}0\nENDSEC\n0\nEOF\n").pieces
    assert (len(front.outline), len(front.holes)) == (6, 1)


def test_unicode_escapes(read):
    assert read(garment(piece("\\U+0420\\U+0443\\U+043A"))).pieces[0].name == "Рук"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"<svg/>\n<g/>\n", "not a DXF"),
        (b"AC1027\0\0\0\0\0", "DWG"),
        (b"AutoCAD Binary DXF\r\n\x1a\0\0", "damaged"),
        (FILE[: FILE.index("ENTITIES")], "stops short"),
        (FILE.replace("80.5", "8O.5"), r'line \d+: "8O.5"'),
        (FILE.replace("80.5", "nan"), "should be a number"),
        (FILE.replace("80.5", "1e300"), "1000 km"),
        (garment(style=()), "no closed outline"),
    ],
    ids=lambda value: "file" if len(value) > 30 else None,
)
def test_bad_files(content, message, read):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("levels", "copies", "message"), [(30, 2, "once its blocks are expanded"), (150, 1, "100 blocks deep")]
)
def test_block_bombs(levels, copies, message, read):
    doc = ezdxf.new(units=4)
    doc.blocks.new("b0").add_circle((0, 0), 5)
    for level in range(1, levels):
        block = doc.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(f"b{level - 1}", (1, 0))
    doc.modelspace().add_blockref(f"b{levels - 1}", (0, 0))
    with pytest.raises(InputError, match=message):
        read(as_text(doc))


def test_a_block_that_holds_itself(read):
    with pytest.raises(InputError, match="holds itself"):
        read(garment(piece("front", "M", record("INSERT", 1, (0, 0), c2="front_M"))))


def test_references_without_a_name_or_a_place(read):
    nameless = FILE.replace("ENTITIES\n", "ENTITIES\n" + record("INSERT", 1, (0, 0)))
    assert "no piece's block (1)" in read(nameless).warnings[0]
    placeless = FILE.replace(record("INSERT", 1, (0, 0)), record("INSERT", 1))
    assert read(placeless).pieces[0].outline == OUTLINE


def test_an_absurd_hatch_is_refused_not_flattened_for_ever(read):
    doc = ezdxf.new(units=4)
    doc.modelspace().add_hatch().paths.add_edge_path().add_arc((0, 0), 1e30)
    with pytest.raises(InputError, match="1000 km"):
        read(as_text(doc))


def test_too_many_entities(read, monkeypatch):
    monkeypatch.setattr(census, "MAX_RECORDS", 10)
    with pytest.raises(InputError, match="more than 10 entities"):
        read(FILE)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(("references", "is_refused"), [(8, False), (9, True)])
def test_too_many_entities_are_refused_before_loading(tmp_path, monkeypatch, form, references, is_refused):
    doc = ezdxf.new("R2000", units=4)
    for name, count in (("tab", 10), ("unused", 500)):
        block = doc.blocks.new(name)
        for number in range(count):
            block.add_circle((30 * number, 0), 10)
    for number in range(references):
        doc.modelspace().add_blockref("tab", (0, 30 * number))
    doc.saveas(tmp_path / "a.dxf", fmt=form)
    monkeypatch.setattr(census, "MAX_ELEMENTS", 88)
    with pytest.raises(InputError, match="more than 88 entities") if is_refused else nullcontext():
        assert len(document.load_document(tmp_path / "a.dxf").drawing.modelspace()) == references


def fuzz_seeds():
    doc = ezdxf.new("R2000", units=4)
    block = doc.blocks.new("tab")
    block.add_lwpolyline([(0, 0, 0), (30, 0, 1), (30, 10, 0), (0, 10, 0)], format="xyb", close=True)
    block.add_text("tab", height=3)
    space = doc.modelspace()
    space.add_blockref("tab", (100, 0), {"rotation": 10, "xscale": 2}).grid((2, 1), (30, 0))
    space.add_ellipse((0, 0), (30, 0), 0.5)
    space.add_open_spline([(0, 50), (40, 50), (40, 90), (0, 50)])
    space.add_arc((0, 0), 5, 10, 200, dxfattribs={"extrusion": (0, 0, -1), "color": 1})
    space.add_mtext("a\\Pb", {"attachment_point": 5})
    space.add_hatch().paths.add_edge_path().add_arc((200, 0), 9)
    inner = [line(6, (0, 0), (0, 9)), line(7, (9, 9), (9, 90)), record("POINT", 4, (200, 150), c30=5, c39=2, c50=180)]
    inner += [polyline(11, [(9, 9), (30, 9), (30, 30)], True), record("POINT", 13, (9, 50)), text("Quantity: 2")]
    return as_text(doc), garment(piece("front", "M", *inner, line(9, (1, 1), (5, 5))), piece("front", "L"))


def mutated(seed, rng):
    lines = seed.split("\n")
    start = lines.index("BLOCKS")
    end = lines.index("OBJECTS") if "OBJECTS" in lines else len(lines) - 3
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(start + 2, end - 8, 2)
        choice = rng.random()
        if choice < 0.6:
            lines[at] = rng.choice(
                ["0", "-1", "1", "200", "1e-300", "1e8", "32000", "", lines[rng.randrange(start, end - 8, 2)]]
            )
        elif choice < 0.8:
            del lines[at - 1 : at + 1]
        else:
            lines[at - 1] = lines[rng.randrange(start + 1, end - 8, 2)]
    return "\n".join(lines)


def test_damaged_files_give_pieces_or_a_clear_error(read):
    rng, read_whole = random.Random(3), 0
    for seed in fuzz_seeds():
        for _ in range(30):
            with contextlib.suppress(InputError):
                assert all(one.area > 0 for one in read(mutated(seed, rng)).pieces)
                read_whole += 1
    assert read_whole > 15
