"""Damaged, hostile and oversized files are refused plainly, and within bounded memory."""

import random
import sys
import zlib

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from nest_core import limits
from nest_core.errors import InputError
from tests.formats.pdf.sheets import Tiling, extents, pattern, raw, read, tiled
from tests.support import raskroy

BOX = "20 20 100 50 re S"
MEMORY_CAP = 1500 * 2**20


def form(pdf, content):
    return pdf.make_stream(content.encode(), Subtype=Name.Form, BBox=[0, 0, 600, 600])


def form_in_itself(pdf):
    own = form(pdf, f"{BOX} /A Do")
    own.Resources = {"/XObject": {"/A": own}}
    return {"XObject": {"/A": own}}


def a_billion_forms(content):
    def resources(pdf):
        inner = form(pdf, content)
        for _ in range(9):
            outer = form(pdf, "/A Do " * 10)
            outer.Resources, inner = {"/XObject": {"/A": inner}}, outer
        return {"XObject": {"/A": inner}}

    return resources


def with_stream(path, data, filters):
    with pikepdf.open(raw(path, BOX), allow_overwriting_input=True) as pdf:
        pdf.pages[0].Contents.write(data, filter=filters)
        pdf.save(path, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)


def bomb(path):
    packer = zlib.compressobj(1)
    data = b"".join(packer.compress(bytes(2**24)) for _ in range(128)) + packer.flush()
    with_stream(path, zlib.compress(data), [Name.FlateDecode] * 2)


def half_a_stream(path):
    """It breaks off just after a whole command."""
    packer = zlib.compressobj()
    with_stream(path, packer.compress(f"q {BOX} Q".encode()) + packer.flush(zlib.Z_SYNC_FLUSH), Name.FlateDecode)


def many_pages(path):
    with pikepdf.new() as pdf:
        page = Dictionary(Type=Name.Page, MediaBox=[0, 0, 99, 99], Parent=pdf.Root.Pages)
        pdf.Root.Pages.Kids = [pdf.make_indirect(Dictionary(page)) for _ in range(limits.MAX_PAGES + 1)]
        pdf.Root.Pages.Count = limits.MAX_PAGES + 1
        pdf.save(path)


def huge_picture(pdf):
    picture = pdf.make_stream(b"", Subtype=Name.Image, Width=60_000, Height=60_000, BitsPerComponent=1)
    return {"XObject": {"/A": picture}}


REFUSED = {
    "empty": (lambda path: path.write_bytes(b""), "is empty"),
    "a web page": (lambda path: path.write_text("<html>Please sign in</html>"), "is not a PDF"),
    "old Illustrator": (lambda path: path.write_text("%!PS-Adobe-3.0\n"), "is PostScript"),
    "cut short": (lambda path: path.write_bytes(raw(path, BOX).read_bytes()[:-200]), "its end is missing"),
    "half a stream": (half_a_stream, "is damaged"),
    "lost form": (lambda path: raw(path, f"{BOX} /A Do"), "is damaged"),
    "lost operand": (lambda path: raw(path, f"{BOX} 5 5 m 7 l S"), "is damaged"),
    "far away": (lambda path: raw(path, "0 0 m 99999999999999.0 5 l 5 90 l s"), "is damaged"),
    "nothing drawn": (lambda path: raw(path, ""), "no closed outline"),
    "form in itself": (lambda path: raw(path, "/A Do", resources=form_in_itself), "contains itself"),
    "a billion forms": (lambda path: raw(path, "/A Do", resources=a_billion_forms(BOX)), "too many points"),
    "a billion empty forms": (lambda path: raw(path, "/A Do", resources=a_billion_forms("")), "no closed outline"),
    "unpacks to 2 GB": (bomb, "unpacks to more than 64 MB"),
    "too many pages": (many_pages, f"more than {limits.MAX_PAGES} pages"),
    "too many points": (lambda path: raw(path, "0 0 m " + "1 1 l 2 1 l " * 1_100_000 + "S"), "too many points"),
    "huge picture": (lambda path: raw(path, "600 0 0 600 0 0 cm /A Do", resources=huge_picture), "megapixels"),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))


@pytest.mark.parametrize("case", REFUSED)
def test_refused_by_name_and_cause(tmp_path, case):
    make, cause = REFUSED[case]
    make(path := tmp_path / "bad.pdf")
    done = raskroy("pieces", path, preexec_fn=capped if sys.platform == "linux" else None)
    assert done.returncode == 2
    assert "bad.pdf" in done.stderr
    assert cause in done.stderr


def test_a_stream_that_lacks_only_its_checksum_is_read(tmp_path):
    with_stream(tmp_path / "p.pdf", zlib.compress(b"0 0 720 360 re S")[:-4], Name.FlateDecode)
    assert extents(read(tmp_path / "p.pdf")) == [(254, 127)]


def test_scripts_links_and_attachments_are_not_followed(tmp_path):
    (tmp_path / "beside.txt").write_text("200 200 90 90 re S")
    with pikepdf.open(raw(tmp_path / "p.pdf", BOX)) as pdf:
        pdf.Root.OpenAction = Dictionary(S=Name.JavaScript, JS="while (true) {}")
        pdf.attachments["more.pdf"] = pikepdf.AttachedFileSpec(
            pdf, raw(tmp_path / "more.pdf", "9 9 300 300 re S").read_bytes()
        )
        link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 99, 99], A=Dictionary(S=Name.GoToR, F="more.pdf"))
        pdf.pages[0].Annots = [link]
        pdf.pages[0].contents_add(pdf.make_stream(b"", F=str(tmp_path / "beside.txt")))
        pdf.save(tmp_path / "active.pdf")
    assert extents(read(tmp_path / "active.pdf")) == [(100, 50)]


def test_a_file_with_bytes_changed_is_read_or_refused_plainly(tmp_path):
    tiling = Tiling("whole", marks="frame labels")
    with pikepdf.open(tiled(tmp_path / "t.pdf", pattern(1, *tiling.sheet(2, 2)), tiling, 2, 2)) as pdf:
        pdf.save(tmp_path / "plain.pdf", compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.all)
    sound, rng, outcomes = (tmp_path / "plain.pdf").read_bytes(), random.Random(1), set()
    for _ in range(150):
        data = bytearray(sound)
        for _ in range(3):
            data[rng.randrange(len(data))] = rng.choice(b"0123456789 .-/[]<>()qQmlchWnR\x00\xff")
        (tmp_path / "bad.pdf").write_bytes(data)
        try:
            outcomes.add(bool(read(tmp_path / "bad.pdf").pieces))
        except InputError:
            outcomes.add(None)
    assert outcomes == {True, None}
