from vitalvote.golden.alarms.suspicion import suspicion
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 1500


def stimulus():
    random = seeded()
    others = {
        "alive": findings.wandering(random, STEPS, range(32)),
        "steady": sticky(random, STEPS),
    }
    return findings.leads(random, STEPS) | others


def golden(given):
    rows = map(suspicion, findings.lead_pairs(given), given["alive"], given["steady"])
    table = columns(suspected=list(rows))
    assert all(0.1 < values.mean() < 0.95 for values in table.values())
    return table


BENCH = Bench("suspicion", stimulus, golden, most_cycles=2, short=100)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_suspicion(simulate):
    simulate(BENCH)
