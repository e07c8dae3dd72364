"""Open questions as text."""

import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Question


def question_lines(questions: Sequence[Question]) -> Iterator[str]:
    """Each with its answers, and the options to type for them."""
    typed = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    for question in questions:
        yield tr("Question: {text}", text=question.text)
        for number, answer in enumerate(question.answers):
            label = answer.label if number else tr("{answer} (assumed)", answer=answer.label)
            yield f"    {label}: {typed(answer.options)}"


class OpenQuestionsError(InputError):
    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("\n".join([*question_lines(questions), tr("Nothing was done, as --strict is given.")]))
        self.questions = questions
