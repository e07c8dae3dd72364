import ast
import gettext
import io
import json
import re
from xml.etree import ElementTree

import pytest

from installers.contents import add_on_files
from raskroy_client import i18n
from tests.support import ROOT
from tests.test_i18n import field_names


def front_end_messages():
    found = {}
    for package in ("raskroy_client", "inkscape_ext", "freecad_wb"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                is_marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "translatable")
                if is_marked and isinstance(node.args[0], ast.Constant):
                    found[node.args[0].value] = path.relative_to(ROOT)
    return found


def test_every_message_has_a_russian_translation():
    russian = i18n.catalogue("ru")
    missing = [f"{place}: {json.dumps(text)}" for text, place in front_end_messages().items() if text not in russian]
    assert not missing, "\n".join(missing)


def test_translations_are_all_used_and_keep_their_fields():
    messages, russian = front_end_messages(), i18n.catalogue("ru")
    assert [text for text in russian if text not in messages] == []
    assert [text for text in russian if field_names(text) != field_names(russian[text])] == []


def test_no_message_of_a_host_names_a_flag_or_a_command():
    texts = [text for pair in i18n.catalogue("ru").items() for text in pair]
    assert len(texts) > 200 and [text for text in texts if re.search(r"--[a-z]|raskroy [a-z]", text)] == []


def test_every_word_of_inkscapes_dialogs_is_in_its_catalogue():
    files = add_on_files("Inkscape")
    catalogue = gettext.GNUTranslations(io.BytesIO(files["locale/ru/LC_MESSAGES/raskroy.mo"]))._catalog
    shown = set()
    for name in filter(lambda name: name.endswith(".inx"), files):
        for element in ElementTree.fromstring(files[name]).iter():
            shown |= {element.get("gui-text"), element.get("gui-description")}
            if element.tag.partition("}")[2] in ("name", "label", "option", "menu-tip", "filetypename"):
                shown.add(element.text)
    assert len(shown) > 100
    assert shown - set(catalogue) == {None}


@pytest.mark.parametrize(("name", "code"), [("ru_RU.UTF-8", "ru"), ("Russian", "ru"), ("German", "en"), ("", "en")])
def test_the_hosts_name_for_its_language(monkeypatch, name, code):
    monkeypatch.setattr(i18n, "_language", "")
    i18n.set_language(name)
    assert i18n.language() == code
