from vitalvote.golden.alarms.suspicion import Suspecting
from vitalvote.golden.voting.tracker import Signs
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 1500


def stimulus():
    random = seeded()
    return findings.leads(random, STEPS) | findings.signs(random, STEPS, 0.45)


def golden(given):
    rows = map(Suspecting().step, findings.lead_pairs(given), row_by_row(given, "signs", Signs))
    table = columns(suspected=list(rows))
    assert all(0.05 < values.mean() < 0.95 for values in table.values())
    return table


BENCH = Bench("suspicion", stimulus, golden, most_cycles=3, short=100)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_suspicion(simulate):
    simulate(BENCH)
