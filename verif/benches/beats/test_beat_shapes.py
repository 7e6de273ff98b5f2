import cocotb
import numpy as np

from vitalvote.golden.beats.beat_shapes import Told, beat_shapes
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.series import delayed, held
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.codes import KIND_LETTERS
from vitalvote.golden.spec.formats import WAVE
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.benches.vectors import with_ectopics
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-01",)
# For each beat: whether it is wide, the network's logit and whether it says VT, and the kind.
SCRIPT = [
    (0, -0.25, 0, "N"),
    *[(0, -5, 0, "N")] * 4,
    (0, mon.SAME_LOGIT - 0.25, 0, "N"),
    (0, mon.SAME_LOGIT, 0, "V"),
    (0, None, 0, "Q"),
    (1, mon.OTHER_LOGIT - 0.25, 0, "N"),
    (0, -5, 0, "N"),
    (1, mon.OTHER_LOGIT, 0, "V"),
    (1, mon.RUN_LOGIT, 0, "V"),
    (1, mon.RUN_LOGIT - 0.25, 0, "N"),
    *[(0, -5, 0, "N")] * 2,
    (1, -5, 1, "N"),
    *[(1, 5, 0, "V")] * (mon.SUSTAINED_BEATS - 1),
    (1, -9, 0, "V"),
    (1, None, 0, "V"),
    (0, -5, 0, "N"),
    *[(1, -5, 0, "N")] * 9,  # which take the template's place
    (1, mon.SAME_LOGIT - 0.25, 0, "N"),
]
BPM = 110


def stimulus():
    wide, logits, in_vt, _ = zip(*SCRIPT, strict=True)
    seconds = (len(SCRIPT) + 1.5) * 60 / BPM
    detection = qrs_detector(with_ectopics(seconds, BPM, np.flatnonzero(wide)))
    found = delayed(detection.beats.found, mon.OPINION_WAIT)
    at = np.flatnonzero(found)[: len(SCRIPT)]
    found[at[-1] + 1 :] = False
    each = (
        [x or 0.0 for x in logits],
        [x is not None for x in logits],
        in_vt,
        np.diff(at, prepend=-300),
    )
    *told, interval = (held(at, values, len(found)) for values in each)
    wave = np.floor(detection.wave)
    return columns(told=Told(found, *told), interval=interval, wave=wave) | {"vtach_frames": 170}


def golden(given):
    told = Told(*(given[f"told_{name}"] for name in Told._fields))
    kind, shape, sustained, _, traits = beat_shapes(given["wave"], told, given["vtach_frames"][0])
    kind, shape = np.where(told.found, [kind, shape], np.nan)
    return columns(kind=kind, shape=shape, sustained=sustained, traits=traits)


BUDGETS = {"traits_size": 1, "traits_width": 1, "traits_unlikeness": 8}  # the engine's, in codes
BENCH = Bench("beat_shapes", stimulus, golden, 660, BUDGETS, short=900)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def each_beat_has_its_kind(dut):
    inputs = stimulus()
    got = await BENCH.verify(dut, inputs)
    kinds = [KIND_LETTERS[kind] for kind in got["kind"][inputs["told_found"]]]
    assert kinds == [kind for *_, kind in SCRIPT]


@cocotb.test()
async def a_first_beat_that_is_taken_for_normal_hides_no_tachycardia(dut):
    """It becomes the template, and the beats that follow are like it."""
    inputs = stimulus()
    at = np.flatnonzero(inputs["told_found"])
    logit = np.where(np.arange(len(inputs["wave"])) < at[1], -5, mon.OTHER_LOGIT)
    got = await BENCH.verify(dut, inputs | {"told_ventricular": logit}, steps=at[5] + 1)
    assert "".join(KIND_LETTERS[kind] for kind in got["kind"][at[:6]]) == "NVVVVV"


@cocotb.test()
async def beats_that_are_too_slow_sustain_nothing(dut):
    got = await BENCH.verify(dut, stimulus() | {"vtach_frames": 100}, steps=3500)
    assert not got["sustained"].any()


@cocotb.test()
async def full_scale_waves(dut):
    inputs = stimulus()
    await BENCH.verify(dut, inputs | {"wave": full_scale(WAVE, len(inputs["wave"]))}, steps=1500)


def test_beat_shapes(simulate):
    simulate(BENCH)
