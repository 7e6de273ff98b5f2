from itertools import product

import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples, at_rail, intake
from vitalvote.golden.beats.pacer_filter import pacer_filter
from vitalvote.golden.spec.beats import ECG
from vitalvote.golden.spec.formats import Q
from vitalvote.golden.spec.pacing import PACER_DELAY, RISE_FRAMES
from vitalvote.verif.benches.bench import Bench, full_scale, seeded
from vitalvote.verif.benches.vectors import patient_samples
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.pacing import Pacer

VERIFIES = ("RQ-03",)


def slopes(uv, marked=False):
    samples = Samples(np.round(uv), np.ones(len(uv), bool))
    return {"slope": intake(samples, ECG)[0], "at_rail": at_rail(samples, ECG), "marked": marked}


def stimulus():
    """An ECG with pulses of each size, filter and tail, then spiky noise, then full scale."""
    value = patient_samples(12)[0].value.astype(float)
    kinds = product((0.7, -4, 20, -700), ((40, 2), (40, 4), (150, 2)), (0, 10, 60))
    for at, (mv, low_pass, tail_ms) in enumerate(kinds):
        value += 1000 * Pacer(mv, 2, *low_pass, tail_ms).frames(12, [0.01 + 0.3211 * at])
    noise = 40 * seeded().standard_cauchy(2500)
    noise[1000] = ECG.rail
    steepest = np.cumsum(full_scale(Q(True, ECG.slope_bits), 200, longest=8) // 1.01)
    whole = np.r_[value, noise, steepest]
    return slopes(whole, seeded(1).random(len(whole)) < 0.005)


def golden(given):
    rise, waves = pacer_filter(given["slope"], given["at_rail"] != 0, given["marked"])
    return columns(rise=rise, waves=waves)


BENCH = Bench("pacer_filter", stimulus, golden, most_cycles=1400)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def pulses_and_their_tails_go(dut):
    pulses = Pacer(-20, 2, tail_ms=40).frames(3, 0.2 + 0.701 * np.arange(4))
    got = await BENCH.verify(dut, slopes(1000 * pulses))
    assert got["waves_pulse"].sum() == 4 and np.abs(got["rise"]).max() <= 2


@cocotb.test()
async def a_marker_takes_away_a_tail_whose_pulse_is_not_there(dut):
    frame = np.arange(400)
    tail = np.where(frame >= 102, 1500 * np.exp((102 - frame) / 20), 0)
    got = await BENCH.verify(dut, slopes(tail, frame == 100))
    assert got["waves_tall"].sum() == 1 and np.abs(got["rise"]).max() <= 2


@cocotb.test()
async def complexes_pass_unchanged(dut):
    value = patient_samples(4)[0].value
    got = await BENCH.verify(dut, slopes(value))
    rises = value[RISE_FRAMES:] - value[:-RISE_FRAMES]
    assert (got["rise"][PACER_DELAY + RISE_FRAMES :] == rises[:-PACER_DELAY]).all()
    assert got["rise"].any() and not got["waves_pulse"].any()


def test_pacer_filter(simulate):
    simulate(BENCH)
