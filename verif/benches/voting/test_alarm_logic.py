import cocotb
import numpy as np

from vitalvote.golden.spec.codes import Evidence
from vitalvote.golden.voting.alarm_logic import AlarmLogic
from vitalvote.golden.voting.degradation import Service
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.vectors import services

VERIFIES = ("SM-02",)
STEPS = 2000


def stimulus():
    random = seeded()
    flags = "a_within b_within table_alarm high_safety"
    table = {name: random.random(STEPS) < 0.5 for name in flags.split()}
    masks = [0, 0, 0, *Evidence, Evidence.STRAYED, Evidence.STRAYED | Evidence.ERRATIC]
    table |= {name: random.choice(masks, STEPS) for name in ("evidence_a", "evidence_b")}
    shown = (random.random(STEPS) < 0.9) & (np.arange(STEPS) > 30)
    return table | services(random, STEPS) | {"shown": shown}


def golden(given):
    model = AlarmLogic()
    alarms = [
        model.step(
            (given["a_within"][step], given["b_within"][step]),
            (given["evidence_a"][step], given["evidence_b"][step]),
            service,
            **{name: given[name][step] for name in ("table_alarm", "shown", "high_safety")},
        )
        for step, service in enumerate(row_by_row(given, "service", Service))
    ]
    return {"alarm": alarms}


BENCH = Bench("alarm_logic", stimulus, golden, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def no_rate_is_an_alarm_from_eight_seconds_after_reset(dut):
    got = await BENCH.verify(dut, stimulus() | {"shown": False}, steps=40)
    assert got["alarm"].tolist() == [0] * 15 + [1] * 25


@cocotb.test()
async def a_rate_that_is_lost_is_an_alarm_even_in_the_first_eight_seconds(dut):
    got = await BENCH.verify(dut, stimulus() | {"shown": np.arange(STEPS) == 2}, steps=6)
    assert got["alarm"][[0, 1, 3, 4]].tolist() == [0, 0, 1, 1]


def test_alarm_logic(simulate):
    simulate(BENCH)
