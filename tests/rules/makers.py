"""Small pieces, jobs and layouts for the tests of rules, the verifier and remnants."""

from dataclasses import replace

import shapely

from nest_core.api import job_from
from nest_core.model import Feature, Job, Layout, Pattern, Piece, Role, Sheet
from nest_core.model.affine import bounds, rectangle
from nest_core.options import Options

BOOT = ((0, 0), (100, 0), (100, 20), (30, 20), (30, 60), (0, 60))
"""Concave, and unlike its mirror image."""
HALF = ((10, 10), (50, 10), (70, 60), (40, 110), (10, 100))
"""Half a bodice, with its fold on the left."""
HALF_FOLD = ((10, 10), (10, 100))


def box(name="box", length=100, width=50, **rules):
    return Piece(name, rectangle(0, 0, length, width), **rules)


def hole(*corners):
    return Feature(Role.HOLE, rectangle(*corners), closed=True)


def label(text, at=(15, 15)):
    return Feature(Role.LABEL, (at,), text=text)


def job_of(*pieces, drawn=(), **options):
    """Without the question about the grain, which these bare pieces would all raise."""
    job = job_from([Pattern(pieces, tuple(drawn))], Options(**options))
    asked = {question.text for question in job.questions if question.about == "grain"}
    questions = tuple(question for question in job.questions if question.text not in asked)
    return replace(job, questions=questions, warnings=tuple(text for text in job.warnings if text not in asked))


def answered(piece, about, read=lambda one: (one.quantity, one.mirrored), typed=()):
    """What each answer to the piece's one question gives. Each must settle it, and the first must change nothing."""
    job = job_of(piece, piece=typed)
    (question,) = (one for one in job.questions if one.about == about)
    assert shapely.Polygon(piece.outline).contains(shapely.Point(question.at))
    jobs = [job_of(piece, piece=(*typed, *answer.options[1::2])) for answer in question.answers]
    assert not any(one.about == about for again in jobs for one in again.questions)
    results = [list(map(read, again.pieces)) for again in jobs]
    assert results[0] == list(map(read, job.pieces))
    return results


def one_sheet(*placements, **rules):
    """A layout of these placements on the job's first stock. The job wants the pieces as they are."""
    job = Job(tuple({placed.piece.key: placed.piece for placed in placements}.values()), **rules)
    return Layout(job, (Sheet.holding(job.stock[0], placements, job.margin),))


def extent(ring):
    left, bottom, right, top = bounds(ring)
    return round(right - left, 6), round(top - bottom, 6)


def drawing(path, body, size=1000):
    """Write an SVG file whose unit is a millimetre."""
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{size}mm" height="{size}mm" viewBox="0 0 {size} {size}">'
    path.write_text(f'{head}<g fill="none" stroke="black">{body}</g></svg>', encoding="utf-8")
    return path
