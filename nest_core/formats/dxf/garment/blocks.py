"""Recognising a garment file: a block for each piece and size, with texts of the form "Key: value"."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from nest_core.formats.dxf.document import Document
from nest_core.formats.dxf.walk import TEXTS, lines_of, placements, plain
from nest_core.limits import check_pieces
from nest_core.model import Affine

OUTLINE_LAYER = "1"
_TELLING_LAYERS = {"4", "6", "7", "8", "11", "13", "14"}
_SYSTEM_TEXT = re.compile(r"\s*([A-Za-z][A-Za-z _]{1,24}?)\s*[:：]\s*(.*)")
_SAME_KEY = {"fabric": "material", "sizename": "size", "qty": "quantity", "unit": "units", "basesize": "samplesize"}
_OTHER_KEYS = {
    "piecename",
    "size",
    "quantity",
    "material",
    "category",
    "annotation",
    "rotation",
    "flip",
    "tilt",
    "fold",
}


@dataclass(frozen=True)
class Block:
    """One piece in one size."""

    name: str
    size: str
    texts: dict[str, str]
    entities: list[Any]
    matrix: Affine


def system_text(line: str) -> tuple[str, str] | None:
    """The key, in lower case and without spaces, and the value."""
    found = _SYSTEM_TEXT.fullmatch(line)
    if not found:
        return None
    key = re.sub("[ _]", "", found[1]).lower()
    return _SAME_KEY.get(key, key), found[2].strip()


def is_piece_text(line: str) -> bool:
    found = system_text(line)
    return found is not None and found[0] in _OTHER_KEYS


def system_texts(entities: Iterable[Any]) -> dict[str, str]:
    """The first value of each key."""
    lines = [line for entity in entities if entity.dxftype() in TEXTS for line in lines_of(entity)]
    return dict(reversed([found for line in lines if (found := system_text(line)) and found[1]]))


def garment_blocks(document: Document, style: dict[str, str]) -> list[Block]:
    """The pieces of a garment file; none for a plain one. Numbered layers alone prove nothing."""
    space = list(document.drawing.modelspace())
    inserts: dict[str, list[Any]] = defaultdict(list)
    for entity in space:
        if entity.dxftype() == "INSERT":
            inserts[entity.dxf.get("name", "").lower()].append(entity)
    candidates = [
        (block, system_texts(block)) for block in document.drawing.blocks if not block.is_any_layout and len(block)
    ]
    named = [(block, texts) for block, texts in candidates if "piecename" in texts]
    outlined = [
        (block, texts)
        for block, texts in candidates
        if "piecename" in texts or (block.name.lower() in inserts and OUTLINE_LAYER in _layers(block))
    ]
    layers = {layer for block, _ in outlined for layer in _layers(block)}
    by_the_layers = all(layer.isdecimal() for layer in layers) and layers & _TELLING_LAYERS and not _layers(space)
    if OUTLINE_LAYER not in layers or not (named or "stylename" in style or "samplesize" in style or by_the_layers):
        lone = "piecename" in style and OUTLINE_LAYER in _layers(space) and not inserts
        return [_block("", style, space, Affine())] if lone and _count_names(space) == 1 else []
    blocks: list[Block] = []
    for block, texts in outlined:
        own = inserts[block.name.lower()]
        check_pieces(len(blocks) + sum(insert.mcount for insert in own), document.path)
        matrices = list(dict.fromkeys(matrix for insert in own for matrix in placements(insert, block))) or [Affine()]
        # A block placed several times is a marker: each reference is one copy.
        texts = {**texts, "quantity": "1"} if len(matrices) > 1 else texts
        blocks += [_block(plain(block.name), texts, list(block), matrix) for matrix in matrices]
    if len({block.size for block in blocks}) == 1:
        return blocks
    # The sample size's block may not repeat the size that the style has named.
    graded = {block.name for block in blocks if block.size}
    sample = style.get("samplesize", "")
    return [
        replace(block, size=sample) if not block.size and block.name in graded else _without_size_suffix(block)
        for block in blocks
    ]


def _block(name: str, texts: dict[str, str], entities: list[Any], matrix: Affine) -> Block:
    return Block(texts.get("piecename", name), texts.get("size", ""), texts, entities, matrix)


def _without_size_suffix(block: Block) -> Block:
    """Some exporters name each size of a piece apart, as FRONT_36."""
    found = block.size and re.fullmatch(rf"(.+)[_-]{re.escape(block.size)}", block.name)
    return replace(block, name=found[1]) if found else block


def _layers(entities: Iterable[Any]) -> set[str]:
    """The layers that hold lines."""
    kinds = ("POLYLINE", "LWPOLYLINE", "LINE", "ARC", "SPLINE", "CIRCLE", "ELLIPSE")
    return {entity.dxf.layer for entity in entities if entity.dxftype() in kinds}


def _count_names(entities: list[Any]) -> int:
    return sum("piecename" in system_texts([entity]) for entity in entities)
