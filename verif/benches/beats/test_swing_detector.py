import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.swing_detector import swing_detector
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.bench import Bench, long_test
from vitalvote.verif.benches.vectors import (
    full_scale_samples,
    hard_pulses,
    patient_samples,
    where_found,
    with_gap,
)
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times

VERIFIES = ("RQ-02",)


def stimulus():
    """A gap, and later a fall to a tenth of the height."""
    value, valid = with_gap(patient_samples(16)[1], 5, 7.3)
    value[2400:] = value[2400] + (value[2400:] - value[2400]) // 10
    return columns(sample=Samples(value, valid))


def golden(given):
    beats, health, _, counted = swing_detector(
        Samples(given["sample_value"], given["sample_valid"])
    )
    return where_found(beat=beats) | columns(health=health, counted=counted)


# A top is round, so the last bit can move it by a frame.
BENCH = Bench(
    "swing_detector", stimulus, golden, 1600, budgets={"beat_late": 1}, detected=("beat", "counted")
)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def the_dicrotic_wave_is_not_counted(dut):
    got = await BENCH.verify(dut, columns(sample=patient_samples(10, bpm=60)[1]))
    at = np.flatnonzero(got["beat_found"])
    times = (at - got["beat_late"][at] - mon.SWING_DELAY) / FRAME_HZ
    np.testing.assert_allclose(times[times > 0.5], beat_times(9.5, 60) + 0.34, atol=0.03)


@long_test
async def second_waves_raw_light_and_changes_of_size(dut):
    got = await BENCH.verify(dut, columns(sample=hard_pulses()))
    assert (got["counted_missing"] > got["health_missing"]).any()
    assert (got["counted_flat"] > got["health_flat"]).any()


@cocotb.test()
async def full_scale_square_waves(dut):
    got = await BENCH.verify(dut, columns(sample=full_scale_samples(1200, spec.PULSE)))
    assert got["health_railed"][-1]


def test_swing_detector(simulate):
    simulate(BENCH)
