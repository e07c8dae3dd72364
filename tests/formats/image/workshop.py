"""Seeded pictures as a workshop makes them: cast shadows, pencil on paper, chalk on a hide."""

import cv2
import numpy as np
import shapely
from shapely import affinity
from shapely.ops import substring

from tests.formats.image.pictures import BOOT, Page

TABLES = [(208, 196, 178), (240, 240, 238), (150, 152, 155), (170, 125, 80), (70, 130, 100), (185, 200, 220)]
MATERIALS = [(248, 247, 244), (110, 62, 36), (28, 27, 28), (196, 160, 110), (170, 40, 45), (95, 95, 97), (40, 60, 120)]


def blob(rng, centre, radii, waves=0.1):
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    reach = 1 + sum(rng.uniform(0, waves) * np.sin(n * angles + rng.uniform(0, 7)) for n in (2, 3, 4))
    return shapely.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) * reach[:, None] * radii + centre)


def some_piece(rng):
    """Within a page of 200 by 150 mm."""
    if rng.random() < 0.5:
        return blob(rng, (100, 75), (58, 42)) & shapely.box(55, 0, 200, 150)
    return affinity.translate(affinity.rotate(affinity.scale(BOOT, 0.8, 0.8), rng.uniform(0, 360)), 35, 5)


def cover(shapes, dpi, size=(200, 150)):
    return Page("black", size, dpi, 2, "L").fill(*shapes, colour="white").array().astype(np.float32) / 255


def mottle(rng, shape, across, down=None):
    """Noise of deviation about 1, in patches of so many pixels."""
    coarse = rng.standard_normal((int(shape[0] / (down or across)) + 2, int(shape[1] / across) + 2), np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


def shadowed(seed):
    """The image, its resolution and the piece."""
    rng = np.random.default_rng(seed)
    piece, dpi = some_piece(rng), int(rng.choice([75, 100, 150, 250]))
    table = np.array(TABLES[seed % len(TABLES)])
    material = np.array(rng.choice([one for one in MATERIALS if np.abs(one - table).max() > 35]))
    angle, length = rng.uniform(0, 7), rng.uniform(1, 7)
    cast = cover([affinity.translate(piece, length * np.cos(angle), length * np.sin(angle))], dpi)
    cast = cv2.GaussianBlur(cast, (0, 0), rng.uniform(0.7, 3.5) * dpi / 25.4)
    light = (1 - rng.uniform(0.25, 0.6) * cast) * (1 + rng.uniform(0, 0.02) * mottle(rng, cast.shape, dpi, dpi / 25))
    on = cover([piece], dpi)[..., None]
    image = cv2.GaussianBlur(on * material + (1 - on) * light[..., None] * table, (0, 0), rng.uniform(0.5, 1.2))
    lamp = np.linspace(1, rng.uniform(0.8, 1), image.shape[1])[:, None]
    return image * lamp + rng.normal(0, rng.uniform(1, 3), cast.shape)[..., None], dpi, piece


def pencilled(seed, dpi=600):
    """The image and the piece, which has a button's place drawn on it."""
    rng = np.random.default_rng(seed)
    piece = affinity.scale(some_piece(rng), 0.5, 0.5, origin=(0, 0))
    lines = [piece.exterior, shapely.maximum_inscribed_circle(piece).interpolate(0).buffer(5).exterior]
    on = cv2.GaussianBlur(cover(shapely.buffer(lines, rng.uniform(0.07, 0.2)), dpi, (100, 75)), (0, 0), 0.7)
    pressure = np.clip(0.55 + 0.3 * mottle(rng, on.shape, dpi * rng.uniform(0.15, 0.6)), rng.uniform(0.1, 0.25), 1)
    tooth = np.clip(1 + rng.uniform(0, 0.9) * mottle(rng, on.shape, rng.uniform(1, 3)), 0, 1.5)
    tooth = tooth ** rng.choice([1, 3]) / 1.2
    paper = rng.uniform(230, 250) + rng.uniform(0, 3.5) * mottle(rng, on.shape, 1.5)
    return paper - rng.uniform(110, 170) * on * pressure * tooth, piece


def chalked(seed):
    """The image of a hide, its resolution, and the area that is ringed on it."""
    rng = np.random.default_rng(seed)
    size, dpi = (900, 650), int(rng.choice([25, 38, 50]))
    hide = blob(rng, (450, 325), (340, 240), 0.07)
    flaw = blob(rng, rng.uniform((380, 280), (520, 370)), rng.uniform(30, 70, 2), 0.08)
    twice = shapely.LineString([*flaw.exterior.coords, *flaw.exterior.coords[1:]])
    count, start = rng.integers(1, 4), rng.uniform(0, flaw.length)
    stride, drawn = flaw.length / count, rng.uniform(0.8, 0.98)
    arcs = [substring(twice, start + n * stride, start + (n + drawn) * stride) for n in range(count)]
    on, chalk = cover([hide], dpi, size), cover(shapely.buffer(arcs, rng.uniform(0.8, 3.5)), dpi, size)
    chalk = (chalk * np.clip(0.85 + rng.uniform(0, 0.25) * mottle(rng, on.shape, 1.5), 0, 1))[..., None]
    dye = 1 + rng.uniform(0.02, 0.1) * mottle(rng, on.shape, 30) + rng.uniform(0, 0.04) * mottle(rng, on.shape, 2)
    leather = dye[..., None] * rng.choice([(110, 62, 36), (35, 32, 32), (160, 110, 60), (120, 30, 35)])
    leather = leather * (1 - chalk) + chalk * rng.choice([(240, 238, 232), (240, 220, 90)])
    floor = rng.choice([(148, 151, 152), (232, 232, 228)])
    image = on[..., None] * leather + (1 - on[..., None]) * floor
    return cv2.GaussianBlur(image, (0, 0), 0.6) + rng.normal(0, 2, on.shape)[..., None], dpi, flaw
