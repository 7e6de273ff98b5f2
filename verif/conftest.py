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
    if "simulator" in metafunc.fixturenames:
        chosen = metafunc.config.getoption("--sim")
        metafunc.parametrize("simulator", [chosen] if chosen else SIMULATORS)


def pytest_collection_modifyitems(config, items):
    if block := config.getoption("--block"):
        items[:] = [item for item in items if _block_of(item) == block]
        if not items:
            raise pytest.UsageError(f"no block {block!r}; `vitalvote verilog --list` names them")


def _block_of(item):
    if hasattr(item.module, "BENCH"):
        return item.module.BENCH.block
    return item.callspec.params.get("block") if hasattr(item, "callspec") else None


@pytest.fixture
def simulate(simulator, request):
    """Run the calling module's cocotb tests."""
    from vitalvote.verif.benches.launch import launch

    waves = request.config.getoption("--waves")
    return lambda bench: launch(bench.block, request.path, simulator, waves=waves)


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("VITALVOTE_DATA", beside))
    if not folder.is_dir():
        pytest.skip("no recordings: set VITALVOTE_DATA to a folder of PhysioNet databases")
    return folder
