from vitalvote.golden.alarms.source_choice import SourceChoice
from vitalvote.golden.spec.codes import Source
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.holding import holding_test
from vitalvote.verif.replay.columns import columns


def stimulus():
    random = seeded()
    return findings.leads(random, 600) | findings.pulses(random, 600)


def golden(given):
    rows = list(map(SourceChoice().step, findings.lead_pairs(given), findings.pulse_rows(given)))
    assert len(set(rows)) == 6
    return columns(choice=rows)


BENCH = Bench("source_choice", stimulus, golden, most_cycles=2, short=60)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, {"choice_pulse": Source.PPG1})


def test_source_choice(simulate):
    simulate(BENCH)
