import math
import random

import pytest
import shapely

from nest_core.nesting.search.shapes.bodies import body


def wavy_ring(rng):
    waves = [(rng.uniform(0, 12), rng.uniform(0, math.tau)) for _ in range(3)]
    ring = []
    for step in range(120):
        angle = math.tau * step / 120
        radius = 100 + sum(height * math.sin(order * angle + phase) for order, (height, phase) in enumerate(waves, 2))
        ring.append((radius * math.cos(angle), radius * math.sin(angle)))
    return shapely.Polygon(ring)


@pytest.mark.parametrize("grow", [0.0, 1.0])
def test_a_body_covers_its_piece_even_where_simplifying_strays_past_the_tolerance(grow):
    rng, strayed = random.Random(0), 0
    for _ in range(300):
        region, tolerance = wavy_ring(rng), rng.uniform(0.05, 2)
        strayed += not region.simplify(tolerance).buffer(1.02 * tolerance).covers(region)
        simple = shapely.Polygon(body(region, grow, tolerance, math.inf))
        assert simple.buffer(1e-4).covers(region.buffer(grow))
        assert region.buffer(1.2 * grow + 5 * tolerance).covers(simple)
    assert strayed
