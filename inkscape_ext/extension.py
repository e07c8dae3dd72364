"""What all of Raskroy's commands share: the dialog's values, the drawing as a file, and plain messages."""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import inkex
from lxml import etree

from inkscape_ext import notices
from inkscape_ext.dialogs.nesting import AS_PLACED
from inkscape_ext.dialogs.spec import Dialog, Own, given_value, parameter
from raskroy_client import EngineError, options, tr, work_folder

ADD_ON_FOLDER = Path(__file__).resolve().parent.parent
PREFIX = "data-raskroy-"


class Extension(inkex.EffectExtension):
    """A subclass names its `dialog`, and its `act` tells whether the document changed."""

    dialog: Dialog
    folder: Path

    def act(self) -> bool:
        raise NotImplementedError

    def add_arguments(self, pars: ArgumentParser) -> None:
        self.fields = self.dialog.fields(options())
        for name in ("command", "tab", *(field.name for field in self.fields)):
            pars.add_argument(f"--{parameter(name)}", dest=f"field_{name}", default="")

    def effect(self) -> bool:
        with work_folder() as self.folder:
            try:
                return self.act()
            except EngineError as error:
                raise EngineError(self.in_dialog_words(str(error))) from error

    def has_changed(self, ret: bool) -> bool:
        return ret

    def typed(self, name: str) -> str:
        text = str(getattr(self.options, f"field_{name}", ""))
        # Some versions turn an empty path into the extension's own folder.
        return "" if text.endswith(("raskroy", "raskroy" + os.sep)) and Path(text).resolve() == ADD_ON_FOLDER else text

    def engine_values(self) -> dict[str, Any]:
        """The engine's options that this dialog shows, ready for `flags`."""
        values = {one.name: given_value(one, self.typed(one.name)) for one in self.fields if not isinstance(one, Own)}
        return {**values, "machine": self.typed("profile")} if self.typed("profile") else values

    @property
    def drawing_name(self) -> str:
        return Path(self.document_path() or tr("drawing")).stem

    def drawing_file(self) -> Path:
        """The drawing as it is now, under its own name, which the engine quotes."""
        path = self.folder / f"{self.drawing_name}.svg"
        path.write_bytes(etree.tostring(self.document, encoding="utf-8"))
        return path

    def result_file(self, name: str = "") -> Path:
        (self.folder / "result").mkdir(exist_ok=True)
        return self.folder / "result" / (name or f"{self.drawing_name}.svg")

    def notify(self, lines: list[str]) -> None:
        notices.notify(self.in_dialog_words("\n".join(lines).strip()))

    def tell(self, lines: list[str]) -> None:
        notices.tell(self.in_dialog_words("\n".join(lines).strip()))

    def in_dialog_words(self, message: str) -> str:
        """The engine speaks of temporary files, and of an image's width, for which the dialogs have a box to tick."""
        theirs, ours = (tr("“{label}”", label=tr(field.label)) for field in (options()["image_width"], AS_PLACED))
        return re.sub(re.escape(str(self.folder)) + r"[\\/](\d+[\\/]|result[\\/])?", "", message.replace(theirs, ours))
