from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.agreement import Match
from vitalvote.golden.voting.degradation import Service
from vitalvote.golden.voting.selector import Selector
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import readings, services
from vitalvote.verif.replay.columns import columns

VERIFIES = ("SM-01",)
STEPS = 3000


def stimulus():
    random, table = seeded(1), readings(STEPS)
    table["a_bpm"][:40] = table["b_bpm"][:40] = WORDS.rate.highest * WORDS.rate.lsb
    flags = {f"match_{name}": random.random(STEPS) < 0.6 for name in Match._fields}
    bad = {name: random.random(STEPS) < 0.2 for name in ("bad_a", "bad_b", "withheld")}
    return table | flags | bad | services(random, STEPS)


def golden(given):
    model, shown, anchors = Selector(), [], []
    groups = {"a": Reading, "b": Reading, "match": Match, "service": Service}
    rows = (row_by_row(given, name, kind) for name, kind in groups.items())
    for row in zip(*rows, given["bad_a"], given["bad_b"], given["withheld"], strict=True):
        shown.append(model.step(*row))
        anchors.append(model.anchor)
    return columns(shown=shown, anchor=anchors)


HALF_A_BIT = WORDS.rate.lsb / 2
BENCH = Bench(
    "selector",
    stimulus,
    golden,
    most_cycles=3,
    budgets={"shown_bpm": HALF_A_BIT, "anchor_bpm": HALF_A_BIT},
)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_selector(simulate):
    simulate(BENCH)
