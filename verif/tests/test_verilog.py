"""The generated Verilog: reproducible, and accepted by four tools."""

import re
import subprocess
import sys

import numpy as np
import pytest
from pyslang.driver import Driver

from vitalvote.golden.spec.formats import WORD_LENGTH_RANGES, WordLengths
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.golden.spec.voting import WINDOW
from vitalvote.hdl.parts import part
from vitalvote.hdl.systems import NAMES
from vitalvote.scripts.synthesis.tools import tool
from vitalvote.verif.benches.diagnosis import test_readout as readout_bench
from vitalvote.verif.conversion.convert import Module, convert, run_worker
from vitalvote.verif.conversion.worker import quick_introspection
from vitalvote.verif.replay import tools
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import port_codes
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.tests.helpers import steady

AROUND_MONITOR = ("ulx3s", "arty")


def slang_accepts(path):
    driver = Driver()
    driver.addStandardArgs()
    assert driver.parseCommandLine(f'slang -Wextra -Werror "{path}"') and driver.processOptions()
    return driver.parseAllSources() and driver.runFullCompilation(quiet=True)


def test_slang_finds_nothing_in_core_and_would_find_a_lost_bit(tmp_path):
    (path := tmp_path / "core.v").write_text(text := convert("core").text)
    assert slang_accepts(path)
    path.write_text(text.replace("brought[11:0]", "brought", 1))
    assert not slang_accepts(path)


@pytest.mark.parametrize(
    "block",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in AROUND_MONITOR)) for name in NAMES],
)
@pytest.mark.long
def test_icarus_verilator_slang_and_yosys_accept_it(block, tmp_path):
    name = f"{block}.v"
    (tmp_path / name).write_text(convert(block).text)
    for command in (
        ["iverilog", "-g2005", "-o", "block.vvp", name],
        [tools.verilator(), "--lint-only", "-Wall", name],
    ):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0 and not done.stderr, done.stderr
    assert slang_accepts(tmp_path / name)
    checks = "proc; check -assert; select -assert-none t:$dlatch"
    tool("yosys", "-q", "-p", f"read_verilog {name}; {checks}", folder=tmp_path)


def test_a_second_conversion_gives_the_same_text(tmp_path):
    run_worker("core", DEFAULT_SETTINGS, tmp_path)
    assert (tmp_path / "core.v").read_text() == convert("core").text


@pytest.mark.long
def test_myhdls_own_converter_gives_a_core_with_the_same_outputs(tmp_path):
    program = """
from vitalvote.golden.spec.formats import DEFAULT_WORDS
from vitalvote.hdl.parts import part
part("core", DEFAULT_WORDS).elaborate().convert(name="core", testbench=False)
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, capture_output=True)
    own = Module("core", re.sub(r"\bclock_(clk|rst)\b", r"\1", (tmp_path / "core.v").read_text()))
    codes = port_codes(inputs_for(wire(steady(12), top="core"), DEFAULT_SETTINGS))
    ours = Simulation(convert("core")).run(codes)
    assert ours["vote_valid"].any()
    np.testing.assert_equal(Simulation(own, verbatim=True).run(codes), ours)


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("top", ["core", pytest.param("monitor", marks=pytest.mark.slow)])
@pytest.mark.long
def test_the_shortest_and_longest_words_elaborate(top, end):
    words = WordLengths(**{name: bits[end] for name, bits in WORD_LENGTH_RANGES.items()})
    assert part(top, words).signals()["vote_bpm"].max == 512 << words.rate_frac
    with quick_introspection():
        assert part(top, words).elaborate().subs


@pytest.mark.verifies("RQ-06", "SM-15")
def test_the_correlator_does_not_drift_and_decides_exactly():
    """Seven hours of ticks over the whole range, against whole-number arithmetic."""
    random, steps = np.random.default_rng(0), 50_000
    x = random.integers(0, 8192, steps)
    y = np.where(random.random(steps) < 0.5, x, random.integers(0, 8192, steps))
    got = Simulation(convert("correlator")).run({"x": x, "y": y, "valid": 1, "threshold": 512})

    def sums(values):
        return np.convolve(values, np.ones(WINDOW, dtype=np.int64), "valid").astype(object)

    c, vx, vy = (WINDOW * sums(p * q) - sums(p) * sums(q) for p, q in ((x, y), (x, x), (y, y)))
    above = (c > 0) & (4 * c * c > vx * vy)
    assert 0.3 < above.mean() < 0.7
    np.testing.assert_array_equal(got["result_above"][WINDOW - 1 :], above)
    r = np.abs(got["result_r"][WINDOW - 1 :]).astype(object)
    assert ((r * r * vx * vy <= c * c << 20) & ((r + 1) ** 2 * vx * vy > c * c << 20)).all()


def test_the_longest_round_of_the_readout_is_within_its_stated_cycles():
    """Eight sensors, three faults, and a rescaling at the end of an epoch."""
    readings = np.tile([7.0] * 7 + [9], (40, 1)) + np.resize([2, -2, 0], (40, 8)) * (
        np.arange(8) < 7
    )
    codes = readout_bench.BENCH.codes(readout_bench.rounds(readings, faults=3))
    got = Simulation(convert("readout")).run(codes)
    assert got["result_rescaled"].any() and got["cycles"].max() <= readout_bench.BENCH.most_cycles
