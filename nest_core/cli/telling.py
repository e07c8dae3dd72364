"""What a plan and a quote tell the terminal while they run."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click
from tqdm import tqdm

from nest_core.i18n import tr
from nest_core.model import Job
from nest_core.rules.questions import question_lines


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(tr("Warning: {text}", text=warning), err=True)


def tell_doubts(job: Job) -> None:
    for line in question_lines(job.questions):
        click.echo(line, err=True)
    warn(text for text in job.warnings if all(text != question.text for question in job.questions))


@contextmanager
def watched() -> Iterator[tuple[Callable[[float], None], Callable[[], bool]]]:
    """A bar to tell the share that is done, and whether Ctrl-C was pressed."""
    stop = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        with tqdm(total=1.0, bar_format="{percentage:3.0f}% |{bar:40}| {elapsed}", leave=False, disable=None) as bar:
            yield lambda done: bar.update(done - bar.n), stop.is_set
    finally:
        signal.signal(signal.SIGINT, before)
