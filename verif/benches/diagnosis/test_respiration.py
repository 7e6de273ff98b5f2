import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.diagnosis.respiration import respiration
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-12",)


def stimulus():
    """Fast breaths, one missing sample, a gap, slower breaths, and then only the heart's ripple."""
    per_minute = np.repeat([75, 30, 0], [2600, 2000, 5200])
    beats = np.cumsum(np.repeat([150, 60], [4600, 5200])) / 15013
    wave = 9000 * np.sin(2 * np.pi * np.cumsum(per_minute) / 15000) + 2e6
    wave = (wave + 3000 * np.sin(2 * np.pi * beats)).round()
    valid = np.ones(len(wave), bool)
    valid[700] = valid[2600:2660] = False
    return columns(
        sample=Samples(wave, valid), beat=np.diff(beats // 1, prepend=0) > 0, apnoea_s=15
    )


def golden(given):
    samples = Samples(given["sample_value"], given["sample_valid"])
    rate = respiration(samples, given["beat"], given["apnoea_s"][0])
    if len(rate.valid) > 9000:
        assert np.round(rate.reading[[2590, 2700, 4600, -1]] / 5).tolist() == [15, 0, 6, 0]
        assert rate.valid[[2590, 2700, 4600, -1]].tolist() == [1, 0, 1, 1]
    return columns(rate=rate)


BENCH = Bench("respiration", stimulus, golden, budgets={"rate_reading": MEASURE.lsb}, short=600)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
@cocotb.parametrize(inset=[0, 1])
async def full_scale_waves_are_followed_unless_they_are_at_the_rails(dut, inset):
    wave = full_scale(SAMPLE, 2500, 200).clip(SAMPLE.lowest + inset, SAMPLE.highest - inset)
    given = columns(sample=Samples(wave, True), beat=np.arange(2500) % 67 == 0, apnoea_s=20)
    assert (await BENCH.verify(dut, given))["rate_valid"].any() == inset


@cocotb.test()
async def ripple_with_no_breath_ever_and_then_breaths(dut):
    frame = np.arange(9000)
    wave = 8000 * np.sin(2 * np.pi * frame / 163) + 30_000 * np.sin(frame / 80) * (frame > 6000)
    given = columns(sample=Samples(wave.round(), True), beat=frame % 163 == 0, apnoea_s=10)
    got = await BENCH.verify(dut, given)
    assert got["rate_valid"][5900] and got["rate_reading"][5900] == 0 < got["rate_reading"][-1]


def test_respiration(simulate):
    simulate(BENCH)
