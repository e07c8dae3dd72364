"""The licences of all that the set-up carries, as one text."""

import re
from importlib.metadata import distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"(?i)(^|/)licenses/|(^|/)(licen[cs]e|copying|notice|ofl)[^/]*$")


def licences_text(python: Path, libraries: Path) -> str:
    parts = [_part("Python", [path.read_bytes() for path in python.glob("LICENSE*.txt")])]
    for library in sorted(distributions(path=[str(libraries)]), key=lambda library: library.name.lower()):
        files = [file for file in library.files or () if _LICENCE_FILE.search(str(file)) and file.suffix != ".py"]
        stated = (library.metadata.get_all(key, []) for key in ("License-Expression", "License"))
        texts = [(libraries / file).read_bytes() for file in files] or [text.encode() for one in stated for text in one]
        # The licences of some, such as pikepdf's, ask that the user is told where to get the source.
        addresses = [*library.metadata.get_all("Home-page", []), *library.metadata.get_all("Project-URL", [])]
        parts.append(_part("\n".join([f"{library.name} {library.version}", *addresses]), texts))
    return "\n\n".join(parts)


def _part(title: str, texts: list[bytes]) -> str:
    if not texts:
        raise SystemExit(f"{title} states no licence, so it cannot go into the set-up.")
    bodies = (text.decode(errors="replace").replace("\r\n", "\n") for text in dict.fromkeys(texts))
    return "\n\n".join([f"{'=' * 79}\n{title}\n{'=' * 79}", *bodies])
