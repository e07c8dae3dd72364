import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import pytest

from nest_core import InputError
from nest_core.planning.markers import pool
from nest_core.planning.markers.candidates import nest_candidate
from nest_core.planning.markers.pool import Unfinished
from nest_core.planning.markers.workers import Workers, dask_workers
from tests.planning.orders import SHIRTS, by_size, cut_pieces, plan_of, shirt_pieces
from tests.support import ROOT

ORDER = {"S": 9, "M": 14, "L": 6}


def plan_shirts(folder, nest=nest_candidate, is_remote=False, job=SHIRTS, **settings):
    """The plan, and the quantities of each job that the one worker was given."""
    asked = []

    def recording(job):
        asked.append(tuple((piece.key, piece.quantity) for piece in job.pieces))
        return nest(job)

    with ThreadPoolExecutor(1) as executor:
        workers = Workers(executor, 1, recording, is_remote)
        return plan_of(job, by_size(**ORDER), folder, workers, table_length=200, lay_cost=50, **settings), asked


def journal_lines(folder):
    return [line for path in folder.glob("candidates/*") for line in path.read_text().split("\n") if line]


def test_an_interrupted_plan_goes_on_from_its_finished_markers(tmp_path):
    def dying(job):
        if job.pieces[0].size == "L":
            raise KeyboardInterrupt
        return nest_candidate(job)

    with pytest.raises(KeyboardInterrupt):
        plan_shirts(tmp_path, dying)
    assert len(journal_lines(tmp_path)) == 2
    plan, asked = plan_shirts(tmp_path)
    assert (plan.resumed, cut_pieces(plan)) == (2, shirt_pieces(**ORDER))
    assert [job[0][0][1] for job in asked if len(job) == 2 and job[0][1] == 1] == ["L"]


def test_a_stop_gives_the_best_plan_so_far_or_says_how_to_go_on(tmp_path):
    with pytest.raises(Unfinished, match="Run the same command again"):
        plan_shirts(tmp_path, stop=lambda: True)
    plan, _ = plan_shirts(tmp_path, stop=lambda: len(journal_lines(tmp_path)) >= 3)
    assert (plan.nested, cut_pieces(plan)) == (3, shirt_pieces(**ORDER))


def test_torn_and_overlapping_candidates_are_dropped_and_other_rules_start_afresh(tmp_path):
    first, _ = plan_shirts(tmp_path)
    lines = journal_lines(tmp_path)
    piled = json.loads(lines[0])
    for pose in piled["sheets"][0][1]:
        pose[2:] = 0, pose[3], 0, 50
    (path,) = tmp_path.glob("candidates/*")
    path.write_text("\n".join([json.dumps(piled), "[]", *lines[1:-1], lines[-1][:50]]))
    plan, _ = plan_shirts(tmp_path)
    assert (plan.resumed, cut_pieces(plan)) == (first.nested - 2, shirt_pieces(**ORDER))
    assert plan_shirts(tmp_path, job=replace(SHIRTS, gap=1))[0].resumed == 0

    path.write_text('{"format": 2}')
    with pytest.raises(InputError, match="newer Raskroy"):
        plan_shirts(tmp_path)


def test_a_cluster_s_failures_cost_only_their_markers(tmp_path):
    def failing(job):
        if sum(piece.quantity for piece in job.pieces) > 3:
            raise ConnectionError
        return nest_candidate(job)

    plan, _ = plan_shirts(tmp_path, failing, is_remote=True)
    assert cut_pieces(plan) == shirt_pieces(**ORDER)
    assert plan.warnings == ("The cluster failed on a marker (ConnectionError).",)


def test_a_silent_cluster_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "PATIENCE_SECONDS", -1.0)
    with pytest.raises(Unfinished, match="did not return every marker"):
        plan_shirts(tmp_path, lambda job: time.sleep(0.2), is_remote=True)


@contextmanager
def two_workers(distributed, folder):
    """A cluster on the loopback interface. Nothing restarts a worker that dies."""
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=0, **local) as cluster, distributed.Client(cluster) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        processes = [subprocess.Popen([*command, f"--local-directory={folder}"], cwd=ROOT) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=300)
            yield cluster.scheduler_address
        finally:
            for process in processes:
                process.kill()
                process.wait()


def test_a_dask_worker_lost_in_the_middle_of_a_marker_loses_nothing(tmp_path):
    distributed = pytest.importorskip("distributed")
    flag = str(tmp_path / "lost")

    def nest_or_die(job):
        if job.pieces[0].size == "M":
            try:
                os.mkdir(flag)  # noqa: PTH102
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            except FileExistsError:
                pass
        return nest_candidate(job)

    with two_workers(distributed, tmp_path) as address, dask_workers(address) as workers:
        assert workers.count == 2
        plan = plan_of(
            SHIRTS, by_size(**ORDER), tmp_path / "dask", replace(workers, nest=nest_or_die), table_length=200
        )
    assert (tmp_path / "lost").exists()
    assert (cut_pieces(plan), plan.warnings) == (shirt_pieces(**ORDER), ())
    local = plan_of(SHIRTS, by_size(**ORDER), tmp_path / "local", table_length=200)
    assert (plan.nested, plan.materials[0].length) == (local.nested, local.materials[0].length)


def test_a_dask_address_that_is_no_address_is_a_plain_error():
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="No Dask scheduler answers at nonsense://"), dask_workers("nonsense://"):
        pass
