"""The engine's work for the workbench. A panel watches `run` and then calls `finish`; a script just calls it."""

from __future__ import annotations

import json
import re
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping, TypeVar

from FreeCAD import DocumentObject

from raskroy_client import EngineError, Run, flags, options, tr, work_folder

from .placements import read_marker
from .records import Record

Self = TypeVar("Self", bound="Errand")


class Errand:
    """One run of the engine, with the files that it needs. Leaving its `with` block ends the run and removes them."""

    def __init__(
        self, arguments: Iterable[object], values: Mapping[str, Any], inputs: Mapping[str, bytes] | None = None
    ) -> None:
        """Each of `inputs` is written to the work folder; a relative Path among the arguments is a file in there."""
        known = options()
        if unknown := [name for name in values if name not in known]:
            raise EngineError(
                tr('There is no option "{name}". The options are: {known}.', name=unknown[0], known=", ".join(known))
            )
        self._input_names = list(inputs or {})
        with ExitStack() as stack:
            self.folder = stack.enter_context(work_folder())
            for name, content in (inputs or {}).items():
                (self.folder / name).write_bytes(content)
            words = [self.folder / word if isinstance(word, Path) else word for word in arguments]
            self.run = stack.enter_context(Run([*words, *flags(values)]))
            self._stack = stack.pop_all()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def answering(self) -> Iterator[None]:
        """The engine names the file that it was given, which the user has never seen."""
        try:
            yield
        except EngineError as error:
            raise EngineError(self.without_paths(str(error))) from None

    def without_paths(self, message: str) -> str:
        for name in self._input_names:
            message = message.replace(str(self.folder / name), Path(name).stem)
        return message

    def close(self) -> None:
        self._stack.close()


class Checking(Errand):
    """Checks a marker as it stands. Given files to write, it writes them if the marker is sound."""

    def __init__(self, marker: DocumentObject, values: Mapping[str, Any], files: Iterable[Path] = ()) -> None:
        self.standing = read_marker(marker)
        outputs = [f"--output={path.absolute()}" for path in files]
        name = Path(file_name_of(marker) + ".json")
        layout = json.dumps(self.standing.layout).encode()
        super().__init__(["export" if outputs else "check", name, "--json", *outputs], values, {name.name: layout})

    def finish(self) -> Record:
        with self.answering():
            report = self.run.json()
        return {**report, "warnings": [self.without_paths(warning) for warning in report["warnings"]]}


def file_name_of(target: DocumentObject) -> str:
    """Its label, as far as every file system allows it."""
    name = "".join(letter if letter.isalnum() or letter in " -_" else "_" for letter in target.Label[:60]).strip()
    return name + "_" if re.fullmatch(r"(?i)|con|prn|aux|nul|com\d|lpt\d", name) else name


def refusal(report: Record) -> EngineError:
    faults = [violation["message"] for violation in report["violations"]]
    return EngineError("\n".join([tr("The marker failed its check, so nothing was written."), *faults]))
