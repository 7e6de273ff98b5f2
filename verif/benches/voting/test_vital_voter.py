from itertools import repeat

import cocotb
import numpy as np

from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.codes import Mode
from vitalvote.golden.spec.vitals import DISPUTE_TICKS, MEASURE
from vitalvote.golden.voting.vital_voter import PortBounds, VitalVoter
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-05", "RQ-12")
STEPS, LOW, HIGH = 1500, 50, 130
BOUNDS = {"bounds_low": LOW, "bounds_high": HIGH, "bounds_tolerance": 3}
# On each side of each limit, and of the tolerance.
LEVELS = np.add.outer([0.5, LOW, 90, 93, 100, HIGH, 511], [-MEASURE.lsb, 0, MEASURE.lsb]).ravel()


def stimulus(high_safety=True):
    random = seeded()

    def source():
        levels = np.repeat(random.choice(LEVELS, STEPS), random.choice([1, 2, 3, 30], STEPS))
        return Measure(levels[:STEPS], sticky(random, STEPS, 0.85) & (np.arange(STEPS) > 9))

    table = columns(a=source(), b=source()) | BOUNDS | {"bounds_high_safety": high_safety}
    return table | {"correlated": sticky(random, STEPS, 0.5, 15), "published": False}


def golden(given):
    voter, bounds = VitalVoter(), PortBounds(*BOUNDS.values(), given["bounds_high_safety"][0])
    a, b = row_by_row(given, "a", Measure), row_by_row(given, "b", Measure)
    flags = given["correlated"].tolist(), given["published"].tolist()
    return columns(vital=list(map(voter.step, a, b, repeat(bounds), *flags)))


BENCH = Bench("vital_voter", stimulus, golden, budgets={"vital_reading": MEASURE.lsb / 2}, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
@cocotb.parametrize(high_safety=[False, True])
async def a_source_past_a_limit_always_alarms(dut, high_safety):
    given = stimulus(high_safety)
    got = await BENCH.verify(dut, given)
    for x in "ab":
        past = given[f"{x}_valid"] & (np.abs(given[f"{x}_reading"] - 90) >= 40)
        assert past.any() and (got["vital_alarm"] & got["vital_valid"])[past].all()
    assert not got["vital_alarm"][:10].any()
    assert (Mode.ONE_OF_TWO in got["vital_mode"]) == high_safety


@cocotb.test()
@cocotb.parametrize(high_safety=[False, True])
async def only_high_safety_withholds_a_value_in_dispute(dut, high_safety):
    pair = columns(a=Measure(np.full(30, 80), True), b=Measure(100, True))
    got = await BENCH.verify(dut, stimulus(high_safety) | pair | {"correlated": True})
    shown = DISPUTE_TICKS if high_safety else 30
    assert got["vital_reading"].tolist() == [80] * shown + [0] * (30 - shown)
    assert got["vital_alarm"].sum() == 30 - shown


@cocotb.test()
@cocotb.parametrize(source=["a", "b"])
async def a_vital_that_was_measured_once_alarms_when_it_is_lost(dut, source):
    inputs = stimulus() | {"a_valid": False, "b_valid": False, "a_reading": 90, "b_reading": 90}
    inputs["correlated"] = False
    inputs[f"{source}_valid"] = np.arange(24) == 3
    got = await BENCH.verify(dut, inputs, steps=24)
    assert got["vital_alarm"].tolist() == [0] * 4 + [1] * 20


@cocotb.test()
async def as_published_r_and_the_truth_table_decide(dut):
    await BENCH.verify(dut, stimulus() | {"published": True})
    row = np.arange(8)
    pair = columns(a=Measure(90 + 45 * (row & 1), True), b=Measure(100 + 20 * (row & 2), True))
    got = await BENCH.verify(dut, stimulus() | pair | {"correlated": row < 4, "published": True})
    assert got["vital_case"].tolist() == [1, 2, 3, 4, 5, 6, 7, 8]
    assert got["vital_alarm"].tolist() == [0, 0, 0, 1, 0, 1, 1, 1]
    assert got["vital_mode"].tolist() == [Mode.TWO_OF_TWO] * 4 + [Mode.ONE_OF_TWO] * 4


def test_vital_voter(simulate):
    simulate(BENCH)
