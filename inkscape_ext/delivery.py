"""Moving the engine's files from the work folder to the user's.

A dialog remembers its folder and name, and the engine chooses the names of further sheets. So nothing is replaced
unless the user says so.
"""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from inkscape_ext.extension import Extension
from raskroy_client import EngineError, tr


def target_folder(extension: Extension) -> Path:
    folder = extension.typed("folder") or extension.svg_path()
    if not folder:
        raise EngineError(tr("Choose a folder for the file, or save the drawing first."))
    if not Path(folder).is_dir():
        raise EngineError(tr("The folder {path} does not exist. Choose another.", path=folder))
    return Path(folder)


def deliver(extension: Extension, files: list[Path], folder: Path) -> list[str]:
    """Gives the lines that tell the user what was written."""
    targets = [folder / file.name for file in files]
    drawing = Path(extension.document_path() or "")
    for target in filter(Path.exists, targets):
        if drawing.is_file() and target.samefile(drawing):
            raise EngineError(tr("{path} is this drawing. Choose another name.", path=target))
        if extension.typed("replace") != "true":
            raise EngineError(tr("{path} exists. Write somewhere else, or tick “Replace existing files”.", path=target))
        try:
            target.replace(target)  # Windows refuses this while another program has the file open.
        except PermissionError:
            raise EngineError(
                tr("{path} is open in another program. Close it there, and try again.", path=target)
            ) from None
    # A cutter that watches the folder must never see half a file.
    drafts = [folder / f".raskroy-{os.getpid()}-{number}.part" for number in range(len(files))]
    try:
        for file, draft in zip(files, drafts):
            shutil.copyfile(file, draft)
        for draft, target in zip(drafts, targets):
            draft.replace(target)
    except OSError as error:
        raise EngineError(tr("Cannot write in {path}: {cause}.", path=folder, cause=error.strerror)) from error
    finally:
        for draft in filter(Path.exists, drafts):
            draft.unlink()
    return [tr("Saved in {folder}: {names}", folder=folder, names=", ".join(file.name for file in files))]
