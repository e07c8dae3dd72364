"""The search, given a layout to go on from."""

from dataclasses import replace

import pytest

from nest_core import Job, Rotation, Search, Stock, verify
from nest_core.model import Layout, Lock, Placement, Sheet
from nest_core.model.affine import bounds
from nest_core.nesting import nest_job
from nest_core.nesting.search import tuning
from tests.nesting.search.test_nest import box, counts, random_job
from tests.rules.random_jobs import STOCK_KINDS, ruled_job

NO_WORK = Search(work=1e-6, threads=1)


def nested(job, start=None, stop=False, shown=None):
    progress = (lambda report: shown.append(report.layout)) if shown is not None else (lambda _: None)
    layout = nest_job(job, progress, lambda: stop, start=start)
    assert verify(layout) == []
    assert not [text for text in layout.job.warnings if "failed" in text]
    return layout


def consumed(layout):
    return round(sum(sheet.consumed_area for sheet in layout.sheets), 3)


def poses(layout):
    return {(p.piece.name, p.rotation % 360, p.mirrored, p.x, p.y) for one in layout.sheets for p in one.placements}


def changed(layout, index, sheet=0, **pose):
    placements = list(layout.sheets[sheet].placements)
    placements[index] = replace(placements[index], **pose)
    sheets = list(layout.sheets)
    sheets[sheet] = replace(sheets[sheet], placements=tuple(placements))
    return replace(layout, sheets=tuple(sheets))


@pytest.fixture(scope="module")
def tight():
    return nested(random_job(1, search=Search(work=0.6, threads=1)))


@pytest.mark.parametrize("method", ["search", "quadratic"])
def test_with_no_work_a_tight_start_is_shown_first_and_comes_back(tight, method):
    job, shown = replace(tight.job, search=replace(NO_WORK, method=method)), []
    assert consumed(nested(job)) > consumed(tight)
    assert consumed(nested(job, tight, shown=shown)) <= consumed(tight)
    assert poses(shown[0]) == poses(tight)


def test_short_searches_add_up():
    job = random_job(2, kinds=6, search=Search(work=0.02, threads=1))
    steps = [nested(job)]
    for _ in range(4):
        steps.append(nested(job, steps[-1]))
    lengths = list(map(consumed, steps))
    assert lengths == sorted(lengths, reverse=True) and lengths[-1] < lengths[0]


@pytest.mark.parametrize("kind", STOCK_KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_under_any_rules_it_is_no_worse_than_its_start(kind, seed):
    job = ruled_job(seed, kind)
    start = nested(job)
    again = nested(replace(job, search=Search(work=0.01, seed=9, threads=1)), start)
    assert not again.unplaced
    assert (len(again.sheets), consumed(again)) <= (len(start.sheets), consumed(start))
    if consumed(again) == consumed(start):
        assert again.utilisation >= start.utilisation - 1e-9


@pytest.mark.parametrize("pose", [{"x": 150.0, "y": 150.0}, {"y": -400.0}, {"rotation": 33.0}, {"mirrored": True}])
def test_a_copy_that_breaks_a_rule_is_laid_anew(tight, pose):
    start = changed(tight, 0, **pose)
    assert verify(start)
    assert counts(nested(tight.job, start)) == counts(tight)
    shown = []
    assert counts(nested(tight.job, start, stop=True, shown=shown)) == counts(tight)
    assert verify(shown[0]) == []


def test_a_copy_pinned_on_top_of_others_stays_and_they_give_way(tight):
    left, bottom, _, _ = bounds(tight.sheets[0].placements[0].outline)
    first = tight.sheets[0].placements[0]
    start = changed(tight, 0, x=first.x + 70 - left, y=first.y + 70 - bottom)
    pinned = start.sheets[0].placements[0]
    assert "overlap" in {violation.rule for violation in verify(start)}
    layout = nested(replace(tight.job, locks=(Lock(pinned),)), start)
    assert pinned in layout.sheets[0].placements and counts(layout) == counts(tight)


def test_a_pin_on_a_later_sheet_keeps_its_neighbours():
    sheet, piece = Stock.sheet(120, 70), box("tile", 50, 50, quantity=5)
    rows = [tuple(Placement(piece, x=x, y=7.0 + n) for x in (5.0, 60.0)[: 2 - n // 2]) for n in range(3)]
    job = Job((piece,), (sheet,), search=NO_WORK)
    start = Layout(job, tuple(Sheet.holding(sheet, row, job.margin) for row in rows))
    layout = nested(replace(job, locks=(Lock(rows[1][1], sheet.name),)), start, stop=True)
    assert len(layout.sheets) == 3
    assert any(set(one.placements) == set(rows[1]) for one in layout.sheets)


def test_the_job_decides_what_is_cut_and_on_what(tight):
    first, second, _, fourth = tight.job.pieces
    pieces = (replace(first, quantity=1), replace(second, quantity=5), fourth, box("new", 40, 30))
    job = replace(tight.job, pieces=pieces, stock=(Stock.roll(220),), gap=6, search=Search(work=0.02, threads=1))
    assert counts(nested(job, tight)) == {"p0": 1, "p1": 5, "p3": 3, "new": 1}
    on_sheets = replace(job, stock=(Stock.sheet(300, 300),), rotation=Rotation.NONE)
    assert counts(nested(on_sheets, tight)) == {"p0": 1, "p1": 5, "p3": 3, "new": 1}


@pytest.mark.parametrize("stock", [Stock.roll(300), Stock.sheet(260, 240)])
def test_a_job_of_several_batches_goes_on_too(stock, monkeypatch):
    job = random_job(4, kinds=5, quantity=4, stock=(stock,), search=Search(work=0.4, threads=1))
    start = nested(job)
    monkeypatch.setattr(tuning, "BATCH", 7)
    brief = replace(job, search=Search(work=0.03, threads=1))
    assert consumed(nested(brief, start)) <= consumed(start)
    assert counts(nested(brief, changed(start, 0, y=-400.0))) == counts(start)
