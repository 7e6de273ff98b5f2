import numpy as np

from vitalvote.golden.beats.lead_grade import lead_grade
from vitalvote.golden.spec.monitor import UNFAMILIAR_QRS, UNLIKENESS
from vitalvote.verif.benches.bench import Bench, seeded, sticky

STEPS = 1500


def stimulus():
    random = seeded()
    return {
        "found": random.random(STEPS) < 0.6,
        "shape": random.integers(0, 4, STEPS),
        "novelty": UNLIKENESS.code(UNFAMILIAR_QRS) - 1 * sticky(random, STEPS, 0.6, 5),
        "level": np.repeat(random.choice(5, STEPS, p=[0.4, 0.25, 0.2, 0.1, 0.05]), 6)[:STEPS],
    }


def golden(given):
    grade = lead_grade(given["found"] != 0, given["shape"], given["novelty"], given["level"])
    assert 0.2 < grade.poor.mean() < 0.8 and grade.suspect.any()
    return grade._asdict()


BENCH = Bench("lead_grade", stimulus, golden, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()


def test_lead_grade(simulate):
    simulate(BENCH)
