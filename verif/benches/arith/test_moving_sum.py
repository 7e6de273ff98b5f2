import numpy as np

from vitalvote.golden.arith.moving_sum import moving_sum
from vitalvote.golden.spec.formats import Q
from vitalvote.verif.benches.bench import Bench, full_scale, seeded

VERIFIES = ("SM-15",)
X = Q(True, 16)


def golden(given):
    return {"total": moving_sum(given["x"], 12)}


BENCH = Bench(
    "moving_sum",
    stimulus=lambda: {"x": np.r_[seeded().integers(X.lowest, X.highest, 300), full_scale(X, 300)]},
    golden=golden,
    most_cycles=100,
)
matches, gaps, reset = BENCH.standard_tests()


def test_moving_sum(simulate):
    simulate(BENCH)
