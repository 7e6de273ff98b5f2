from itertools import product

import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.spike_filter import spike_filter
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.benches.vectors import patient_samples
from vitalvote.verif.replay.columns import columns


def stimulus():
    """An ECG with spikes of each width, size and sign, a gap, heavy mains, and full scale."""
    value, valid = patient_samples(10)[0]
    for at, (width, size) in enumerate(product((1, 2, 3, 4), (100, -200, 1000, -90_000))):
        value[40 + 61 * at :][:width] += size
    valid[1200:1203] = valid[1300:1400] = False
    value[1500:2000] += np.round(2000 * np.sin(2 * np.pi * 60 * np.arange(500) / FRAME_HZ))
    value[2100:] = full_scale(SAMPLE, 400, longest=8)
    return columns(sample=Samples(value, valid))


def golden(given):
    return columns(clean=spike_filter(Samples(given["sample_value"], given["sample_valid"])))


BENCH = Bench("spike_filter", stimulus, golden, most_cycles=3)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def spikes_go_and_complexes_stay(dut):
    value, valid = patient_samples(4)[0]
    spiky = value.copy()
    spiky[[200, 201, 470]] += 1000
    got = await BENCH.verify(dut, columns(sample=Samples(spiky, valid)))
    change = got["clean_value"][mon.SPIKE_DELAY :] - value[: -mon.SPIKE_DELAY]
    assert np.count_nonzero(change) < 20 and np.abs(change).max() < 100


def test_spike_filter(simulate):
    simulate(BENCH)
