import numpy as np

from vitalvote.golden.alarms.fusion import Fusion
from vitalvote.golden.beats.beat_tally import Tally
from vitalvote.golden.diagnosis.oximeter import Oximetry
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering

VERIFIES = ("RQ-09",)
STEPS = 1500


def stimulus():
    """Mostly a pulse for each complex; and SpO2 on both sides of its gate."""
    random = seeded()
    table = findings.leads(random, STEPS, "lead") | findings.tallies(random, STEPS, "pulse")
    calm = sticky(random, STEPS, 0.6, 70)
    table["pulse_beats"] = np.where(calm, table["lead_tally_beats"], table["pulse_beats"])
    for name in ("lead_level", "pulse_unfit"):
        table[name] = table[name] * sticky(random, STEPS, 0.4, 60)
    return table | {
        "oximetry_spo2": wandering(random, STEPS, [84.875, 85, 99, 99], 12),
        "oximetry_pi": 4,
        "oximetry_spo2_valid": sticky(random, STEPS, 0.6, 30),
        "oximetry_pi_valid": True,
        "paired": sticky(random, STEPS, 0.6, 20),
        "published": sticky(random, STEPS, 0.3, 100),
    }


def golden(given):
    oximetry, pulse = (
        row_by_row(given, "oximetry", Oximetry),
        row_by_row(given, "pulse", Tally),
    )
    flags = given["paired"], given["published"]
    viable = list(map(Fusion().step, findings.lead_rows(given, "lead"), pulse, oximetry, *flags))
    assert 0 < np.mean(viable) < 1
    return {"viable": viable}


BENCH = Bench("fusion", stimulus, golden, most_cycles=3, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, starts=4, steps=32)


def test_fusion(simulate):
    simulate(BENCH)
