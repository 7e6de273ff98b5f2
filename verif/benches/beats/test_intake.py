import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples, intake
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.timing import frames
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.vectors import full_scale_samples, patient_samples
from vitalvote.verif.replay.columns import columns


def stimulus():
    """An ECG with a lost sample, a gap, scattered losses, a held value, and full-scale swings."""
    value, valid = patient_samples(12)[0]
    valid[[100, 300, 301]] = False
    valid[400:480] = False
    valid[800:1300] = seeded().random(500) > 0.35
    value[1600:2100] = value[1600]
    value[2200:2800] = full_scale_samples(600, spec.ECG).value
    return columns(sample=Samples(value, valid))


def golden(given):
    slope, health = intake(Samples(given["sample_value"], given["sample_valid"]), spec.ECG)
    return columns(slope=slope, health=health)


BENCH = Bench("intake", stimulus, golden, most_cycles=300)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def a_gap_opens_after_200_ms_and_leaves_no_step(dut):
    frame = np.arange(400)
    value, valid = np.where(frame < 100, -300_000, 300_000), (frame < 80) | (frame >= 140)
    got = await BENCH.verify(dut, columns(sample=Samples(value, valid)))
    assert got["health_missing"].argmax() == 80 + frames(0.2) - 1
    assert not got["slope"].any()
    assert not got["health_missing"][-1]


def test_intake(simulate):
    simulate(BENCH)
