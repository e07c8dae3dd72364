import pytest

from nest_core import InputError
from nest_core.files import write_whole
from nest_core.options import Options
from nest_core.units import parse_length


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [("1500", 1500), (2.5, 2.5), ("150cm", 1500), ("1,5 m", 1500), ("60in", 1524), ('60"', 1524), ("2 см", 20)],
)
def test_lengths_are_read_as_people_type_them(text, millimetres):
    assert parse_length(text) == pytest.approx(millimetres)


@pytest.mark.parametrize("text", ["", "wide", "5 yards", "1,500", "nan", "1e999", "1.2.3"])
def test_a_length_is_never_guessed(text):
    with pytest.raises(InputError):
        parse_length(text)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"width": 0}, "--width must be more than 0"),
        ({"gap": -1}, "--gap must be at least 0"),
        ({"copies": 1.5}, "whole number"),
        ({"time": "soon"}, "--time must be a number"),
        ({"rotate": 45}, "none, 180, 90, free"),
        ({"nap": "no"}, "True or False"),
        ({"widht": 5}, 'no option "widht"'),
    ],
)
def test_a_bad_option_is_named(values, cause):
    with pytest.raises(InputError, match=cause):
        Options.from_keywords(**values)


def test_one_bad_target_keeps_every_file_unwritten(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_whole({tmp_path / "a.svg": b"a", tmp_path / "missing" / "b.plt": b"b"})
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "values", [{"gap": "1e9"}, {"margin": "11 m"}, {"width": "2e6"}, {"stock_size": 1e300}, {"repeat_along": "1e5 m"}]
)
def test_an_absurd_length_is_refused_by_its_flag(values):
    with pytest.raises(InputError, match=f"--{next(iter(values)).replace('_', '-')}.* at most"):
        Options(**values)
