import numpy as np

from vitalvote.golden.beats.pressure_meter import Pressures
from vitalvote.golden.diagnosis.pressure_trend import pressure_trend
from vitalvote.golden.spec.vitals import MEASURE
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.replay.columns import columns


def stimulus():
    random, found = seeded(), np.zeros(3200, bool)
    found[np.r_[5:300:7, 1549, 2800, 2900]] = True  # the last but two comes as the pressures go
    return columns(pressure=Pressures(found, *random.uniform(-100, 511, (3, len(found)))))


def golden(given):
    pressures = Pressures(*(given[f"pressure_{name}"] for name in Pressures._fields))
    return columns(**dict(zip(("systolic", "diastolic"), pressure_trend(pressures), strict=True)))


BUDGETS = dict.fromkeys(("systolic_reading", "diastolic_reading"), 4 * MEASURE.lsb)
BENCH = Bench("pressure_trend", stimulus, golden, budgets=BUDGETS, short=60)
matches, gaps, reset = BENCH.standard_tests()


def test_pressure_trend(simulate):
    simulate(BENCH)
