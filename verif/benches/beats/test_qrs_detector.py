import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.vectors import (
    full_scale_samples,
    patient_samples,
    where_found,
    with_gap,
)
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times

VERIFIES = ("RQ-01",)


def stimulus():
    return columns(sample=with_gap(patient_samples(12)[0], 5, 6.3))


def golden(given):
    beats, health, wave, *_ = qrs_detector(Samples(given["sample_value"], given["sample_valid"]))
    return where_found(beat=beats) | columns(health=health, wave=wave)


BENCH = Bench(
    "qrs_detector", stimulus, golden, most_cycles=3700, budgets={"wave": 1}, detected=("beat",)
)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def each_qrs_is_found_once_and_in_time(dut):
    value, valid = patient_samples(8)[0]
    got = await BENCH.verify(dut, columns(sample=Samples(-value, valid)))
    times = (np.flatnonzero(got["beat_found"]) - spec.QRS_DELAY) / FRAME_HZ
    np.testing.assert_allclose(times, beat_times(7.75, 110), atol=0.02)


@cocotb.test()
async def full_scale_square_waves(dut):
    got = await BENCH.verify(dut, columns(sample=full_scale_samples(1200, spec.ECG)))
    assert got["health_railed"][-1]


def test_qrs_detector(simulate):
    simulate(BENCH)
