"""The dialogs that read a pattern: Nest and Trace pattern."""

from inkscape_ext.dialogs.spec import Dialog, Note, Own, Tab
from raskroy_client import translatable
from raskroy_client.options import PDF_OPTIONS

AS_PLACED = Own(
    "as_placed",
    "flag",
    translatable("The image is placed at true size"),
    translatable("Take the scale from the image's width on the canvas."),
)
IMAGE_SCALE = (
    Note(translatable("An image's scale comes from one of these, from the scale sheet in a photo, or from its file.")),
    "dpi",
    "known_size",
    Note(translatable("The length of the largest piece, such as 120 or 12 cm.")),
    AS_PLACED,
    "smallest_piece",
)
GRADING = ("grade_rules", "base_size", "length_step", "base_length", "width_step", "base_width")
LINES = ("role", "join_gap", "units", "strict")
STAGES = Own(
    "stages",
    "flag",
    translatable("Save a picture of the stages"),
    translatable("The stages of the paper's method side by side, as an SVG file beside the drawing."),
)

WINDOW = Dialog(
    "window",
    translatable("Nest"),
    translatable("See the selected pieces, correct them, and lay them out on the material"),
    opens_window=True,
)

NEST = Dialog(
    "nest",
    translatable("Nest without the window"),
    translatable("Lay out the selected pieces, or the whole drawing, on the material"),
    (
        Tab(
            translatable("Marker"),
            (
                "width",
                "sheet",
                Note(
                    translatable(
                        "Such as 1000x600. A sheet size, or material marked in the drawing, replaces the roll."
                    )
                ),
                "gap",
                "copies",
                "rotate",
                "time",
            ),
        ),
        Tab(
            translatable("Material"),
            (
                "margin",
                "folded",
                "flaw",
                Note(translatable("X, Y, length and width, such as 1200,300,50,40. Put ; between flaws.")),
                "material_width",
                "material",
            ),
        ),
        Tab(
            translatable("Hides"),
            (
                Note(translatable("Mark hides in this drawing with Raskroy > Material, or take them from files.")),
                "stock",
                "stock_dpi",
                "stock_size",
                "stock_units",
            ),
        ),
        Tab(
            translatable("Rules"),
            ("grain", "tilt", "nap", "flip", "in_holes", "repeat_along", "repeat_across", "repeat_origin"),
        ),
        Tab(
            translatable("Pattern"),
            (
                "scale",
                Note(translatable("Such as 1.1 for the whole pattern, or sole=1.1. Put ; between values.")),
                "size",
                "piece",
                *LINES,
            ),
        ),
        Tab(translatable("Each garment"), ("garment_nap", "one_hide", "shade_length")),
        Tab(translatable("Shape"), ("allowance", "shrink", *GRADING)),
        Tab(translatable("Image"), IMAGE_SCALE),
        Tab(translatable("More"), ("method", STAGES, "seed", "threads", "work", "price", "area_unit")),
    ),
    groups=("reading", "tracing", "stock", "rules", "shape", "search"),
    leaves_out=("select", "image_width", *PDF_OPTIONS),
)

TRACE = Dialog(
    "trace",
    translatable("Trace pattern"),
    translatable("Turn an image, a PDF, a DXF or a cut file into editable pieces at true size"),
    (
        Tab(translatable("Image"), IMAGE_SCALE),
        Tab(
            translatable("File"),
            (
                Note(translatable("With no image selected, this file is read: PDF, AI, DXF, a cut file or an image.")),
                Own("file", "path", translatable("Pattern file"), translatable("A pattern to bring into the drawing.")),
                "size",
                *PDF_OPTIONS,
                *LINES,
            ),
        ),
        Tab(translatable("Other sizes"), GRADING),
    ),
    groups=("reading", "tracing"),
    leaves_out=("select", "image_width"),
)
