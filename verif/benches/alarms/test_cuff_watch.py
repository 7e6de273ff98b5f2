import cocotb
import numpy as np

from vitalvote.golden.alarms.cuff_watch import CuffWatch
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.timing import ticks
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

STEPS = 2000


def stimulus():
    random = seeded()
    return {
        "pressure_reading": wandering(random, STEPS, [0, 29.9375, 30, 180], 70),
        "pressure_valid": sticky(random, STEPS, 0.9, 60),
        "felt": sticky(random, STEPS, 0.5, 20),
    }


def golden(given):
    pressures = row_by_row(given, "pressure", Measure)
    return columns(cuff=list(map(CuffWatch().step, pressures, given["felt"].tolist())))


BENCH = Bench("cuff_watch", stimulus, golden, most_cycles=1, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
@cocotb.parametrize((("felt_ticks", "excused_s"), [(0, 0), (1, 62)]))
async def a_cuff_that_stays_up_excuses_a_minute_and_only_a_pulse_that_it_stopped(
    dut, felt_ticks, excused_s
):
    felt = np.arange(ticks(100)) < felt_ticks
    got = await BENCH.verify(dut, {"pressure_reading": 180, "pressure_valid": 1, "felt": felt})
    assert got["cuff_occluding"].sum() == ticks(excused_s)
    assert got["cuff_released"].sum() == ticks(17) * felt_ticks


def test_cuff_watch(simulate):
    simulate(BENCH)
