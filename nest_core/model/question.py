"""What Raskroy asks where a cutter would hesitate. Meanwhile it goes on with the answer that cuts least."""

from dataclasses import dataclass

from nest_core.model.affine import Point


@dataclass(frozen=True)
class Answer:
    label: str
    options: tuple[str, ...]
    """Arguments of the command line. With them the question is not asked again."""

    @staticmethod
    def setting(label: str, piece: str, settings: str) -> "Answer":
        """One that gives a piece settings, such as "pair=yes"."""
        return Answer(label, ("--piece", f"{piece}:{settings}"))


@dataclass(frozen=True)
class Question:
    about: str
    """scale, size, outline, role, grain, hand, quantity, fold or material."""
    text: str
    answers: tuple[Answer, ...]
    """The one that was assumed comes first."""
    piece: str | None = None
    at: Point | None = None
