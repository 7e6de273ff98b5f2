import cocotb
import numpy as np

from vitalvote.golden.alarms.continuity import Continuity
from vitalvote.golden.alarms.witness import BeatHistory
from vitalvote.golden.beats.traits import Traits
from vitalvote.golden.spec.codes import SOURCE_NAMES
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import now_and_then, wandering
from vitalvote.verif.replay.columns import columns

STEPS = 1400
USUAL = {"traits_size": 380, "traits_width": 45, "traits_unlikeness": 8, "history_interval": 200}
CHANGES = {
    "traits_size": [*range(-30, 45), *range(-78, -68), *range(-158, -148), -380, 600],
    "traits_width": [*range(-9, 10), -100],
    "traits_unlikeness": [*range(20), 55, 56, 57, 1000],
    "history_interval": [*range(-50, 60), -200, 800],
}


def stimulus():
    """Sources that mostly beat as usual, and at times change in one way or another, or stop."""
    random, table = seeded(), {}
    for name in SOURCE_NAMES:
        table |= findings.testimonies(random, STEPS, f"{name}_history")
        beats = sticky(random, STEPS, 0.75, 14) & (random.random(STEPS) < 0.8)
        table[f"{name}_history_beats"] = beats * random.integers(1, 4, STEPS)
        table[f"{name}_history_credible"] = beats & sticky(random, STEPS, 0.85)
        table[f"{name}_history_present"] = sticky(random, STEPS, 0.9, 12)
        for port, usual in USUAL.items():
            table[f"{name}_{port}"] = usual + now_and_then(random, STEPS, CHANGES[port], 0.25, 10)
    return table | {
        "barred": now_and_then(random, STEPS, range(32), 0.1, 5),
        "noisy": now_and_then(random, STEPS, range(32), 0.1, 5),
        "frozen": sticky(random, STEPS, 0.2),
        "asystole_s": wandering(random, STEPS, range(8), 30),
    }


def golden(given):
    said, traits = (
        zip(*(row_by_row(given, f"{name}_{group}", kind) for name in SOURCE_NAMES), strict=True)
        for group, kind in (("history", BeatHistory), ("traits", Traits))
    )
    others = (given[name].tolist() for name in ("barred", "noisy", "frozen", "asystole_s"))
    return columns(signs=list(map(Continuity().step, said, traits, *others)))


BENCH = Bench("continuity", stimulus, golden, most_cycles=31, short=60)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=40)
fresh = fresh_starts_test(BENCH, starts=4)


def test_every_source_shows_every_sign():
    assert {findings.bits_seen(masks) for masks in golden(stimulus()).values()} == {31}


@cocotb.test()
@cocotb.parametrize(
    (("port", "change"), [("traits_size", -32), ("traits_width", 8), ("history_interval", -50)])
)
async def a_changed_wave_beats_but_is_not_the_same_witness(dut, port, change):
    inputs = dict.fromkeys(stimulus(), 0) | {"asystole_s": 4}
    inputs |= {f"ppg1_history_{name}": 1 for name in ("present", "beats", "credible")}
    inputs |= {f"ppg1_{name}": usual for name, usual in USUAL.items()}
    inputs[f"ppg1_{port}"] += change * (np.arange(26) >= 20)
    got = await BENCH.verify(dut, inputs | {"frozen": np.arange(26) >= 20})
    assert not got["signs_returned"][-1], "in an alarm and with no QRS, it may be compressions"
    assert got["signs_beating"].tolist() == [4] * 26
    assert got["signs_unchanged"].tolist() == [0] * 3 + [4] * 19 + [0] * 4


def test_continuity(simulate):
    simulate(BENCH)
