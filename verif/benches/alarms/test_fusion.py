import numpy as np

from vitalvote.golden.alarms.fusion import Fusion
from vitalvote.golden.beats.beat_tally import Tally
from vitalvote.golden.diagnosis.oximeter import Oximetry
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09",)
STEPS = 1500


def stimulus():
    """Mostly a pulse for each complex; and SpO2 and perfusion on both sides of each gate."""
    random = seeded()
    table = findings.leads(random, STEPS, "lead") | findings.tallies(random, STEPS, "pulse")
    calm = sticky(random, STEPS, 0.6, 70)
    table["pulse_beats"] = np.where(calm, table["lead_tally_beats"], table["pulse_beats"])
    for name in ("lead_level", "pulse_unfit", "pulse_lapsed", "pulse_off_time"):
        table[name] = table[name] * sticky(random, STEPS, 0.4, 60)
    return table | {
        "oximetry_spo2": wandering(random, STEPS, [84.875, 85, 90, 90.125, 99, 99], 12),
        "oximetry_pi": wandering(random, STEPS, [0.7, 0.704, 1, 1.004, 4, 4], 12),
        "oximetry_spo2_valid": sticky(random, STEPS, 0.6, 30),
        "oximetry_pi_valid": sticky(random, STEPS, 0.6, 30),
    }


def golden(given):
    oximetry, pulse = (
        row_by_row(given, "oximetry", Oximetry),
        row_by_row(given, "pulse", Tally),
    )
    rows = list(map(Fusion().step, findings.lead_rows(given, "lead"), pulse, oximetry))
    table = columns(fused=rows)
    assert all(0 < values.mean() < 1 for values in table.values())
    return table


BENCH = Bench("fusion", stimulus, golden, most_cycles=3, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)
fresh = fresh_starts_test(BENCH, starts=4, steps=32)


def test_fusion(simulate):
    simulate(BENCH)
