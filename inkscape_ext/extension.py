"""What all of Raskroy's commands share: the dialog's values, the drawing as a file, and plain messages."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import inkex
from lxml import etree

from inkscape_ext.dialogs import AIDS
from inkscape_ext.dialogs.spec import Dialog, Own, given_value, parameter
from inkscape_ext.windows import is_shown, open_notice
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
        """Show what is useful to know, where a window can be opened."""
        open_notice(self.in_dialog_words("\n".join(lines).strip()))

    def tell(self, lines: list[str]) -> None:
        """Show what the user must see, in Inkscape's own message box if there is no other way."""
        text = self.in_dialog_words("\n".join(lines).strip())
        if not is_shown(open_notice(text)):
            sys.stderr.buffer.write(f"{text}\n".encode(errors="replace"))  # Inkscape reads UTF-8 on Windows too.

    def in_dialog_words(self, message: str) -> str:
        """The engine speaks of flags and temporary files; the user knows labels and the drawing."""
        labels = {f"--{parameter(name)}": tr(option.label) for name, option in options().items()}
        labels.update({f"--{parameter(field.name)}": tr(field.label) for field in self.fields})
        labels["--image-width"] = labels.get("--as-placed", labels["--image-width"])
        message = re.sub("`?raskroy (scale-sheet|machine calibrate)`?", f"Raskroy > {tr(AIDS.title)}", message)
        message = re.sub(re.escape(str(self.folder)) + r"[\\/](\d+[\\/]|result[\\/])?", "", message)
        return re.sub(
            r"(?<![\w-])--[a-z][a-z-]*",
            lambda flag: tr("“{label}”", label=labels[flag[0]]) if flag[0] in labels else flag[0],
            message,
        )
