from types import SimpleNamespace

import cocotb
import numpy as np

from vitalvote.golden.beats.rate_counter import Reading
from vitalvote.golden.voting.agreement import Agreement, Anchor
from vitalvote.golden.voting.correlator import Correlation
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import wandering
from vitalvote.verif.benches.under_test import WORDS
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


BENCH = Bench("agreement", stimulus, golden, most_cycles=110, short=200)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def rates_at_one_and_two_tolerances_with_every_flag_on_its_own(dut):
    """A rate that is not valid still has a number here."""
    random, steps, inputs = seeded(2), 1200, stimulus()
    rates = [32, 32, 32, 37, 37 + WORDS.rate.lsb, 42, 42 + WORDS.rate.lsb]
    for name in inputs:
        share = {"valid": 0.95, "published": 0.05}.get(name.split("_")[-1], 0.5)
        inputs[name] = random.random(steps) < share
    inputs |= {f"{name}_bpm": wandering(random, steps, rates, 4) for name in ("a", "b", "anchor")}
    await BENCH.verify(dut, inputs | {"tolerance_bpm": 5, "correlation_r": 0})


def test_agreement(simulate):
    simulate(BENCH)
