import numpy as np

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.diagnosis.features import Features
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

STEPS = 400


def stimulus():
    random, table = seeded(), {}
    for name, top in (
        ("lead1_rate", 300),
        ("lead2_rate", 300),
        ("pulse", 300),
        ("temperature", 430),
    ):
        table |= columns(
            **{
                name: Measure(
                    random.uniform(0.7 * top - 200, top, STEPS), sticky(random, STEPS, 0.8)
                )
            }
        )
    for name in ("lead1", "lead2"):
        table[f"{name}_faults"] = wandering(random, STEPS, [0, 0, 0, 1, 16])
        table[f"{name}_level"] = wandering(random, STEPS, range(5))
    table["lead2_faults"][:50] = 1
    rising = random.uniform(20, 30, STEPS) * np.linspace(1, 9, STEPS)
    return table | columns(impedance=Measure(rising, sticky(random, STEPS, 0.8)))


def golden(given):
    features, rows = Features(), []
    names = ("lead1_rate", "lead2_rate", "pulse", "temperature", "impedance")
    for step, row in enumerate(
        zip(*(row_by_row(given, name, Measure) for name in names), strict=True)
    ):
        leads = [Reading(*row[n], False, False, given[f"lead{n + 1}_faults"][step]) for n in (0, 1)]
        rows.append(features.step(leads, [given[f"lead{n}_level"][step] for n in (1, 2)], *row[2:]))
    return columns(derived=rows)


BUDGETS = {
    f"derived_{name}_reading": MEASURE.lsb for name in ("rate1", "rate2", "pulse", "impedance")
}
BENCH = Bench("features", stimulus, golden, budgets=BUDGETS, short=70)
matches, gaps, reset = BENCH.standard_tests()


def test_features(simulate):
    simulate(BENCH)
