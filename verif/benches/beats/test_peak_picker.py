import numpy as np

from vitalvote.golden.beats.peak_picker import peak_picker
from vitalvote.golden.spec import beats as spec
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.benches.vectors import where_found

ENVELOPE = spec.pulse_formats(WORDS)[1]


def stimulus():
    """Plateaus of every size up to full scale, at spacings on both sides of the hold."""
    random = seeded()
    heights = np.floor(
        np.r_[ENVELOPE.highest * ENVELOPE.lsb, 2 ** random.uniform(2, ENVELOPE.whole, 150)]
    )
    heights[20:24] = 5000
    pieces = [[h / 2, h, h, *[0] * random.integers(38, 50)] for h in heights]
    return {"envelope": np.concatenate(pieces)}


BENCH = Bench(
    "peak_picker",
    stimulus,
    golden=lambda given: where_found(peak=peak_picker(given["envelope"])),
    most_cycles=880,
    budgets={"peak_height": WORDS.height.lsb},
    formats={"envelope": ENVELOPE},
)
matches, gaps, reset = BENCH.standard_tests()


def test_peak_picker(simulate):
    simulate(BENCH)
