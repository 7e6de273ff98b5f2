import numpy as np

from vitalvote.golden.arith.logarithm import logarithm
from vitalvote.golden.spec import beats as spec
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.under_test import WORDS

X = spec.pulse_formats(WORDS)[1]


def stimulus():
    edges = [0, X.lsb, 1 - X.lsb, X.highest * X.lsb, *2.0 ** np.arange(X.whole)]
    return {"x": np.r_[edges, 256 + np.arange(256), 2 ** seeded().uniform(0, X.whole, 500)]}


BENCH = Bench(
    "logarithm",
    stimulus,
    golden=lambda given: {"y": logarithm(given["x"])},
    most_cycles=X.whole + 1,
    budgets={"y": WORDS.height.lsb},
    formats={"x": X, "y": WORDS.height},
    short=100,
)
matches, gaps, reset = BENCH.standard_tests()


def test_logarithm(simulate):
    simulate(BENCH)
