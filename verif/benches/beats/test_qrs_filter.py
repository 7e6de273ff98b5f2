import numpy as np

from vitalvote.golden.beats.intake import intake
from vitalvote.golden.beats.qrs_filter import qrs_filter
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.formats import Q
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import patient_samples

BAND, ENVELOPE = spec.qrs_formats(WORDS)
MAGNITUDE_ERROR = 2 * BAND.lsb  # the sum of two terms, each rounded down


def stimulus():
    slope, _ = intake(patient_samples(4)[0], spec.ECG)
    return {"slope": np.r_[slope, full_scale(Q(True, spec.ECG.slope_bits), 1000, longest=14)]}


def golden(given):
    band, envelope, wave = qrs_filter(given["slope"])
    return {"band": band, "envelope": envelope, "wave": wave}


BENCH = Bench(
    "qrs_filter",
    stimulus,
    golden,
    most_cycles=340,
    budgets={"wave": 1, "band": BAND.lsb, "envelope": spec.QRS_WINDOW * MAGNITUDE_ERROR},
    formats={"band": BAND, "envelope": ENVELOPE},
)
matches, gaps, reset = BENCH.standard_tests()


def test_qrs_filter(simulate):
    simulate(BENCH)
