"""What a bench needs of pytest, in any folder. Installing vitalvote makes this a plugin."""

import pytest


@pytest.fixture(params=("icarus", "verilator"))
def simulator(request):
    return request.param


@pytest.fixture
def simulate(simulator, request):
    """Run the calling module's cocotb tests on the block of a `Bench`."""
    from vitalvote.verif.benches.launch import launch

    return lambda bench: launch(bench.block, request.path, simulator)


@pytest.fixture
def simulate_part(simulator, request):
    """The same on a `Part` that the module has made: a block with no handshake, or no program."""
    from vitalvote.verif.benches.launch import launch
    from vitalvote.verif.benches.under_test import WORDS
    from vitalvote.verif.conversion.worker import verilog_of

    def run(part, label=""):
        block = request.module.BLOCK
        launch(block, request.path, simulator, text=verilog_of(block, part, WORDS), label=label)

    return run
