import numpy as np

from vitalvote.golden.alarms.vtach_table import sustained, terms, vtach_table
from vitalvote.golden.spec.vtach_weights import FITTED
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

STEPS = 400
# Values about each threshold of the rules that need no score.
NEAR = {
    "run_pattern": [3, 4, 8],
    "run_ventricular": [1, 2, 3, 5],
    "run_unlikeness": [69, 70, 120, 120],
    "run_width": [71, 72, 73, 100],
    "run_wide": [0, 1, 1, 1],
    "run_quick_run": [7, 8, 8, 8],
    "run_same": [0, 0, 2, 3, 4],
    "run_repeated": [1, 2, 4],
    "run_since_beat": [0, 0, 0, 1, 2],
    "spectrum_drift": [60, 72, 72, 73],
    "spectrum_smoothness": [56, 57, 57, 70],
    "spectrum_slowness": [70, 85, 85, 86],
    "waveform_oscillating": [0, 1, 1],
    "run_pace": [47, 48],
    "spectrum_peakedness": [80, 80, 81, 88, 89],
}


def stimulus():
    random = seeded()
    table, near = findings.leads(random, STEPS), np.arange(STEPS) % 3 != 0
    for lead in ("lead1", "lead2"):
        for name, values in NEAR.items():
            table[f"{lead}_{name}"][near] = random.choice(values, near.sum())
    return table | {name: sticky(random, STEPS) for name in ("steady", "weakened")}


def golden(given):
    rows = (findings.lead_pairs(given), given["steady"].tolist(), given["weakened"].tolist())
    values = np.array(list(map(terms, *rows)))
    suspicion = list(map(vtach_table, *rows))
    return columns(vtach=values @ FITTED.vtach, vfib=values @ FITTED.vfib, suspicion=suspicion)


BENCH = Bench("vtach_table", stimulus, golden, most_cycles=61, short=30)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=20)


def test_the_stimulus_reaches_every_conclusion():
    given = stimulus()
    assert all(0.02 < np.mean(x) < 0.98 for name, x in golden(given).items() if "susp" in name)
    assert sum(sustained(one.run, other.run) for one, other in findings.lead_pairs(given)) > 10


def test_vtach_table(simulate):
    simulate(BENCH)
