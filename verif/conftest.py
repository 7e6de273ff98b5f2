"""Options and fixtures for the benches and the tests."""

import os
from pathlib import Path

import pytest

SIMULATORS = ("icarus", "verilator")


def pytest_addoption(parser):
    parser.addoption("--sim", choices=SIMULATORS, help="run the benches under one simulator only")
    parser.addoption("--block", help="run only what checks this block")
    parser.addoption("--waves", action="store_true", help="dump waves into build/sim")


def pytest_generate_tests(metafunc):
    """A bench runs under each simulator, in the long set where its `LONG_UNDER` names that one."""
    if "simulator" in metafunc.fixturenames:
        chosen = metafunc.config.getoption("--sim")
        long = getattr(metafunc.module, "LONG_UNDER", ())
        runs = [
            pytest.param(name, marks=[pytest.mark.long] if name in long else [])
            for name in ([chosen] if chosen else SIMULATORS)
        ]
        metafunc.parametrize("simulator", runs)


def pytest_collection_modifyitems(config, items):
    # The longest tests go first, so that no core waits idle for them at the end.
    items.sort(key=lambda x: not (hasattr(x.module, "LONG_UNDER") or "whole_curve" in x.name))
    if block := config.getoption("--block"):
        items[:] = [item for item in items if _block_of(item) == block]
        if not items:
            raise pytest.UsageError(f"no block {block!r}; `vitalvote verilog --list` names them")


def _block_of(item):
    if hasattr(item.module, "BENCH"):
        return item.module.BENCH.block
    if hasattr(item.module, "BLOCK"):
        return item.module.BLOCK
    return item.callspec.params.get("block") if hasattr(item, "callspec") else None


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """No test reaches PhysioNet."""
    monkeypatch.setenv("VITALVOTE_PHYSIONET", "file:///nowhere")


@pytest.fixture
def simulate(simulator, request):
    """Run the calling module's cocotb tests."""
    from vitalvote.verif.benches.launch import launch

    waves = request.config.getoption("--waves")
    return lambda bench: launch(bench.block, request.path, simulator, waves=waves)


@pytest.fixture
def simulate_part(simulator, request):
    """The same on a `Part` that the module has made: a block with no handshake, or no program."""
    from vitalvote.golden.spec.formats import DEFAULT_WORDS
    from vitalvote.verif.benches.launch import launch
    from vitalvote.verif.conversion.worker import verilog_of

    def run(part, label=""):
        block, waves = request.module.BLOCK, request.config.getoption("--waves")
        text = verilog_of(block, part, DEFAULT_WORDS)
        launch(block, request.path, simulator, waves=waves, text=text, label=label)

    return run


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    root = Path(__file__).parents[1]
    usual = root / "data" if (root / "data").is_dir() else root.parent / "shared" / "data"
    folder = Path(os.environ.get("VITALVOTE_DATA", usual))
    if not folder.is_dir():
        pytest.skip("no recordings: run `make data`, or name their folder in VITALVOTE_DATA")
    return folder


@pytest.fixture
def formats(data):
    """Samples of each way that WFDB stores a record, which `make data` does not fetch."""
    if not (data / "formats").is_dir():
        pytest.skip(f"no samples of WFDB's formats in {data / 'formats'}")
    return data / "formats"
