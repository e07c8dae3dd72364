"""Reading and writing files so that a failure is a plain message and never half a file."""

import os
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from nest_core.errors import InputError
from nest_core.i18n import tr

MAX_INPUT_BYTES = 200_000_000
_DRAFT_SECONDS = 60


@dataclass(frozen=True)
class Output:
    """Files not yet on disk. One target may give several, such as a cut file for each sheet."""

    files: dict[Path, bytes]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_bytes(path: Path, limit: int = MAX_INPUT_BYTES) -> bytes:
    """The whole of an input file, which must exist, hold something and be at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(tr("Cannot read {path}: {cause}.", path=path, cause=error.strerror)) from error
    if len(data) > limit:
        raise InputError(tr("{path} is larger than {limit} MB. Split it.", path=path, limit=limit // 1_000_000))
    if not data.strip():
        raise InputError(tr("{path} is empty. Save or export it again.", path=path))
    return data


def check_targets(targets: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse a target that is an input, a folder, or in a folder that does not exist."""
    sources = [path for path in inputs if path.exists()]
    for target in targets:
        if target.is_dir():
            raise InputError(tr("{path} is a folder. Give the name of a file.", path=target))
        if not target.parent.is_dir():
            raise InputError(tr("Cannot write {path}: its folder does not exist.", path=target))
        if target.exists() and any(target.samefile(source) for source in sources):
            raise InputError(tr("{path} is an input and is never overwritten. Choose another name.", path=target))


def write_whole(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file beside its target first, and only then move them all into place."""
    check_targets(contents, inputs)
    for folder in {target.parent for target in contents}:
        _clear_drafts(folder)
    drafts = {target: target.with_name(f".raskroy-{uuid.uuid4().hex}.part") for target in contents}
    try:
        for target, draft in drafts.items():
            with draft.open("wb") as file:
                file.write(contents[target])
                os.fsync(file.fileno())
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise InputError(tr("Cannot write {path}: {cause}.", path=target, cause=error.strerror)) from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _clear_drafts(folder: Path) -> None:
    """Those that a killed run left. A new one may belong to a run that is writing now."""
    for draft in folder.glob(f".raskroy-{'[0-9a-f]' * 32}.part"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _DRAFT_SECONDS:
                draft.unlink()
