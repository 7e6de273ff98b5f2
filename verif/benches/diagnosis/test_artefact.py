import numpy as np

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.diagnosis.artefact import ArtefactModel
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.replay.columns import columns

STEPS = 2500


def stimulus():
    """Calm stretches let the count of errors lapse."""
    random, table = seeded(), {}
    calm = np.arange(STEPS) % 500 > 360
    for name in ("ecg", "abp"):
        table |= {f"{name}_{field}": 1 for field in Reading._fields}
        table[f"{name}_faults"] = (
            wandering(random, STEPS, [0] * 20 + [1, 2, 4, 8, 16, 32], 25) * ~calm
        )
    rates = wandering(random, STEPS, [80, 80, 80, 14.9, 15, 220, 220.1], 30)
    pressures = wandering(random, STEPS, [99, 99, 99, 49.9, 50, 240, 240.1], 30)
    return table | {
        "beyond": (random.random(STEPS) < 0.01) & ~calm,
        "ecg_bpm": np.where(calm, 80, rates),
        "ecg_valid": np.arange(STEPS) > 10,
        "systolic_reading": np.where(calm, 99, pressures),
        "systolic_valid": True,
    }


def golden(given):
    groups = {"ecg": Reading, "abp": Reading, "systolic": Measure}
    rows = (row_by_row(given, *group) for group in groups.items())
    table = columns(classes=list(map(ArtefactModel().step, given["beyond"], *rows)))
    assert set(np.concatenate(list(table.values()))) == {0, 1, 2, 3}
    return table


BENCH = Bench("artefact", stimulus, golden, short=80)
matches, gaps, reset = BENCH.standard_tests()


def test_artefact(simulate):
    simulate(BENCH)
