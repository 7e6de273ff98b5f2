import cocotb
import numpy as np

from vitalvote.golden.diagnosis.fault_tree import FaultTree
from vitalvote.golden.spec.fuzzy import Finding, Part
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.driver import Driver
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-14",)
STEPS = 3000


def stimulus():
    random, faults = seeded(), [0, 0, 0, 1, 2, 2, 2, 4, 8, 16, 32, 9, 24]
    findings = wandering(random, STEPS, [0] * 9 + [Finding.MOVING, Finding.LOOSE], 10)
    return {
        "poor": np.repeat(np.resize([1, 0], 400), np.resize([60, 1, 12, 3], 400))[:STEPS],
        "findings": findings | random.integers(8, size=STEPS),
        "faults1": wandering(random, STEPS, faults),
        "faults2": wandering(random, STEPS, faults),
        "answered": (random.random(STEPS) < 0.4) & sticky(random, STEPS, 0.7, 60),
        "passed": random.random(STEPS) < 0.55,
    }


def golden(given):
    answers = np.where(given["answered"], given["passed"].astype(object), None)
    faults = zip(given["faults1"], given["faults2"], strict=True)
    rows = list(map(FaultTree().step, given["poor"], given["findings"].tolist(), faults, answers))
    assert {row.part for row in rows} == set(Part)
    return columns(trouble=rows)


BENCH = Bench("fault_tree", stimulus, golden, short=80)
matches, gaps, reset = BENCH.standard_tests()


@cocotb.test()
async def one_test_with_no_answer_leaves_the_trouble_untested(dut):
    driver, inputs = Driver(dut, BENCH.block), dict.fromkeys(stimulus(), 0)
    await driver.reset()
    got = await driver.run(inputs | {"poor": 1, "passed": 1, "answered": np.arange(40) > 30})
    assert got["trouble_part"][[2, 3, 30, 31]].tolist() == [0, *[Part.TESTING] * 2, Part.UNTESTED]


def test_fault_tree(simulate):
    simulate(BENCH)
