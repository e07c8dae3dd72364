"""Slips of exporters that ezdxf would misread or refuse, mended before it loads the file."""

from collections import defaultdict
from itertools import pairwise

from ezdxf.lldxf.const import DXF12, DXF2000
from ezdxf.lldxf.types import DXFTag

RECORD, NAME, VARIABLE = 0, 2, 9
_SUBCLASS = 100
_NEWER_KINDS = {"LWPOLYLINE", "SPLINE", "ELLIPSE", "MTEXT", "HATCH"}
"""R12 has none of these."""
_OF_ANY_ENTITY = {6, 8, 48, 60, 62, 67, 370, 420}
_OF_A_POLYLINE = {10, 20, 38, 39, 40, 41, 42, 43, 70, 90, 210, 220, 230}


def mended(tags: list[DXFTag]) -> list[DXFTag]:
    starts = [index for index, tag in enumerate(tags) if tag.code == RECORD]
    _part_namesakes(tags, starts)
    if any(tags[start].value in _NEWER_KINDS for start in starts):
        tags = [tag for start, end in pairwise([*starts, len(tags)]) for tag in _with_markers(tags[start:end])]
        _state_version(tags)
    return tags


def _with_markers(record: list[DXFTag]) -> list[DXFTag]:
    """Scripts that write DXF by hand leave out the subclass markers, which ezdxf needs on a polyline."""
    if record[0].value != "LWPOLYLINE" or sum(tag.code == _SUBCLASS for tag in record) > 1:
        return record
    common, own = ([tag for tag in record if tag.code in codes] for codes in (_OF_ANY_ENTITY, _OF_A_POLYLINE))
    return [record[0], DXFTag(_SUBCLASS, "AcDbEntity"), *common, DXFTag(_SUBCLASS, "AcDbPolyline"), *own]


def _part_namesakes(tags: list[DXFTag], starts: list[int]) -> None:
    """Give blocks of one name a name each. Garment exporters cut names short, and ezdxf would keep only one."""
    places: dict[str, dict[str, list[int]]] = {"BLOCK": defaultdict(list), "INSERT": defaultdict(list)}
    for start, end in pairwise(starts):
        for index in range(start, end) if tags[start].value in places else ():
            if tags[index].code == NAME:
                places[tags[start].value][tags[index].value.lower()].append(index)
    for name, blocks in places["BLOCK"].items():
        if len(blocks) > 1 and not name.startswith(("*", "$")):
            inserts = places["INSERT"][name]
            for group in (blocks, inserts if len(inserts) == len(blocks) else []):
                for number, index in enumerate(group[1:], 2):
                    tags[index] = DXFTag(NAME, f"{tags[index].value}~{number}")


def _state_version(tags: list[DXFTag]) -> None:
    """ezdxf takes a file with no version for R12, and then passes over all that follows a subclass marker."""
    name, header = DXFTag(VARIABLE, "$ACADVER"), DXFTag(NAME, "HEADER")
    version = DXFTag(1, DXF2000)
    if name in tags[:-1]:
        at = tags.index(name) + 1
        tags[at] = version if str(tags[at].value).strip() <= DXF12 else tags[at]
    elif header in tags[1:2]:
        tags[2:2] = [name, version]
    else:
        tags[:0] = [DXFTag(RECORD, "SECTION"), header, name, version, DXFTag(RECORD, "ENDSEC")]
