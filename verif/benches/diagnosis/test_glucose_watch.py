import cocotb
import numpy as np

from vitalvote.golden.diagnosis.glucose_watch import glucose_watch
from vitalvote.golden.diagnosis.readout import Round
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.readout import GLUCOSE, OVERDUE_TICKS
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS, LOW, HIGH = 600, GLUCOSE.code(4), GLUCOSE.code(14)


def stimulus():
    random = seeded()
    found, valid, worn, tick = random.random((4, STEPS)) < [[0.3], [0.7], [0.2], [0.5]]
    values = GLUCOSE.values(random.choice([0, LOW, LOW + 1, HIGH - 1, HIGH, 16383], STEPS))
    rounds = Round(found, values, valid, worn=worn << random.integers(8, size=STEPS))
    return columns(glucose=rounds, tick=tick, low=LOW, high=HIGH)


def golden(given):
    rounds = Round._make(given[f"glucose_{name}"] for name in Round._fields)
    return {"conditions": glucose_watch(given["tick"], rounds, LOW, HIGH)}


BENCH = Bench("glucose_watch", stimulus, golden, 1, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def sensors_that_fall_silent_are_lost_and_the_low_stands(dut):
    first = np.arange(OVERDUE_TICKS + 3) == 0
    given = columns(glucose=Round(first, 2.0, True), tick=True, low=LOW, high=HIGH)
    got = await BENCH.verify(dut, given)
    assert (got["conditions"] >> Alarm.GLUCOSE_LOW & 1).all()
    assert (got["conditions"] >> Alarm.GLUCOSE_LOST & 1).argmax() == OVERDUE_TICKS


def test_glucose_watch(simulate):
    simulate(BENCH)
