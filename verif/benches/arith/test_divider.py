import numpy as np

from vitalvote.verif.benches.bench import Bench, seeded


def stimulus():
    random = seeded()
    divisor = np.r_[4095, 4095, 1, 1, random.integers(1, 4096, 600)]
    share = np.r_[0, 1, 0, 1, random.random(600)]
    return {"dividend": np.floor(share * (divisor * 2**13 - 1)), "divisor": divisor}


BENCH = Bench(
    "divider",
    stimulus,
    golden=lambda given: {"quotient": given["dividend"] // given["divisor"]},
    most_cycles=14,
    short=100,
)
matches, gaps, reset = BENCH.standard_tests()


def test_divider(simulate):
    simulate(BENCH)
