"""Options and fixtures for our own benches and tests."""

import os
import re
import sys
from pathlib import Path

import pytest

from vitalvote.verif.evidence import Case, Run, write_evidence

RUNS: list[Run] = []


def pytest_addoption(parser):
    parser.addoption("--sim", choices=("icarus", "verilator"), help="run benches under this only")
    parser.addoption("--block", help="run only what checks this block")
    parser.addoption("--evidence", type=Path, help="write JUnit and the requirements' results here")


def pytest_configure(config):
    for marker in (
        "long: left out of `make test`, and run by .ci/run",
        "slow: left out unless asked for, as in `make test ARGS='-m slow'`",
        "verifies: names the requirements for which it is evidence",
    ):
        config.addinivalue_line("markers", marker)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A bench is in the long set under each simulator that its `LONG_UNDER` names."""
    chosen = config.getoption("--sim")
    items[:] = [x for x in items if not chosen or _parameter(x, "simulator") in (None, chosen)]
    for item in items:
        if _parameter(item, "simulator") in getattr(item.module, "LONG_UNDER", ()):
            item.add_marker(pytest.mark.long)
    # The longest tests go first, so that no core waits idle for them at the end.
    items.sort(key=lambda x: not (hasattr(x.module, "LONG_UNDER") or "whole_curve" in x.name))
    if block := config.getoption("--block"):
        items[:] = [item for item in items if _block_of(item) == block]
        if not items:
            raise pytest.UsageError(f"no block {block!r}; `vitalvote verilog --list` names them")


def _parameter(item, name):
    return item.callspec.params.get(name) if hasattr(item, "callspec") else None


def _block_of(item):
    if hasattr(item.module, "BENCH"):
        return item.module.BENCH.block
    return getattr(item.module, "BLOCK", None) or _parameter(item, "block")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Each cocotb test goes with the report, which may be sent from another process."""
    report = yield
    ran = getattr(sys.modules.get("vitalvote.verif.benches.launch"), "RAN", [])
    report.cocotb, ran[:] = list(map(tuple, ran)), []
    return report


def pytest_runtest_logreport(report):
    if report.when == "call" or not report.passed:
        name, cases = re.sub(r"^verif/", "", report.nodeid), getattr(report, "cocotb", [])
        cases = [Case(*case) for case in cases]
        RUNS.append(Run(name, report.outcome, report.duration, report.longreprtext, cases))


def pytest_sessionfinish(session):
    folder = session.config.getoption("--evidence")
    if folder and not hasattr(session.config, "workerinput"):
        write_evidence(RUNS, folder)


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """No test reaches PhysioNet."""
    monkeypatch.setenv("VITALVOTE_PHYSIONET", "file:///nowhere")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    root = Path(__file__).parents[1]
    usual = root / "data" if (root / "data").is_dir() else root.parent / "shared" / "data"
    folder = Path(os.environ.get("VITALVOTE_DATA", usual))
    if not folder.is_dir():
        pytest.skip("no recordings: run `make data`, or name their folder in VITALVOTE_DATA")
    return folder


@pytest.fixture(scope="module")
def browser():
    from vitalvote.verif.tests.browser import start_browser

    if not (started := start_browser()):
        pytest.skip("no chromedriver: `make setup` installs it")
    with started:
        yield started


@pytest.fixture
def formats(data):
    """Samples of each way that WFDB stores a record, which `make data` does not fetch."""
    if not (data / "formats").is_dir():
        pytest.skip(f"no samples of WFDB's formats in {data / 'formats'}")
    return data / "formats"
