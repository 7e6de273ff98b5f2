import numpy as np

from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.golden.voting.correlator import Correlator
from vitalvote.verif.benches.bench import Bench, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering

VERIFIES = ("RQ-12",)
STEPS, NEAR = 1500, 0.002  # an r this near the threshold may fall on either side


def stimulus():
    """Each value swings by anything from nothing to its whole range, about any level."""
    random, top = seeded(), MEASURE.highest * MEASURE.lsb
    common, share = random.normal(size=STEPS), wandering(random, STEPS, [-1, 0.3, 0.6, 0.9, 1], 60)
    waves = common, share * common + np.sqrt(1 - share**2) * random.normal(size=STEPS)
    table = {"threshold": wandering(random, STEPS, [0, 0.25, 0.5, 0.5, 0.9], 20)}
    for name, wave in zip("ab", waves, strict=True):
        swing = wandering(random, STEPS, [0, 0.03, 0.03, 1, 10, 10_000], 70)
        level = wandering(random, STEPS, [0, 97, 370, top], 200)
        table[f"{name}_reading"] = np.clip(level + swing * wave, 0, top)
        table[f"{name}_valid"] = ~sticky(random, STEPS, 0.004, 2)
    return table


def golden(given):
    valid = np.logical_and(given["a_valid"], given["b_valid"])
    ports = given["a_reading"], given["b_reading"], valid, given["threshold"]
    r, defined, above, _ = np.transpose(list(map(Correlator().step, *(x.tolist() for x in ports))))
    assert 0.1 < above.mean() < defined.mean() - 0.1
    return {"above": np.where(defined * (np.abs(r - given["threshold"]) < NEAR), np.nan, above)}


BENCH = Bench("vital_correlator", stimulus, golden, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=60)


def test_vital_correlator(simulate):
    simulate(BENCH)
