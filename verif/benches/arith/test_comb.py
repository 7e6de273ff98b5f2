import numpy as np

from vitalvote.golden.arith.comb import comb
from vitalvote.golden.spec.formats import Q
from vitalvote.verif.benches.bench import Bench, full_scale, seeded

X = Q(True, 16)

BENCH = Bench(
    "comb",
    stimulus=lambda: {"x": np.r_[seeded().integers(X.lowest, X.highest, 300), full_scale(X, 300)]},
    golden=lambda given: {"y": comb(given["x"], 4)},
    most_cycles=1,
)
matches, gaps, reset = BENCH.standard_tests()


def test_comb(simulate):
    simulate(BENCH)
