import numpy as np
import pytest
import shapely

from nest_core.errors import InputError
from tests.formats.image.pictures import save, trace
from tests.formats.image.table_photos import PANEL, PLACES, TABLE_DPI, laid_table, photo, printed_pages, shape_error


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    return printed_pages(tmp_path_factory.mktemp("sheet"))


@pytest.mark.parametrize(
    ("sheets", "view"),
    [(1, {"tilt": 30, "heading": 90, "roll": 7}), (3, {"tilt": 25, "heading": 225, "roll": 3, "barrel": -0.05})],
)
def test_a_tilted_photo_is_true_to_a_millimetre_over_500(sheets, view, pages, tmp_path):
    pattern = trace(photo(laid_table(pages, PLACES[:sheets]), tmp_path / "a.jpg", **view))
    (piece,) = pattern.pieces
    assert shape_error(piece) < 1
    moved = np.array(piece.outline) - np.min(piece.outline, axis=0) + PANEL.bounds[:2]
    assert shapely.Polygon(moved).hausdorff_distance(PANEL) < 1.5, "turned or mirrored"
    assert f"scale sheet ({sheets} in" in pattern.notes[0]


def test_a_sheet_that_is_mostly_hidden_is_refused_not_ignored(pages, tmp_path):
    table = laid_table(pages).copy()
    table[960:1600, 150:850] = 90
    with pytest.raises(InputError, match=r"scale sheet .* cannot be measured"):
        trace(save(table[600:1800, :1300], tmp_path / "a.jpg", dpi=(TABLE_DPI, TABLE_DPI)))
