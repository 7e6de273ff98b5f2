import numpy as np

from vitalvote.golden.beats.intake import intake
from vitalvote.golden.beats.pulse_filter import pulse_filter
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.formats import Q
from vitalvote.verif.benches.bench import Bench, full_scale
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import patient_samples

BAND, ENVELOPE = spec.pulse_formats(WORDS)


def stimulus():
    """Upside down, then upright, then full scale."""
    slope, _ = intake(patient_samples(16)[1], spec.PULSE)
    return {
        "slope": np.r_[-slope[:2500], slope, full_scale(Q(True, spec.PULSE.slope_bits), 800, 80)]
    }


def golden(given):
    band, envelope, wave = pulse_filter(given["slope"])
    return {"band": band, "envelope": envelope, "wave": wave}


BENCH = Bench(
    "pulse_filter",
    stimulus,
    golden,
    most_cycles=460,
    budgets={"wave": 1, "band": BAND.lsb, "envelope": spec.PULSE_WINDOW * BAND.lsb},
    formats={"band": BAND, "envelope": ENVELOPE},
)
matches, gaps, reset = BENCH.standard_tests()


def test_pulse_filter(simulate):
    simulate(BENCH)
