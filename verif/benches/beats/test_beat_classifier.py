import cocotb
import numpy as np

from vitalvote.golden.beats.beat_classifier import beat_classifier
from vitalvote.golden.beats.beat_timer import sensor_out
from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.beats.traits import QrsTraits
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.codes import BeatKind
from vitalvote.golden.spec.formats import WAVE
from vitalvote.verif.benches.bench import Bench, full_scale, seeded
from vitalvote.verif.benches.vectors import (
    detection_columns,
    detection_from,
    full_scale_samples,
    with_ectopics,
    with_gap,
)
from vitalvote.verif.replay.columns import columns

ECTOPIC = [9, 14, 15, 16, 20]


def stimulus():
    """Ectopic beats, then loud noise, then a gap."""
    value, valid = with_gap(with_ectopics(26, 110, ECTOPIC), 21, 22)
    value[3400:4800] += np.round(np.convolve(seeded().normal(0, 250, 1400), np.ones(9), "same"))
    return detection_columns(qrs_detector(Samples(value, valid)))


def golden(given):
    kind, shape, level, _, traits = beat_classifier(detection_from(given), mon.QRS_WINDOW)
    kind, shape = np.where(given["beat_found"], [kind, shape], np.nan)
    dead = sensor_out(detection_from(given))
    return columns(kind=kind, shape=shape, level=level, dead=dead, traits=traits)


# As the template engine's, in codes.
BUDGETS = {f"traits_{name}": 1 for name in QrsTraits._fields}
BUDGETS |= {"traits_unlikeness": 8, "traits_novelty": 8}
BENCH = Bench("beat_classifier", stimulus, golden, 1300, BUDGETS, short=900)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def ectopic_beats_are_ventricular_and_noise_is_poor_quality(dut):
    inputs = stimulus()
    got = await BENCH.verify(dut, inputs)
    kinds = got["kind"][inputs["beat_found"]][:24]
    assert (kinds[:4] == BeatKind.UNKNOWN).all() and kinds[8] == BeatKind.NORMAL
    assert np.flatnonzero(kinds == BeatKind.VENTRICULAR).tolist() == ECTOPIC
    assert got["level"][:3400].max() <= 1 and got["level"][4700] >= 3 and got["level"][-1] == 0


@cocotb.test()
async def full_scale_waves(dut):
    inputs = detection_columns(qrs_detector(full_scale_samples(1500, spec.ECG)))
    await BENCH.verify(dut, inputs | {"wave": full_scale(WAVE, 1500)})


def test_beat_classifier(simulate):
    simulate(BENCH)
