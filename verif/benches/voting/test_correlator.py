import cocotb
import numpy as np

from vitalvote.golden.spec.voting import WINDOW
from vitalvote.golden.voting.correlator import Correlator
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-06",)
LSB = WORDS.correlated.lsb
TOP = WORDS.correlated.highest * LSB


def pairs(x, y, threshold=0.5):
    return {"x": x, "y": y, "valid": np.ones(len(x), dtype=bool), "threshold": threshold}


def stimulus():
    """Related, opposed, barely varying and constant rates, and a window emptied on the way."""
    random = seeded()
    x = 80 + random.normal(size=260) * np.repeat([9, 9, 0.1, 0, 5.2], 52)
    y = 80 + (x - 80) * np.repeat([1, -1, 1, 1, 1], 52) + random.normal(size=260)
    table = pairs(x, y, random.uniform(0, 1, 260))
    table["valid"][45] = False
    return table


def golden(given):
    model = Correlator()
    given = given | {name: given[name] // LSB * LSB for name in "xy"}
    ports = (given[name].tolist() for name in ("x", "y", "valid", "threshold"))
    return columns(result=list(map(model.step, *ports)))


BENCH = Bench(
    "correlator",
    stimulus,
    golden,
    most_cycles=750,
    budgets={"result_r": WORDS.r.lsb},
    formats={"x": WORDS.rate, "y": WORDS.rate},
    short=WINDOW + 4,
)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=WINDOW + 2)


@cocotb.test()
async def full_scale_rates(dut):
    x = np.resize([0, TOP], 3 * WINDOW)
    y = np.r_[x[:WINDOW], TOP - x[:WINDOW], TOP - LSB, [TOP] * (WINDOW - 1)]
    got = await BENCH.verify(dut, pairs(x, y))
    assert got["result_r"][[WINDOW - 1, 2 * WINDOW - 1]].tolist() == [1, -1]


@cocotb.test()
async def a_constant_rate_gives_zero_and_undefined(dut):
    got = await BENCH.verify(dut, pairs(np.full(WINDOW, 72.0), 60.0 + np.arange(WINDOW), 0))
    assert not any(got[f"result_{name}"][-1] for name in ("r", "defined", "above", "varied"))


@cocotb.test()
@cocotb.parametrize(nudge=[-1, 0, 1])
async def the_decision_is_exact_at_the_threshold(dut, nudge):
    """r is exactly a half. One bit of one rate moves it by far less than r's own last bit."""
    x = np.resize([0, 500.0], WINDOW) + 1
    y = np.r_[x[: WINDOW * 3 // 4], 502 - x[WINDOW * 3 // 4 :]]
    y[1] += nudge * LSB
    got = await BENCH.verify(dut, pairs(x, y))
    assert got["result_above"][-1] == (nudge > 0)
    assert got["result_r"][-1] == 0.5 - (nudge < 0) * WORDS.r.lsb


def test_correlator(simulate):
    simulate(BENCH)
