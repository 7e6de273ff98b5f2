import cocotb
import numpy as np
from cocotb.triggers import FallingEdge

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.codes import Evidence
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.tops.core import core
from vitalvote.verif.benches.bench import Bench, long_test
from vitalvote.verif.benches.driver import ON_ICARUS, Driver, rows_of
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import (
    each_frame,
    full_scale_samples,
    patient_samples,
    where_found,
    with_gap,
)
from vitalvote.verif.golden_vectors import budgets
from vitalvote.verif.replay.columns import columns, to_units

VERIFIES = ("RQ-16",)
SECONDS, SHORT = (6, 130) if ON_ICARUS else (22, 400)  # Icarus needs ten seconds for each
SETTINGS = Settings(word_lengths=WORDS)


def stimulus(seconds=SECONDS):
    """Long enough for r, and with the ECG lost at the end."""
    ecg, ppg = patient_samples(seconds)
    marker = {"pacer_pulse": np.arange(len(ecg.value)) % 997 == 130}
    return columns(ecg=with_gap(ecg, 20, 99), ppg=ppg) | SETTINGS.ports() | marker


def golden(given):
    ecg, ppg = (Samples(given[f"{name}_value"], given[f"{name}_valid"]) for name in ("ecg", "ppg"))
    out = core(ecg, ppg, SETTINGS, given["pacer_pulse"])
    beats = where_found(beat_a=out.beat_a, beat_b=out.beat_b)
    ticks = each_frame(out, len(ecg.value), patient=out.patient, arrest=out.arrest)
    return ticks | beats | {"heartbeat": out.heartbeat}


LONG_UNDER = ("icarus",)
BENCH = Bench(
    "core", stimulus, golden, 1200, budgets(WORDS), short=SHORT, detected=("beat_a", "beat_b")
)
matches, gaps, reset = BENCH.standard_tests()


@long_test
async def full_scale_inputs_show_no_rate(dut):
    ecg, ppg = full_scale_samples(1000, spec.ECG), full_scale_samples(1000, spec.PULSE)
    driver = Driver(dut, "core")
    await driver.reset()
    got = await driver.run(columns(ecg=ecg, ppg=ppg) | SETTINGS.ports() | {"pacer_pulse": 0})
    assert got["vote_evidence_a"][-1] & got["vote_evidence_b"][-1] & Evidence.RAILED
    assert not got["vote_valid"][-1]


@cocotb.test()
async def frames_offered_while_busy_wait_their_turn(dut):
    driver, inputs = Driver(dut, "core"), stimulus(2 if ON_ICARUS else 3)
    want = await BENCH.verify(dut, inputs, driver)
    waiting, got = rows_of(BENCH.codes(inputs), driver.module.inputs), []
    await driver.reset()
    dut.frame_valid.value = 1
    for row in waiting:
        driver.drive(row)
        while not dut.frame_ready.value:
            await FallingEdge(dut.clk)
        if dut.done.value:
            got.append(driver.read())
        await FallingEdge(dut.clk)
    names = [port.name for port in driver.module.outputs]
    assert len(got) == len(waiting) - 1
    for name, values in to_units(dict(zip(names, np.array(got).T, strict=True)), WORDS).items():
        np.testing.assert_array_equal(values, want[name][:-1], err_msg=name)


def test_core(simulate):
    simulate(BENCH)
