import numpy as np

from vitalvote.golden.voting.limits import limits
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.under_test import WORDS

VERIFIES = ("RQ-05",)


def stimulus():
    """At each limit, a step to either side of it, and at both ends of the range."""
    random = seeded()
    low, high = random.integers(0, 256, 600), random.integers(256, 512, 600)
    edge = np.choose(random.integers(5, size=600), [low, high, 0, 512, random.uniform(0, 512, 600)])
    bpm = edge + random.integers(-1, 2, 600) * WORDS.rate.lsb
    return {"bpm": bpm, "valid": random.random(600) < 0.9, "low_bpm": low, "high_bpm": high}


def golden(given):
    ports = (given[name] for name in ("bpm", "valid", "low_bpm", "high_bpm"))
    return {"inside_limits": list(map(limits, *ports))}


BENCH = Bench("limits", stimulus, golden, most_cycles=1)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_limits(simulate):
    simulate(BENCH)
