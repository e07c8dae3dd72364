"""What is uncertain about the lines in one piece, told or asked once."""

from dataclasses import dataclass, field

from nest_core.finder.drawing import Use
from nest_core.finder.lines.figures import Figure
from nest_core.finder.report import Report
from nest_core.finder.roles.stated import INNER, role_at
from nest_core.i18n import tr
from nest_core.model import Answer, Role

_MOST_BY_PLACE = 20
"""More lines than this are answered for all closed lines at once."""


@dataclass
class Doubts:
    notes: set[str] = field(default_factory=set)
    warnings: set[str] = field(default_factory=set)
    marks: list[Figure] = field(default_factory=list)
    """Closed lines that could be holes."""
    rows: list[Figure] = field(default_factory=list)
    """Like stitch holes, but not in the outline's colour."""
    seams: list[Figure] = field(default_factory=list)
    """Lines that follow the edge, the largest first."""
    grains: list[Figure] = field(default_factory=list)
    """Lines that were taken as the grain on a mere hint."""

    def tell(self, name: str, outline: Figure, report: Report) -> None:
        for messages, say in ((self.notes, report.note), (self.warnings, report.warn)):
            for message in sorted(messages):
                say(message, name)
        if self.marks:
            self._ask_about_holes(name, report)
        # A dashed line round a solid one is its allowance, whatever else lies inside.
        if len(self.seams) > 1 and not (outline.lead.dashed and not self.seams[0].lead.dashed):
            self._ask_about_sizes(name, outline, report)
        if self.grains:
            text = tr("{piece} has a line that may be its grain, and it was followed. Is it the grain?", piece=name)
            spots = [line.spot for line in self.grains]
            answers = [role_at(tr("Yes"), Role.GRAIN, *spots), role_at(tr("No, it is a mark"), Role.MARK, *spots)]
            report.ask("grain", text, answers, spots[0], name)

    def _ask_about_holes(self, name: str, report: Report) -> None:
        text = tr("Closed lines in {piece} were taken as marks, and will not be cut. Are they holes?", piece=name)
        spots = [ring.spot for ring in self.marks]
        answers = [
            role_at(label, role, *spots)
            if len(spots) <= _MOST_BY_PLACE
            else Answer(label, ("--role", f"{INNER}={role}"))
            for label, role in ((tr("No, they are marks"), Role.MARK), (tr("Yes, cut them out"), Role.HOLE))
        ]
        report.ask("role", text, answers, spots[0], name)

    def _ask_about_sizes(self, name: str, outline: Figure, report: Report) -> None:
        text = tr(
            "Several lines follow the edge of {piece}, and the outermost will be cut. "
            "They may be sizes. Which is to be cut?",
            piece=name,
        )
        spots = [ring.spot for ring in (outline, *self.seams)]
        answers = [role_at(tr("The outermost"), Role.SEW, *spots[1:])]
        for number in range(1, len(spots)):
            label = tr("Line {number} from the outside", number=number + 1)
            others = role_at(label, Use.IGNORE, *spots[:number], *spots[number + 1 :])
            answers.append(others)
        report.ask("size", text, answers, spots[1], name)
