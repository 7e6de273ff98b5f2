import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.diagnosis.respiration import respiration
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.replay.columns import columns


def stimulus():
    """Fast breaths, one missing sample, a gap, slower breaths, and then none."""
    per_minute = np.repeat([75, 30, 0], [2600, 2000, 5200])
    wave = (9000 * np.sin(2 * np.pi * np.cumsum(per_minute) / 15000) + 2e6).round()
    valid = np.ones(len(wave), bool)
    valid[700] = valid[2600:2660] = False
    return columns(sample=Samples(wave, valid))


def golden(given):
    rate = respiration(Samples(given["sample_value"], given["sample_valid"]))
    if len(rate.valid) > 9000:
        assert np.round(rate.reading[[2590, 2700, 4600, -1]] / 5).tolist() == [15, 0, 6, 0]
        assert rate.valid[[2590, 2700, 4600, -1]].tolist() == [1, 0, 1, 1]
    return columns(rate=rate)


BENCH = Bench("respiration", stimulus, golden, 150, {"rate_reading": MEASURE.lsb}, short=600)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def full_scale_waves(dut):
    await BENCH.verify(dut, {"sample_value": full_scale(SAMPLE, 1500, 200), "sample_valid": True})


def test_respiration(simulate):
    simulate(BENCH)
