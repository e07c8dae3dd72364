"""The files that make up each host's add-on: its front end, the client, and what the client must know of the engine."""

import json
import sys
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path

import polib

import raskroy_client
from inkscape_ext.dialogs import DIALOGS
from inkscape_ext.dialogs.inx import TRANSLATION_DOMAIN, inx_catalogue, inx_file
from nest_core import i18n
from nest_core.cutting.profiles import SHIPPED_FOLDER
from nest_core.options import NESTING, READING, WRITING
from raskroy_client.engine import RECORD, RECORD_FORMAT

SOURCES = Path(__file__).parent.parent
LANGUAGES = ("ru",)
RECORD_NAME = f"raskroy_client/{RECORD.name}"


def add_on_files(host_name: str, python: str = sys.executable) -> dict[str, bytes]:
    """Each file's content, by its name within the add-on's folder."""
    options = engine_options()
    record = {
        "format": RECORD_FORMAT,
        "version": version("raskroy"),
        "python": python,
        "options": [option._asdict() for option in options.values()],
    }
    files = _tree("raskroy_client", "raskroy_client/") | {RECORD_NAME: _json(record)}
    for language in LANGUAGES:
        files[f"raskroy_client/locale/{language}/options.json"] = _json(_option_texts(language))
    return files | (_inkscape_files(options) if host_name == "Inkscape" else _tree("freecad_wb", ""))


def engine_options() -> dict[str, raskroy_client.Option]:
    described = {}
    for group in (*READING, *NESTING, *WRITING):
        for entry in fields(group):
            known = vars(entry.metadata["spec"]) | {
                "name": entry.name,
                "group": group.__module__.rpartition(".")[2],
                "default": entry.default,
            }
            described[entry.name] = raskroy_client.Option(*(known[name] for name in raskroy_client.Option._fields))
    return described


def _inkscape_files(options: dict[str, raskroy_client.Option]) -> dict[str, bytes]:
    files = _tree("inkscape_ext", "inkscape_ext/")
    # Inkscape puts the script's folder on the import path, so the script goes beside the two packages.
    files["raskroy_inkscape.py"] = files.pop("inkscape_ext/raskroy_inkscape.py")
    # A list is easier than a name to type. A profile of the user's own has a field of its own.
    machines = sorted(path.stem for path in SHIPPED_FOLDER.glob("*.toml"))
    options = options | {"machine": options["machine"]._replace(kind="choice", choices=machines)}
    files |= {f"{dialog.command}.inx": inx_file(dialog, options) for dialog in DIALOGS}
    for language in LANGUAGES:
        files[f"locale/{language}/LC_MESSAGES/{TRANSLATION_DOMAIN}.mo"] = _gettext_catalogue(language)
    return files


def _gettext_catalogue(language: str) -> bytes:
    texts = inx_catalogue(_option_texts(language) | raskroy_client.i18n.catalogue(language), engine_options())
    catalogue = polib.MOFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Language": language}
    catalogue.extend(polib.MOEntry(msgid=text, msgstr=to) for text, to in texts.items())
    return catalogue.to_binary()


def _option_texts(language: str) -> dict[str, str]:
    known = i18n.catalogue(language)
    texts = (text for option in engine_options().values() for text in (option.label, option.help))
    return {text: known[text] for text in texts if text in known}


def _tree(source: str, prefix: str) -> dict[str, bytes]:
    files = {}
    for path in sorted((SOURCES / source).rglob("*")):
        name = path.relative_to(SOURCES / source)
        is_tool_file = any(part.startswith(".") or part == "__pycache__" for part in name.parts)
        if path.is_file() and not is_tool_file:
            files[prefix + name.as_posix()] = path.read_bytes()
    return files


def _json(content: object) -> bytes:
    return json.dumps(content, indent=1, ensure_ascii=False).encode()
