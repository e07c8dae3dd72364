"""Real patterns."""

import pytest

from tests.formats.pdf.sheets import extents, read
from tests.support import public_file


@pytest.mark.parametrize(
    ("name", "size", "count", "one"),
    [
        ("hugo_hoodie_layered_a0.pdf", "medium", 7, (294.2, 607.8)),
        ("hugo_hoodie_layered_a0.pdf", "small", 7, (279.8, 589.2)),
        ("florence_mask_sizes_by_colour.pdf", "M", 1, (130.6, 169.5)),
        ("tux_plush_a1.pdf", None, 6, (264.6, 355.4)),
        ("tux_plush_tiled_a4.pdf", None, 6, (264.6, 355.4)),
        ("myog_pouch_tiled.pdf", None, 6, (279.4, 241.3)),
        ("myog_wallet_with_instructions.pdf", None, 2, (152.4, 193.0)),
        ("paraglider_pockets_tiled_a4.pdf", None, 31, (528.9, 118.5)),
        ("ai_cs6_leather_wallet.ai", None, 1, (200.0, 222.0)),
    ],
)
def test_counts_and_sizes(name, size, count, one):
    found = read(public_file(f"patterns/{name}"), size=(size,) if size else ())
    assert len(found.pieces) == count
    assert pytest.approx(one, abs=0.5) in extents(found)
    assert any(piece.holes for piece in found.pieces) == name.startswith(("ai", "paraglider"))
