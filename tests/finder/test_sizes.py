"""Stacked sizes that the seeded mixtures of test_conventions.py do not draw."""

import pytest

from nest_core.errors import InputError
from nest_core.options import Options
from nest_core.rules.quantities import cuts_of
from tests.formats.svg.drawings import layer, lines, path, read, rect, size, text

COLOURS = "red", "green", "blue"


def back(step, more=""):
    return path(f"M100 {120 - 4 * step}L{260 + 10 * step} 100L{300 + 20 * step} {500 + 9 * step}H100z", more)


def by_size(pattern):
    return [(piece.size, size(piece)[0], len(piece.holes)) for piece in pattern.pieces]


def test_sizes_closed_only_by_a_common_fold_line(tmp_path):
    halves = (lines(f"100 {120 - 9 * at}L{300 + 20 * at} {100 - 9 * at}V{500 + 9 * at}H100") for at in range(3))
    body = "".join(layer(f"Gr. {36 + 2 * at}", half) for at, half in enumerate(halves)) + lines("100 90V530")
    assert by_size(read(tmp_path, body, size="all")) == [("36", 200, 0), ("38", 220, 0), ("40", 240, 0)]


@pytest.mark.parametrize("whole", [0, 2])
def test_sizes_drawn_only_where_they_differ_borrow_the_other_edges(tmp_path, whole):
    def side(at):
        edge = f"L{300 + 20 * at} 200V400L280 500"
        return path(f"M280 100{edge}" + "H100V100z" * (at == whole), f'stroke="{COLOURS[at]}"')

    legend = (lines(f"600 {100 + 12 * at}h30", more=f'stroke="{COLOURS[at]}"') for at in range(3))
    names = (text(635, 102 + 12 * at, name) for at, name in enumerate("SML"))
    pattern = read(tmp_path, "".join([*map(side, range(3)), *legend, *names]), size="all")
    assert by_size(pattern) == [("S", 200, 0), ("M", 220, 0), ("L", 240, 0)]


def test_sizes_told_by_the_colour_of_their_letters(tmp_path):
    body = (
        back(at, f'stroke="{one}"') + text(150, 200 + 20 * at, "SML"[at], f'fill="{one}"')
        for at, one in enumerate(COLOURS)
    )
    assert by_size(read(tmp_path, "".join(body), size="L")) == [("L", 240, 0)]


def test_one_size_is_read_and_asked_about_and_a_common_piece_comes_once(tmp_path):
    body = "".join(layer(name, back(at)) for at, name in enumerate("SML")) + rect(600, 100, 90, 50)
    pattern = read(tmp_path, body)
    assert by_size(pattern) == [("M", 220, 0), ("", 90, 0)] and [one.about for one in pattern.questions] == ["size"]
    assert sorted(piece.size for piece in read(tmp_path, body, size="S,L").pieces) == ["", "L", "S"]
    with pytest.raises(InputError, match=r"no size XL\. Its sizes are: S, M, L"):
        read(tmp_path, body, size="XL")


def test_crossing_outlines_with_no_names_are_not_all_cut(tmp_path):
    body = (
        path(f"M{100 + 6 * at} 100h{200 + 20 * at}l30 400H{100 + 6 * at}z", f'stroke="{one}"')
        for at, one in enumerate(COLOURS)
    )
    pattern = read(tmp_path, "".join(body))
    assert by_size(pattern) == [("3", 270, 0)] and "no names" in pattern.questions[0].text


@pytest.mark.parametrize("names", [("L", "M"), ("1", "2"), ("12", "14")])
def test_layers_that_only_look_like_sizes(tmp_path, names):
    pattern = read(tmp_path, layer(names[0], rect(0, 0, 200, 100)) + layer(names[1], rect(300, 0, 200, 100)))
    assert not pattern.sizes and len(pattern.pieces) == 2


def test_a_cut_line_and_its_seam_line_on_numbered_layers_are_one_piece(tmp_path):
    pattern = read(tmp_path, layer("1", rect(0, 0, 200, 300)) + layer("14", rect(10, 10, 180, 280)))
    assert not pattern.sizes and by_size(pattern) == [("", 200, 0)]


def test_every_size_has_the_quantity_that_is_written_in_the_sample_size(tmp_path):
    fields = ["Size: S"], ["Size: M", "Sample Size", "Quantity: 3"], ["Size: L"]
    written = ("".join(text(150, 200 + 9 * row, one) for row, one in enumerate(own)) for own in fields)
    body = "".join(layer(str(at + 1), back(at) + words) for at, words in enumerate(written))
    assert [(one.size, one.quantity) for (one,) in cuts_of(read(tmp_path, body, size="L"), Options())] == [("L", 3)]
    assert not (pattern := read(tmp_path, body)).questions and pattern.pieces[0].size == "M"


def test_an_open_seam_line_that_reaches_past_its_outline_is_no_second_size(tmp_path):
    seam = path("M97 130L255 110L290 490H97", 'stroke-dasharray="4 2"')
    assert not read(tmp_path, back(0) + seam).sizes
