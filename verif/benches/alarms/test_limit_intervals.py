import numpy as np

from vitalvote.golden.alarms.limit_intervals import limit_intervals
from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.benches.bench import Bench
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.replay.columns import columns

NAMES = ("brady_bpm", "tachy_bpm", "vtach_bpm", "asystole_s")


def stimulus():
    rates = {name: np.roll(np.arange(512), 100 * i) for i, name in enumerate(NAMES[:3])}
    policy = rates | {
        "asystole_s": np.r_[np.resize(np.c_[[3] * 8, np.arange(8)], 256), np.arange(256) % 8]
    }
    return Settings().ports() | {f"policy_{name}": values for name, values in policy.items()}


def golden(given):
    rows = map(limit_intervals, *(given[f"policy_{name}"].tolist() for name in NAMES))
    table = columns(limits=list(rows))
    assert table["limits_brady"][[0, 40, 140]].tolist() == [1023, 375, 107]
    return table


BENCH = Bench("limit_intervals", stimulus, golden, short=40)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_limit_intervals(simulate):
    simulate(BENCH)
