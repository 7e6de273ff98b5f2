import cocotb
import numpy as np

from vitalvote.golden.beats.beat_timer import sensor_out
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.pulse_detector import pulse_detector
from vitalvote.golden.beats.pulse_quality import pulse_quality
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.formats import WAVE
from vitalvote.verif.benches.bench import Bench, full_scale, seeded
from vitalvote.verif.benches.vectors import (
    detection_columns,
    detection_from,
    full_scale_samples,
    patient_samples,
    with_gap,
)
from vitalvote.verif.replay.columns import columns


def stimulus():
    """Clean, then motion, then a gap, then clean and at last stopped."""
    value, valid = with_gap(patient_samples(32, bpm=120)[1], 15, 16)
    value[2000:3500] += np.round(
        np.convolve(seeded().normal(0, 5000, 1500), np.hanning(30), "same")
    )
    value[6500:] = value[6500] + seeded().integers(-2, 3, 1500)
    return detection_columns(pulse_detector(Samples(value, valid)))


def golden(given):
    quality = pulse_quality(detection_from(given))._asdict()
    for name in ("good", "surplus"):
        quality[name] = np.where(given["beat_found"], quality[name], np.nan)
    return columns(**quality, dead=sensor_out(detection_from(given)))


BUDGETS = {"traits_size": 1, "traits_width": 1, "traits_unlikeness": 8}  # as the engine's
BENCH = Bench("pulse_quality", stimulus, golden, 11_700, BUDGETS, short=900)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def motion_is_poor_and_a_stopped_pulse_is_not_regular(dut):
    got = await BENCH.verify(dut, stimulus())
    moments = [1950, 3450, 6450, 7900]
    assert got["poor"][moments].tolist() == [0, 1, 0, 0]
    assert got["regular"][moments].tolist() == [1, 0, 1, 0]


@cocotb.test()
async def full_scale_waves(dut):
    inputs = detection_columns(pulse_detector(full_scale_samples(1500, spec.PULSE)))
    await BENCH.verify(dut, inputs | {"wave": full_scale(WAVE, 1500)})


def test_pulse_quality(simulate):
    simulate(BENCH)
