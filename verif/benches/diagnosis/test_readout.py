import cocotb
import numpy as np

from vitalvote.golden.diagnosis.readout import Offer, Readout
from vitalvote.golden.spec.readout import GLUCOSE
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.vectors import where_found
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-15",)


def rounds(readings, faults=1, published=False, maintain=True):
    """A step for each sensor of each round."""
    sensor = np.resize(np.arange(readings.shape[1]), readings.size)
    present, last = np.isfinite(readings).ravel(), sensor == sensor.max()
    offer = Offer(present, sensor, np.nan_to_num(readings).ravel(), np.zeros_like(last), last)
    return columns(offer=offer, faults=faults, published=published, maintain=maintain)


def stimulus():
    """One sensor reads high, and one turns noisy and is replaced."""
    random = seeded()
    readings = 7 * np.array([1, 1.3, 1, 1]) + random.normal(0, 0.1, (110, 4))
    readings[32:70, 2] += np.resize([2.5, -2.5], 38)
    readings[random.random(readings.shape) < 0.05] = np.nan
    table = rounds(readings)
    table["offer_fresh"][4 * 100 + 2] = True
    return table


def golden(given):
    settings = (given[name].tolist() for name in ("faults", "published", "maintain"))
    rows = list(map(Readout().step, row_by_row(given, "offer", Offer), *settings))
    return where_found(result=type(rows[0])(*columns(result=rows).values()))


BENCH = Bench("readout", stimulus, golden, budgets={"result_mmol_l": 2 * GLUCOSE.lsb}, short=16)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def a_consistent_error_is_rescaled_and_an_inconsistent_one_replaced(dut):
    got = await BENCH.verify(dut, stimulus())
    ends = [4 * count - 1 for count in (20, 50, 90, 110)]
    assert got["result_rescaled"][ends].tolist() == [0, 2, 2, 2]
    assert got["result_worn"][ends].tolist() == [0, 0, 4, 0]


@cocotb.test()
@cocotb.parametrize(published=[False, True])
async def any_number_of_sensors_and_of_faults(dut, published):
    random = seeded(1)
    readings = random.choice([0, 5, 5, 5, 5, 8, 63.9], (30, 8)) + random.uniform(0, 0.09, (30, 8))
    readings[random.random(readings.shape) < np.linspace(-0.1, 1.1, 30)[:, None]] = np.nan
    faults = np.repeat(np.resize([3, 2, 1, 0], 30), 8)
    await BENCH.verify(dut, rounds(readings, faults, published, maintain=False))


def test_readout(simulate):
    simulate(BENCH)
