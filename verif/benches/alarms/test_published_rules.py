import numpy as np

from vitalvote.golden.alarms.published_rules import published_rules
from vitalvote.golden.alarms.pulse_windows import Met
from vitalvote.golden.alarms.rate_watch import Within
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09",)
STEPS = 2 << len(Met._fields)


def stimulus():
    """Every combination of rules that are met, viable or not."""
    random = seeded()
    names = ["viable", *(f"met_{name}" for name in Met._fields)]
    table = {name: np.arange(STEPS) >> bit & 1 for bit, name in enumerate(names)}
    others = ["replaced", *(f"clear_{name}" for name in Within._fields)]
    table |= {name: random.integers(2, size=STEPS) for name in others}
    return table | {"pulse": random.integers(2, 5, STEPS)}


def golden(given):
    met, clear = row_by_row(given, "met", Met), row_by_row(given, "clear", Within)
    return columns(
        verdicts=list(
            map(published_rules, given["viable"], met, given["replaced"], clear, given["pulse"])
        )
    )


BENCH = Bench("published_rules", stimulus, golden, most_cycles=1, short=40)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_published_rules(simulate):
    simulate(BENCH)
