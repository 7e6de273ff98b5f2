import cocotb
import numpy as np

from vitalvote.golden.alarms.afib_detector import afib_detector, features
from vitalvote.golden.spec import afib as spec
from vitalvote.golden.spec.alarms import LONGEST
from vitalvote.verif.benches.bench import Bench, seeded
from vitalvote.verif.benches.common import holding_test

VERIFIES = ("RQ-11",)
SPELL = 120  # beats


def stimulus():
    """Spells of each rhythm at many rates, with ectopics, and then any intervals at all."""
    random, spells = seeded(), []
    for mean in random.integers(70, 520, 10):
        spells += [mean * random.lognormal(0, spread, SPELL) for spread in (0.14, 0.025)]
    interval = np.r_[*spells, random.choice([0, spec.LONGEST_INTERVAL, LONGEST, 749, 200], 200)]
    return {
        "interval": interval.clip(0, LONGEST).astype(int),
        "normal": random.random(len(interval)) > 0.03,
    }


def golden(given):
    return {"fibrillating": afib_detector(given["interval"], given["normal"] != 0)}


BENCH = Bench("afib_detector", stimulus, golden, short=150)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def the_stimulus_turns_the_verdict_often_and_uses_nearly_every_weight(dut):
    given = stimulus()
    assert np.count_nonzero(np.diff(golden(given)["fibrillating"])) >= 12
    assert len(np.unique(features(given["interval"], given["normal"])[1])) > 100


def test_afib_detector(simulate):
    simulate(BENCH)
