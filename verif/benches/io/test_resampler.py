"""The resampler against its golden model, at build with one phase, with many and with rounding."""

import os
from pathlib import Path

import cocotb
import myhdl
import numpy as np
import pytest
from cocotb.triggers import FallingEdge

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.io.resampler import resampled_marker, resampler
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.golden.spec.resampling import WEIGHT, Resampling
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.hdl.systems import Build, design
from vitalvote.verif.benches.bench import full_scale, seeded, sticky
from vitalvote.verif.benches.driver import cycle, powered_up
from vitalvote.verif.benches.launch import launch
from vitalvote.verif.conversion.convert import convert

VERIFIES = ("SM-22",)
BLOCK = "resampler"
PLAN = Resampling(int(os.environ.get("BENCH_SAMPLE_HZ", "360")))
INPUTS = [f"sample_wave{n}_{member}" for n in "01" for member in ("value", "valid")]
INPUTS += ["sample_pacer_pulse"]
OUTPUTS = [name.replace("sample", "frame") for name in INPUTS]


def stimulus(plan):
    """Noise on an electrode's offset, with gaps; and full-scale steps, which saturate."""
    random, length = seeded(), plan.sample_hz // 2
    lead = Samples(300_000 + random.integers(-2000, 2000, length), sticky(random, length, 0.8))
    square = Samples(full_scale(SAMPLE, length, 3 * plan.delay), np.ones(length, bool))
    return lead, square, random.random(length) < 0.05


def rows_of(lead, square, marked):
    return np.transpose([*lead, *square, marked]).astype(int).tolist()


def check(plan, frames, lead, square, marked):
    """Each weight is rounded by half its last bit, and so is the sum."""
    got = np.transpose(frames)
    for samples, value, valid in ((lead, *got[:2]), (square, *got[2:4])):
        want = resampler(samples, plan)
        budget = 0.5 + plan.delay * WEIGHT.lsb * np.ptp(samples.value)
        np.testing.assert_array_equal(valid, want.valid)
        np.testing.assert_allclose(value[want.valid], want.value[want.valid], rtol=0, atol=budget)
    np.testing.assert_array_equal(got[4], resampled_marker(marked, plan))
    assert got[4].any() and got[2].max() == SAMPLE.highest and got[2].min() == SAMPLE.lowest


async def stream(dut, rows, share):
    """Each side is willing in `share` of the cycles. Returns the frames, and the longest wait."""
    random, frames, waited, longest = seeded(1), [], 0, 0
    while rows or not dut.sample_ready.value or waited == 0:
        offered = bool(rows) and random.random() < share
        ready = bool(dut.frame_valid.value) and random.random() < share  # AXI lets it wait so
        assert waited < 1000, "it has hung"
        dut.sample_valid.value, dut.frame_ready.value = offered, ready
        for name, value in zip(INPUTS, rows[0] if offered else [1] * len(INPUTS), strict=True):
            dut[name].value = value
        waited += 1
        if offered and dut.sample_ready.value:
            rows, waited = rows[1:], 0
        if ready and dut.frame_valid.value:
            values = (dut[name].value for name in OUTPUTS)
            frames.append([x.to_signed() if len(str(x)) > 1 else int(x) for x in values])
            longest, waited = max(longest, waited), 0
        await FallingEdge(dut.clk)
    return frames, longest


async def start(dut):
    await powered_up(dut, "sample_valid", "frame_ready", *INPUTS)
    await cycle(dut)


@cocotb.test()
async def matches_golden_model(dut):
    await start(dut)
    frames, longest = await stream(dut, rows_of(*stimulus(PLAN)), 1)
    check(PLAN, frames, *stimulus(PLAN))
    assert longest == 2 * PLAN.delay + 6


@cocotb.test()
async def gaps_back_pressure_and_a_reset_in_mid_operation(dut):
    await start(dut)
    await stream(dut, [[-999, 1, 5, 1, 1]] * (3 * PLAN.delay), 1)
    while dut.sample_ready.value:
        await cycle(dut, sample_valid=1)
    await cycle(dut, rst=1)
    await cycle(dut)
    frames, _ = await stream(dut, rows_of(*stimulus(PLAN)), 0.6)
    check(PLAN, frames, *stimulus(PLAN))


@pytest.mark.parametrize("sample_hz", [128, 360, pytest.param(1999, marks=pytest.mark.long)])
def test_resampler(simulator, sample_hz):
    given = {"environment": {"BENCH_SAMPLE_HZ": str(sample_hz)}, "label": f".{sample_hz}"}
    text = convert(BLOCK, sample_hz=sample_hz).text
    launch(BLOCK, Path(__file__), simulator, text=text, **given)


@pytest.mark.parametrize("sample_hz", [100, 125, 251, 500, 2000])
def test_no_value_leaves_its_range_in_myhdl(sample_hz):
    plan, part = Resampling(sample_hz), design(BLOCK, DEFAULT_SETTINGS, Build(None, sample_hz))
    wires, frames = part.signals(), []

    def drive():
        wires["frame_ready"].next = True
        for row in rows_of(*stimulus(plan)):
            for name, value in zip(["sample_valid", *INPUTS], [1, *row], strict=True):
                wires[name].next = value
            while True:
                for level in (1, 0):
                    yield myhdl.delay(5)
                    wires["clk"].next = level
                wires["sample_valid"].next = False
                frames.extend([[int(wires[x]) for x in OUTPUTS]] * bool(wires["frame_valid"]))
                if wires["sample_ready"]:
                    break
        raise myhdl.StopSimulation

    myhdl.Simulation(part.elaborate(), drive()).run(quiet=1)
    check(plan, frames, *stimulus(plan))
