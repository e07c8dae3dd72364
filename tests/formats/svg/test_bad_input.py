"""Damaged, hostile and oversized files are refused plainly."""

import gzip
import random

import pytest

from nest_core import limits
from nest_core.errors import InputError
from tests.formats.svg import fuzzing
from tests.formats.svg.drawings import circle, lines, path, read, read_file, rect, said, sizes, svg, text

BOX = rect(0, 0, 50, 20)
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
CLONES = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(9))

REFUSED = {
    "empty": ("", "is empty"),
    "cut short": (svg(BOX)[:-20], "damaged or is not an SVG file"),
    "binary": (b"\x89PNG\r\n\x1a\n\xff", "not text"),
    "html": ("<html><body/></html>", "not an SVG drawing"),
    "cut-short archive": (gzip.compress(svg(BOX).encode())[:-30], "damaged compressed"),
    "undeclared code page": (svg(BOX + text(1, 9, "Верх")).encode("cp1251"), "UTF-8"),
    "unknown encoding": ('<?xml version="1.0" encoding="rot13"?>' + svg(BOX), "encoding rot13"),
    "nothing drawn": (svg(""), "no closed outline"),
    "only a line": (svg(lines("0 0L50 50")), r"open lines: 1, at \(0, 1000\)"),
    "no area": (svg(path("M0 0H50H20z")), "no closed outline"),
    "bad path": (svg(BOX + path("M0 0H50V50L7z", 'id="heel"')), '"heel" has a value that cannot be read: "L7"'),
    "bad number": (svg(path("M0 0H1e999V9z")), "cannot be read"),
    "far away": (svg(path("M0 0H1e30V9z")), "cannot be read"),
    "text far away": (svg(BOX + text("1e308", 9, "10 mm")), "cannot be read"),
    "negative width": (svg(rect(0, 0, -5, 9)), "width=-5"),
    "decimal comma": (svg(rect(0, 0, "5,5", 9)), '"5,5"'),
    "bad transform": (svg(rect(0, 0, 9, 9, 'transform="scale(1 2 3)"')), "scale"),
    "bad page": (svg(BOX, 'width="9 cubits" height="9mm" viewBox="0 0 9 9"'), "cubits"),
    "empty viewBox": (svg(BOX, 'viewBox="0 0 0 0"'), "0 0 0 0"),
    "bad role": (svg(rect(0, 0, 9, 9, 'data-raskroy-role="hoel"')), '"hoel" is not a role'),
    "open hide": (svg(path("M0 0H90V90", 'data-raskroy-stock="hide"')), "not closed"),
    "nested entities": (svg(text(0, 0, "&e9;"), head=f'<!DOCTYPE svg [<!ENTITY e0 "ha">{LAUGHS}]>'), "entities"),
    "outside entity": (svg(text(0, 0, "&x;"), head='<!DOCTYPE svg [<!ENTITY x SYSTEM "other.txt">]>'), "entities"),
    "clone of itself": (svg(f'<g id="a">{BOX}<use href="#a"/></g>'), "a clone of itself"),
    "a billion clones": (svg(f'<g id="g0">{BOX}</g>{CLONES}'), "elements, counting clones"),
    "a billion clones in a clip": (
        svg(f'<defs><g id="g0">{BOX}</g>{CLONES}</defs><clipPath id="c"><use href="#g9"/></clipPath>').replace(
            "</svg>", rect(0, 0, 9, 9, 'clip-path="url(#c)"') + "</svg>"
        ),
        "elements, counting clones",
    ),
    "deep groups": (svg("<g>" * 1500 + BOX + "</g>" * 1500), "100 deep"),
    "a heap of squares": (svg("".join(rect(-n, -n, 2 * n, 2 * n) for n in range(1, 1100))), "too many lines"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused(tmp_path, case):
    content, cause = REFUSED[case]
    with pytest.raises(InputError, match=cause) as refusal:
        read_file(tmp_path, content)
    assert "pattern.svg" in str(refusal.value)


@pytest.mark.parametrize(("limit", "cause"), [("MAX_VERTICES", "40 points"), ("MAX_PIECES", "40 pieces")])
def test_limits(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 40)
    with pytest.raises(InputError, match=f"more than {cause}"):
        read(tmp_path, "".join(circle(30 * n, 0, 9) for n in range(41)))


def test_an_archive_is_unpacked_no_further_than_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("nest_core.formats.svg.xml.MAX_INPUT_BYTES", 1_000_000)
    with pytest.raises(InputError, match="larger than 1 MB"):
        read_file(tmp_path, gzip.compress(svg(" " * 1_000_000).encode()))


def test_no_other_file_is_opened(tmp_path):
    (tmp_path / "hide.dtd").write_text('<!ATTLIST rect display CDATA "none"> not even a DTD')
    (tmp_path / "other.svg").write_text(svg(rect(0, 0, 99, 99, 'id="a"')))
    head = f'<!DOCTYPE svg SYSTEM "{(tmp_path / "hide.dtd").as_uri()}">'
    pattern = read_file(tmp_path, svg(BOX + '<use href="other.svg#a"/>', head=head))
    assert sizes(pattern) == [(50, 20)]
    assert "other.svg#a" in said(pattern)


def test_an_entity_in_a_text_is_not_expanded(tmp_path):
    pattern = read_file(tmp_path, svg(BOX + text(1, 9, "toe&x;"), head='<!DOCTYPE svg [<!ENTITY x "more">]>'))
    assert pattern.pieces[0].name == "toe"
    assert "more" not in pattern.pieces[0].artwork[0].svg


@pytest.mark.parametrize("make", [fuzzing.damaged, fuzzing.scribble])
def test_fuzzed_drawings_are_read_soundly_or_refused(tmp_path, make):
    outcomes = {fuzzing.check(tmp_path, make(random.Random(seed))) for seed in range(40)}
    assert outcomes == {True, False}


@pytest.mark.parametrize("selector", ["rect:nth-child(2n+)", "rect:nth-child(+)", "rect >", "rect:unknown"])
def test_a_rule_with_a_faulty_selector_is_dropped(tmp_path, selector):
    assert sizes(read(tmp_path, f"<style>{selector} {{ display: none }}</style>{BOX}")) == [(50, 20)]


def test_a_style_with_a_control_character_is_dropped(tmp_path):
    assert sizes(read(tmp_path, rect(0, 0, 50, 20, r'style="fill:#\3 a"'))) == [(50, 20)]
