from types import SimpleNamespace

import numpy as np

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.spec.formats import DEFAULT_WORDS as WORDS
from vitalvote.golden.voting.agreement import Agreement, Anchor
from vitalvote.golden.voting.correlator import Correlation
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.holding import holding_test
from vitalvote.verif.benches.vectors import readings
from vitalvote.verif.replay.columns import columns

STEPS = 3000


def stimulus():
    random, table = seeded(1), readings(STEPS)
    table["a_bpm"][:20], table["b_bpm"][10:30] = WORDS.rate.highest * WORDS.rate.lsb, 0
    table["a_bpm"][30:40], table["b_bpm"][30:40] = 80, 90 + np.arange(-5, 5) * WORDS.rate.lsb
    tolerance = np.repeat([511, 5, 5, 5, 1, 20], [5, 595, 600, 600, 600, 600])
    flags = "anchor_known correlation_defined correlation_above correlation_varied"
    return (
        table
        | {name: sticky(random, STEPS, 0.6) for name in flags.split()}
        | {
            "anchor_bpm": np.roll(table["a_bpm"], 7),
            "correlation_r": 0,
            "tolerance_bpm": tolerance,
            "published": sticky(random, STEPS, 0.2),
        }
    )


def golden(given):
    model = Agreement()
    settings = [
        SimpleNamespace(tolerance_bpm=tolerance, published=published)
        for tolerance, published in zip(given["tolerance_bpm"], given["published"], strict=True)
    ]
    groups = {"a": Reading, "b": Reading, "anchor": Anchor, "correlation": Correlation}
    rows = (row_by_row(given, name, kind) for name, kind in groups.items())
    return columns(match=list(map(model.step, *rows, settings)))


BENCH = Bench("agreement", stimulus, golden, most_cycles=14, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


def test_agreement(simulate):
    simulate(BENCH)
