import cocotb
import numpy as np

from vitalvote.golden.alarms.fusion import Fused
from vitalvote.golden.alarms.published_rules import published_rules
from vitalvote.golden.alarms.rate_watch import Within
from vitalvote.golden.spec.alarm_codes import Reason
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09",)
STEPS = 1 << len(Fused._fields)


def stimulus():
    """Every combination of findings."""
    random = seeded()
    table = {f"fused_{name}": np.arange(STEPS) >> bit & 1 for bit, name in enumerate(Fused._fields)}
    others = ["replaced", *(f"clear_{name}" for name in Within._fields)]
    table |= {name: random.integers(2, size=STEPS) for name in others}
    return table | {"pulse": random.integers(2, 5, STEPS)}


def golden(given):
    fused, clear = row_by_row(given, "fused", Fused), row_by_row(given, "clear", Within)
    return columns(
        verdicts=list(map(published_rules, fused, given["replaced"], clear, given["pulse"]))
    )


BENCH = Bench("published_rules", stimulus, golden, most_cycles=1, short=40)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def each_rule_needs_what_the_paper_lists_and_no_more(dut):
    inputs = stimulus()
    got = await BENCH.verify(dut, inputs)
    needs = {
        "asystole": "fused_robust fused_good fused_regular",
        "vfib": "fused_robust fused_good fused_regular !fused_abnormal",
        "vtach": "fused_robust fused_good fused_regular !fused_abnormal !fused_matched",
        "pvc": "fused_noisy fused_spurious fused_regular",
        "missed": "fused_unbroken",
        "irregular": "fused_regular fused_even",
        "high": "replaced clear_high",
    }
    for rule, terms in needs.items():
        met = [inputs[t.lstrip("!")] != t.startswith("!") for t in f"fused_viable {terms}".split()]
        assert ((got[f"verdicts_{rule}"] >> 3 >= Reason.BEATS) == np.all(met, axis=0)).all(), rule


def test_published_rules(simulate):
    simulate(BENCH)
