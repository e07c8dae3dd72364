"""From a statement to its counts, each with its materials and what it says of hands. tokens.py has the letters."""

import re
from dataclasses import dataclass, replace

from nest_core.rules.labels.lines import Statement
from nest_core.rules.labels.tokens import Token, kinds_of
from nest_core.rules.labels.wording import kind_of, material_in

_COUNT = re.compile(
    r"(?P<sure>[CQA][:,]*f?X?(?:N|W(?!w))[XT]?|K:*X?[NW](?=f*[MHOFPUXT])[XT]?|XN|NX(?!N)|N(?=[HO]?[DUP])|W(?=[HO]?[DP]))"
    r"|(?P<worded>[CA]W|[NW]T|R|[NW](?=[UL]))"
    r"|(?P<pair>(?<=[CKA])[pP])"
    r"|(?P<short>[NW](?=f*[MHBOlr]|:*A)|(?:(?<=M)|(?<=M:)|(?<=[CK]F))[NW](?![wf]))"
)
_MATERIAL = re.compile("M(?:f*M)*")
# What follows a count is about it, up to a remark or a run of other words.
_REMARK = re.compile("[,&]f*[wV]|w{3}|V")
_NAMED_FOR = ("lining", "interfacing", "interlining")
"""A piece called "front lining" is of lining, but one called "rib 3" is not of ribbing."""


@dataclass(frozen=True)
class Count:
    text: str
    number: int
    materials: tuple[str, ...]
    hands: frozenset[str]
    """The letters of the words about hands that go with it."""
    says_cut: bool
    is_short: bool
    """It leans on the count before it, as the second in "cut 2 self, 1 lining"."""
    is_aside: bool
    """It opens a bracket."""


def material_of_name(name: str) -> tuple[str, ...]:
    material = material_in(name)
    return (material,) if material and kind_of(material) in _NAMED_FOR else ()


def counts_in(statement: Statement) -> list[Count]:
    tokens, kinds = statement.tokens, kinds_of(statement.tokens)
    says_cut = bool(re.search("[CKAD]", kinds))
    found = _counts(tokens, kinds, says_cut)
    if not found:
        return []
    starts, ends = [one.start() for one in found], [one.end() for one in found]
    after = [_clause(tokens[start:end]) for start, end in zip(ends, [*starts[1:], None], strict=True)]
    before = [tokens[start:end] for start, end in zip([0, *ends], starts, strict=False)]
    materials = [_materials(clause) for clause in after]
    heading = _heading(before[0], is_list=len(found) > 1)
    if heading and not materials[-1]:
        materials = [heading, *map(_materials, before[1:])]
    else:
        # In "cut 2, lining x1" the material goes with the count after it.
        for index in range(1, len(found)):
            if not materials[index] and (own := re.search("[,&]M+:*$", kinds_of(before[index]))):
                materials[index] = _materials(before[index][own.start() :])
                materials[index - 1] = _materials(_clause(before[index][: own.start()])) or materials[index - 1][:-1]
        materials[0] = materials[0] or heading
    shared = frozenset(kinds_of(sum(after, _clause(before[0][::-1])))) & set("HO")
    counts = []
    for one, clause, its in zip(found, after, materials, strict=True):
        said = kinds_of(clause)
        in_pairs = one.lastgroup == "pair" or bool(re.match("H?P", said))
        number = next((token.number for token in tokens[one.start() : one.end()] if token.kind in "NWR"), 1)
        hands = frozenset(said) & set("HOBlr") | set("P" * (in_pairs or "p" in said))
        if number % 2 == 0:
            hands = hands or shared
        is_short = one.lastgroup == "short"
        is_aside = any(token.text == "(" for token in tokens[max(one.start() - 1, 0) : one.end()])
        number *= 2 if in_pairs else 1
        counts.append(Count(statement.text, number, its, hands, says_cut, is_short, is_aside))
    return counts


def _counts(tokens: tuple[Token, ...], kinds: str, says_cut: bool) -> list[re.Match[str]]:
    found = list(_COUNT.finditer(kinds))
    is_list = "w" not in kinds and len(found) > 1
    kept: list[re.Match[str]] = []
    for one in found:
        rest = kinds[one.end() : one.end() + 2]
        if one.lastgroup == "short":
            counts = bool(kept) or is_list or rest.lstrip(":").startswith("A") or (says_cut and "w" not in kinds)
            # A figure before a title is the piece's number: "3 lining, cut 2".
            counts = counts and not (one.start() == 0 and re.search("[CKD]", kinds))
        elif one.lastgroup == "worded" and one[0] in ("CW", "AW"):
            counts = tokens[one.end() - 1].number > 1  # "One" is an article too.
        elif one.lastgroup == "worded":
            is_other_work = "V" in kinds[max(one.start() - 3, 0) : one.start()].rpartition(",")[2] + rest[:1]
            stands_out = "w" not in kinds or (one[0] in ("NT", "WT", "R") and not rest.startswith(("w", "fw")))
            counts = not is_other_work and (says_cut or (stands_out and not rest.startswith("L")))
        else:
            # Neither "2x umschlagen" nor "8 pieces in this pattern".
            counts = not (one[0] == "NX" and rest[:1] == "V") and (
                says_cut or kinds[one.start() : one.start() + 4] != "NUfw"
            )
        kept += [one] * counts
    return kept


def _clause(tokens: tuple[Token, ...]) -> tuple[Token, ...]:
    remark = _REMARK.search(kinds_of(tokens))
    return tokens[: remark.start()] if remark else tokens


def _materials(tokens: tuple[Token, ...]) -> tuple[str, ...]:
    """Each that is named, but only the first of a choice: "self or contrast"."""
    kinds = kinds_of(tokens)
    runs = _MATERIAL.finditer(re.sub(r"(M.*?)\|.*", r"\1", kinds))
    names = (" ".join(one.text for one in tokens[run.start() : run.end()]) for run in runs)
    return tuple(name if (known := material_in(name)) is None else known for name in names)


def _heading(tokens: tuple[Token, ...], is_list: bool) -> tuple[str, ...]:
    """The materials named before the first count: "Lining: cut 2", or in the piece's name."""
    kinds = kinds_of(tokens)
    rest = kinds.rpartition("w")[2]
    own = tokens[len(kinds) - len(rest) :]
    if "w" not in kinds or ((is_list or rest.startswith((",", ":", "C", "f"))) and "M" in rest):
        return _materials(own)
    return material_of_name(" ".join(one.text for one in tokens)) if "M" in kinds else ()


def joined(counts: list[Count]) -> list[Count]:
    """With those made one that tell of the same copies: "1 left, 1 right", "cut 2 (1 pair)"."""
    kept: list[Count] = []
    for count in counts:
        kept.append(count)
        while len(kept) > 1 and (both := _as_one(*kept[-2:])):
            kept[-2:] = [both]
    # "Cut 4: 2 self, 2 lining" begins with its total.
    if len(kept) > 2 and not kept[0].materials and kept[1].materials[:1] == ("",):
        total, *parts = kept
        if total.number == sum(one.number for one in parts):
            return parts
    return kept


def _as_one(first: Count, second: Count) -> Count | None:
    together = first.text == second.text
    if first.materials != second.materials and ((first.materials and second.materials) or not together):
        return None
    pair = replace(first, materials=first.materials or second.materials, hands=frozenset("P"))
    sides = {frozenset(one.hands & set("lr")) for one in (first, second)} == {frozenset("l"), frozenset("r")}
    turned = bool(second.hands & set("HB")) and not first.hands & set("BP") and not second.materials[1:]
    is_other = (second.is_short and not second.materials) or (second.number % 2 == 1 and "H" not in first.hands)
    if first.number == second.number and (sides or (turned and is_other)):
        return replace(pair, number=2 * first.number)
    is_part = (second.is_short or second.is_aside) and not second.materials
    if together and turned and is_part and first.number == 2 * second.number:
        return pair
    restates = together and "P" in second.hands and first.number == second.number
    return pair if restates and (second.is_aside or first.materials == second.materials) else None
