"""Patterns drawn for these tests, in millimetres. The page is 1000 high, and Y runs up in the window."""

INKSCAPE = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'


def drawing(folder, body, name="pattern.svg"):
    path = folder / name
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {INKSCAPE} width="1000mm" height="1000mm" viewBox="0 0 1000 1000">'
        f'<g id="all" fill="none" stroke="black">{body}</g></svg>',
        encoding="utf-8",
    )
    return path


def shape(name, *points, closed=True, **attributes):
    stated = "".join(f' data-raskroy-{key}="{value}"' for key, value in attributes.items())
    steps = " ".join(f"{x},{1000 - y}" for x, y in points)
    return f'<path id="{name}" d="M{steps}{" Z" * closed}"{stated}/>'


def box(name, left, bottom, length, width, **attributes):
    right, top = left + length, bottom + width
    return shape(name, (left, bottom), (right, bottom), (right, top), (left, top), **attributes)


def bag(folder, more="", grain="horizontal"):
    """A body with a marked line, a flap that has a left and a right, and a strap."""
    stated = {"grain": grain} if grain else {}
    body = box("body", 100, 100, 300, 200, **stated) + shape("line", (150, 130), (350, 130), closed=False, role="mark")
    flap = shape("flap", (500, 100), (700, 100), (660, 200), (500, 260), **stated)
    return drawing(folder, body + flap + box("strap", 100, 400, 400, 60, **stated) + more, "bag.svg")


def graded(folder):
    sizes = {"S": 0, "M": 20, "L": 40}
    return drawing(
        folder,
        "".join(
            box(f"{name}{size}", left, 50 + 8 * more, 200 + more, 100, size=size, grain="horizontal").replace(
                "/>", f' data-raskroy-name="{name}"/>'
            )
            for size, more in sizes.items()
            for name, left in (("front", 50), ("back", 400))
        ),
        "shirt.svg",
    )
