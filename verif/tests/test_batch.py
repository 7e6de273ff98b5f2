"""Batches: locally, on a cluster, and resumed."""

import multiprocessing
import os
import time
from pathlib import Path

import pytest
from distributed import Scheduler, SpecCluster, Worker

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.scoring import batch, journal
from vitalvote.verif.scoring.batch import run_cases


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VITALVOTE_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    for name in "abc":
        Path(f"{name}.hea").write_text(f"{name} 1 250 1\nsamples_{name}.dat 16\n")
        Path(f"samples_{name}.dat").write_text(name)
    return tmp_path


def times(case, factor):
    if case == "bad":
        raise VitalvoteError("bad is bad")
    if case == "fatal":
        os._exit(1)
    return case * factor


def stamped(record, factor):
    return record.with_name(f"samples_{record.name}.dat").read_text() * factor, time.time()


RECORDS = [Path(name) for name in "abc"]


def interrupted(monkeypatch):
    """Stops a batch once two cases are in its journal, and returns the time."""
    note = journal.Journal.note

    def stop(self, index, result):
        note(self, index, result)
        if len(self.recall()) == 2:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(journal.Journal, "note", stop)
        run_cases(stamped, RECORDS, 2, 1)
    return time.time()


def test_a_case_that_fails_in_any_way_costs_no_other():
    results = run_cases(times, [1, "bad", None, "fatal", 2, 3, 4], 3, 2)
    assert [results[0], *results[4:]] == [3, 6, 9, 12]
    for result, cause in zip(
        results[1:4], ("is bad", "None: TypeError", "fatal: its"), strict=True
    ):
        assert isinstance(result, VitalvoteError) and cause in str(result)


def test_an_interrupted_batch_resumes_and_then_forgets(folder, monkeypatch):
    stopped = interrupted(monkeypatch)
    results = run_cases(stamped, RECORDS, 2, 1)
    assert [text for text, _ in results] == ["aa", "bb", "cc"]
    assert sum(at < stopped for _, at in results) == 2
    assert not list((folder / "cache/journal").iterdir())


@pytest.mark.parametrize("change", ["samples", "setup", "design", "reads"])
def test_nothing_stale_is_resumed(monkeypatch, change):
    stopped = interrupted(monkeypatch)
    if change == "samples":
        for name in "abc":
            Path(f"samples_{name}.dat").write_text("z")
    if change == "design":
        monkeypatch.setattr(journal, "design_digest", lambda: "other")
    reads = RECORDS * (change == "reads")
    results = run_cases(stamped, RECORDS, 2 + (change == "setup"), 1, reads=reads)
    assert all(at > stopped for _, at in results)


def test_a_cluster_gives_the_same_results(monkeypatch):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler = {"cls": Scheduler, "options": local | {"port": 0}}
    with SpecCluster(
        {0: {"cls": Worker, "options": local | {"nthreads": 2}}}, scheduler
    ) as cluster:
        cases, address = [1, "bad", None, (2, 3)], cluster.scheduler_address
        there = run_cases(times, cases, 2, scheduler=address)
        assert repr(there) == repr(run_cases(times, cases, 2, 1))
        digests = iter(["ours", "theirs"])
        monkeypatch.setattr(batch, "design_digest", lambda: next(digests))
        with pytest.raises(VitalvoteError, match="another version"):
            run_cases(times, [1], 2, scheduler=address)


def test_a_forked_worker_can_free_a_simulation_that_it_inherited():
    held = [Simulation(convert("truth_table"))]
    time.sleep(0.2)  # any thread of its own is then waiting for work
    worker = multiprocessing.get_context("fork").Process(target=held.clear, daemon=True)
    worker.start()
    worker.join(60)
    worker.kill()
    assert worker.exitcode == 0
