"""The dialogs that take a marker as it stands."""

from inkscape_ext.dialogs.spec import Dialog, Note, Own, Tab
from raskroy_client import translatable

RELAX = Own(
    "relax",
    "flag",
    translatable("Only warn of broken rules"),
    translatable(
        "Only warn of a wrong turn, gap or margin. An overlap, or a piece off the material, is still refused."
    ),
)
BESIDE = Note(translatable("Left empty, the folder and the name are the drawing's own."))
FOLDER = Own("folder", "folder", translatable("Folder"), translatable("Leave it empty for the drawing's own folder."))
NAME = Own("name", "text", translatable("File name"), translatable("Leave it empty for the drawing's own name."))
REPLACE = Own(
    "replace", "flag", translatable("Replace existing files"), translatable("Write over files of the same name.")
)
WHICH = Note(translatable("With several markers, select a piece of the one you mean; otherwise the topmost is taken."))

CHECK = Dialog(
    "check",
    translatable("Check marker"),
    translatable("Show on the canvas where the marker breaks a rule"),
    (Tab("", (RELAX, WHICH)),),
)

FORMATS = {
    "plt": translatable("HP-GL (.plt)"),
    "dxf": translatable("DXF (.dxf)"),
    "nc": translatable("Gerber-style (.nc)"),
    "gcode": translatable("G-code (.gcode)"),
    "svg": translatable("the marker alone (.svg)"),
    "json": translatable("layout data (.json)"),
}
FORMAT = Own("format", "choice", translatable("Format"), translatable("What the cutter reads."), choices=FORMATS)
PROFILE = Own(
    "profile",
    "path",
    translatable("Or a profile file"),
    translatable("Your own machine profile (.toml). It replaces the named cutter."),
)

OUT = Dialog(
    "out",
    translatable("Export to cutter"),
    translatable("Write the marker's cut files, its ticket or its 1:1 print"),
    opens_window=True,
)

EXPORT = Dialog(
    "export",
    translatable("Export without the window"),
    translatable("Check the marker and write its cut files"),
    (
        Tab(
            "",
            (
                FORMAT,
                FOLDER,
                NAME,
                BESIDE,
                REPLACE,
                "machine",
                PROFILE,
                "labels",
                Own(
                    "remnants",
                    "flag",
                    translatable("Also save the remnants"),
                    translatable("Write what is left of the material as an SVG file, to nest on next time."),
                ),
                RELAX,
            ),
        ),
    ),
    groups=("cutting",),
)

TICKET = Dialog(
    "ticket",
    translatable("Cutting ticket"),
    translatable("Write a PDF: the cutting ticket, or the marker at 1:1"),
    (Tab("", ("pdf", "page", "price", "area_unit", FOLDER, NAME, BESIDE, REPLACE, RELAX)),),
    groups=("ticket",),
    leaves_out=("into_drawing", "remnants"),
)

AIDS = Dialog(
    "aids",
    translatable("Scale sheet and cutter test"),
    translatable("Write the sheet to lay in a photo, or a small job that proves the cutter's profile"),
    (
        Tab(
            "",
            (
                Own(
                    "aid",
                    "choice",
                    translatable("Write"),
                    translatable(
                        "The scale sheet gives a photo its scale. The test shows the cutter's scale and tools."
                    ),
                    choices={
                        "a4": translatable("the scale sheet, A4 (.pdf)"),
                        "letter": translatable("the scale sheet, Letter (.pdf)"),
                        "test": translatable("the cutter test, in the format below"),
                    },
                ),
                FORMAT,
                "machine",
                PROFILE,
                FOLDER,
                REPLACE,
            ),
        ),
    ),
)

SAVE_COPY = Dialog(
    "ark1500",
    translatable("ARK1500 cut file (*.plt)"),
    translatable("The Raskroy marker in this drawing, as HP-GL for the cutter"),
    (Tab("", ("machine", PROFILE, "labels", RELAX)),),
    groups=("cutting",),
    saves_as=".plt",
)
