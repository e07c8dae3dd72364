"""Optional content groups, which viewers show as layers."""

from typing import Any

import pikepdf

from nest_core.text import xml_safe


def layer_of(group: Any) -> tuple[str, ...]:
    """The name of a group, or of the first that a membership dictionary needs to be on."""
    if isinstance(group, pikepdf.Dictionary) and "/Name" not in group:
        if group.get("/P") in ("/AnyOff", "/AllOff"):
            return ()
        members: Any = group.get("/OCGs", group.get("/VE"))
        members = members if isinstance(members, pikepdf.Array) else [members]
        groups = [one for one in members if isinstance(one, pikepdf.Dictionary)]
        return tuple(name for one in groups for name in _name(one))
    return _name(group) if isinstance(group, pikepdf.Dictionary) else ()


def hidden_layers(pdf: pikepdf.Pdf) -> set[str]:
    """Those that are off when the file opens."""
    properties = pdf.Root.get("/OCProperties")
    if not isinstance(properties, pikepdf.Dictionary) or not isinstance(
        view := properties.get("/D"), pikepdf.Dictionary
    ):
        return set()
    groups = [one for one in properties.get("/OCGs", []) if isinstance(one, pikepdf.Dictionary)]
    on, off = ({one.objgen for one in view.get(key, []) if one is not None} for key in ("/ON", "/OFF"))
    if view.get("/BaseState") == "/OFF":
        off |= {one.objgen for one in groups} - on
    shown = {name for one in groups if one.objgen not in off for name in _name(one)}
    return {name for one in groups for name in _name(one)} - shown


def _name(group: Any) -> tuple[str, ...]:
    name = " ".join(xml_safe(str(group.get("/Name", ""))).split())
    return (name,) if name else ()
