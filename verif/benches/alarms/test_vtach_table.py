from vitalvote.golden.alarms.vtach_table import VtachTable, score
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 800


def stimulus():
    random = seeded()
    return findings.leads(random, STEPS) | {"steady": sticky(random, STEPS)}


def golden(given):
    counts = list(map(VtachTable().step, findings.lead_pairs(given), given["steady"].tolist()))
    table = columns(counts=counts, score=list(map(score, counts)))
    assert table["score"].min() < 0 < table["score"].max()
    return {name: v for name, v in table.items() if name not in ("counts_steady", "counts_bias")}


BENCH = Bench("vtach_table", stimulus, golden, most_cycles=8, short=40)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, starts=6, steps=8)


def test_vtach_table(simulate):
    simulate(BENCH)
