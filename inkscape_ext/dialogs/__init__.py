"""The dialogs under Extensions > Raskroy, as data. The installer writes the .inx files from them."""

from inkscape_ext.dialogs.marker import AIDS, CHECK, EXPORT, OUT, SAVE_COPY, TICKET
from inkscape_ext.dialogs.nesting import NEST, TRACE, WINDOW
from inkscape_ext.dialogs.settings import LINE_ROLE, LIST, MATERIAL, PIECE

FOR_SCRIPTS = (NEST, PIECE, LINE_ROLE, LIST, EXPORT, TICKET)
"""The window does their work, so they are in no menu. Scripts and shortcuts reach them by id."""
DIALOGS = (WINDOW, OUT, MATERIAL, TRACE, CHECK, AIDS, SAVE_COPY, *FOR_SCRIPTS)
