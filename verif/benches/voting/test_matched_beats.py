import cocotb
import numpy as np

from vitalvote.golden.spec.timing import TICK_FRAMES
from vitalvote.golden.voting.matched_beats import MatchedBeats
from vitalvote.golden.voting.pulse_matcher import Cycle
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09",)
STEPS = 1500


def stimulus():
    """Ticks come far oftener than in a top, and cycles in spells."""
    random = seeded()
    pulse = sticky(random, STEPS, 0.75, 30) & (random.random(STEPS) < 0.6)
    missed = pulse & sticky(random, STEPS, 0.08, 8)
    length = findings.wandering(random, STEPS, [0, 29, 31, 80, 200, 250, 1023], 20)
    cycle = Cycle(missed, pulse & ~missed, findings.now_and_then(random, STEPS, [0, 1, 2]), length)
    return columns(cycle=cycle) | {"tick": random.random(STEPS) < 0.25}


def golden(given):
    cycles, ends = row_by_row(given, "cycle", Cycle), np.flatnonzero(given["tick"]) + 1
    ticks = (cycles[first:end] for first, end in zip([0, *ends], ends, strict=False))
    unmatched, matched = map(list, zip(*map(MatchedBeats().step, ticks), strict=True))
    return findings.on_ticks(given, columns(unmatched=unmatched, matched=matched))


BENCH = Bench("matched_beats", stimulus, golden, budgets={"matched_bpm": WORDS.rate.lsb}, short=80)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH)


@cocotb.test()
async def complexes_with_no_pulse_are_left_out_of_the_rate(dut):
    """A heart at 60, and an ECG that also counts something between its beats."""
    cycle = Cycle(whole=np.resize([True, False], 12), extras=1, length=2 * TICK_FRAMES, short=100)
    got = await BENCH.verify(dut, columns(cycle=cycle) | {"tick": True})
    assert got["matched_bpm"].tolist() == [0, 0, *[60] * 10]
    assert got["unmatched_complexes"].tolist() == [1, 0] * 6


def test_matched_beats(simulate):
    simulate(BENCH)
