import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.pulse_detector import pulse_detector
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.bench import Bench, long_test
from vitalvote.verif.benches.vectors import (
    full_scale_samples,
    hard_pulses,
    patient_samples,
    where_found,
    with_gap,
)
from vitalvote.verif.formal.latency import MOST
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times

VERIFIES = ("RQ-02",)


def stimulus():
    return columns(sample=with_gap(patient_samples(12)[1], 5, 6.3))


def golden(given):
    beats, health, _, counted = pulse_detector(
        Samples(given["sample_value"], given["sample_valid"])
    )
    return where_found(beat=beats) | columns(health=health, counted=counted)


BENCH = Bench(
    "pulse_detector",
    stimulus,
    golden,
    most_cycles=MOST["pulse_detector"],
    detected=("beat", "counted"),
)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def the_dicrotic_wave_is_not_counted(dut):
    got = await BENCH.verify(dut, columns(sample=patient_samples(10, bpm=60)[1]))
    times = (np.flatnonzero(got["beat_found"]) - spec.PULSE_DELAY) / FRAME_HZ
    np.testing.assert_allclose(times[times > 0.5], beat_times(9.4, 60) + 0.34, atol=0.03)


@long_test
async def second_waves_raw_light_and_changes_of_size(dut):
    got = await BENCH.verify(dut, columns(sample=hard_pulses()))
    assert (got["counted_missing"] > got["health_missing"]).any()
    assert (got["counted_flat"] > got["health_flat"]).any()


@cocotb.test()
async def full_scale_square_waves(dut):
    """The slope saturates, so the envelope has flat tops, on which any frame may be the peak.

    Each wave is slow enough to have an upstroke, so that it counts whichever frame that is.
    """
    inputs = columns(sample=Samples(*(x.repeat(3) for x in full_scale_samples(500, spec.PULSE))))
    got = await BENCH.verify(dut, inputs, counted=["beat"])
    assert got["health_railed"][-1]


def test_pulse_detector(simulate):
    simulate(BENCH)
