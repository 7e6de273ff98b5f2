from vitalvote.golden.alarms.source_choice import SourceChoice
from vitalvote.golden.spec.codes import Source
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.replay.columns import columns


def stimulus():
    random = seeded()
    return findings.leads(random, 1200) | findings.pulses(random, 1200)


def golden(given):
    rows = list(map(SourceChoice().step, findings.lead_pairs(given), findings.pulse_rows(given)))
    assert len(set(rows)) == 6
    return columns(choice=rows)


BENCH = Bench("source_choice", stimulus, golden, most_cycles=1, short=300)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, {"choice_pulse": Source.PPG1})
fresh = fresh_starts_test(BENCH, starts=20, steps=8)


def test_source_choice(simulate):
    simulate(BENCH)
