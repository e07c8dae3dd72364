"""A piece with all that the file and the user say of it, while its grain, material and hands are weighed."""

import re
from dataclasses import dataclass, field

from nest_core.formats.dxf.garment.drawing import Drawing
from nest_core.model import Answer, Piece, Question
from nest_core.options import Options
from nest_core.rules.drafts import unique_names
from nest_core.rules.settings import split_piece_option


@dataclass
class Entry:
    piece: Piece
    drawing: Drawing
    texts: dict[str, str]
    annotations: list[str]
    """With `texts`, taken from the sample size where this size has none."""
    name: str = ""
    """As --piece knows it: namesakes are numbered."""
    typed: set[str] = field(default_factory=set)
    """The settings that --piece gives it."""
    questions: list[Question] = field(default_factory=list)

    def ask(self, about: str, text: str, *answers: tuple[str, str]) -> None:
        """Each answer is a label and a setting. If the user has given one of those settings, nothing is asked."""
        if self.typed.isdisjoint(setting.partition("=")[0] for _, setting in answers):
            offered = tuple(Answer.setting(label, self.name, setting) for label, setting in answers)
            self.questions.append(Question(about, text, offered, self.name, self.piece.outline[0]))


def note_settings(entries: list[Entry], options: Options) -> None:
    for entry, name in zip(entries, unique_names(entry.piece.key for entry in entries), strict=True):
        entry.name = name
    for name, settings in map(split_piece_option, options.piece):
        loose = re.compile(".*".join(map(re.escape, re.split(r"\*+", name))), re.IGNORECASE)
        called = [one for one in entries if name in _names(one)]
        for entry in called or [one for one in entries if any(map(loose.fullmatch, _names(one)))]:
            entry.typed.update(key for key, _ in settings)


def _names(entry: Entry) -> tuple[str, str]:
    return entry.name, f"{entry.name} ({entry.piece.size})"
