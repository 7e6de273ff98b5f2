import cocotb
import numpy as np

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.beats.pressure_meter import pressure_meter
from vitalvote.golden.spec import monitor as mon
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.vectors import where_found
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.synthetic import beat_times, pulse


def stimulus():
    """A pulse; a missing sample; a pause; each end of the range; and beyond the range."""
    value = np.round((70 + 45 * pulse(16, beat_times(16, 100))) / mon.PRESSURE.lsb)
    frame = np.arange(len(value))
    value[2800:3200], value[3200:3600] = mon.PRESSURE.highest, mon.PRESSURE.lowest
    value[3700] = SAMPLE.highest
    beat = (frame % 150 == 40) & ((frame < 1400) | (frame > 2400))
    return columns(sample=Samples(value, frame != 700), beat=beat)


def golden(given):
    samples = Samples(given["sample_value"], given["sample_valid"])
    return where_found(pressure=pressure_meter(samples, given["beat"]))


BENCH = Bench("pressure_meter", stimulus, golden, budgets={"pressure_mean": mon.PRESSURE.lsb})
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def a_known_wave(dut):
    frame = np.arange(700)
    mmhg = np.interp(frame % 200, [0, 40, 200], [80, 120, 80])
    samples = Samples(mmhg / mon.PRESSURE.lsb, frame >= 0)
    got = await BENCH.verify(dut, columns(sample=samples, beat=frame % 200 == 80))
    assert [got[f"pressure_{name}"][-1] for name in ("systolic", "diastolic", "mean")] == [
        120,
        80,
        100,
    ]


def test_pressure_meter(simulate):
    simulate(BENCH)
