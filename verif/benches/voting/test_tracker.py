import cocotb
import numpy as np

from vitalvote.golden.alarms.line_watch import Line
from vitalvote.golden.beats.beat_tally import Tally
from vitalvote.golden.beats.traits import Traits
from vitalvote.golden.spec.sources import FORGETTING_BEATS, SourceState
from vitalvote.golden.voting.tracker import Tracker
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import fresh_starts_test, holding_test
from vitalvote.verif.benches.findings import now_and_then, wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-07",)
STEPS = 1400
TALLIES = ("leads0_tally", "leads1_tally", "pulses0", "pulses1", "pulses2")
USUAL = {"size": 380, "width": 45, "unlikeness": 8, "interval": 200}
CHANGES = {
    "size": [*range(-35, 45), *range(-78, -68), *range(-158, -148), -380, 600],
    "width": [*range(-14, 15), -100],
    "unlikeness": [*range(40), 55, 56, 57, 1000],
    "interval": [*range(-90, 150, 3), -131, -130, 425, 426],
}


def port(source, trait):
    return f"{TALLIES[source]}_interval" if trait == "interval" else f"traits{source}_{trait}"


def stimulus():
    """Sources that mostly beat as usual, and at times change in one way or another, or stop."""
    random = seeded()
    table = findings.leads(random, STEPS, "leads0", "leads1")
    for source, name in enumerate(TALLIES):
        table |= findings.tallies(random, STEPS, name)
        beats = sticky(random, STEPS, 0.75, 14) & (random.random(STEPS) < 0.8)
        table[f"{name}_beats"] = beats * random.integers(1, 4, STEPS)
        table[f"{name}_present"] = sticky(random, STEPS, 0.9, 12)
        table[f"{name}_off_time"] = now_and_then(random, STEPS, [0, 1], 0.3, 40)
        for trait, usual in USUAL.items():
            changes = now_and_then(random, STEPS, CHANGES[trait], 0.2, 10)
            table[port(source, trait)] = usual + changes
    for lead in ("leads0", "leads1"):
        table[f"{lead}_level"] = now_and_then(random, STEPS, range(5), 0.15)
        table[f"{lead}_vf"] = now_and_then(random, STEPS, [0, 1], 0.1) - 0.5
    return table | {
        **findings.flag_group(random, STEPS, "line", Line, 0.8, 30),
        "paired": now_and_then(random, STEPS, range(32), 0.3, 8),
        "alarmed": sticky(random, STEPS, 0.2),
        "asystole_s": wandering(random, STEPS, range(8), 30),
    }


def golden(given):
    groups = (
        [findings.lead_rows(given, f"leads{n}") for n in range(2)],
        [row_by_row(given, name, Tally) for name in TALLIES[2:]],
        [row_by_row(given, f"traits{n}", Traits) for n in range(5)],
    )
    rows = [*(zip(*group, strict=True) for group in groups), row_by_row(given, "line", Line)]
    rows += [given[name].tolist() for name in ("paired", "alarmed", "asystole_s")]
    state, signs, unproven = map(list, zip(*map(Tracker().step, *rows), strict=True))
    return columns(state=state, signs=signs, unproven=unproven)


BENCH = Bench("tracker", stimulus, golden, most_cycles=36, short=60)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=40, following=("signs_regular", "signs_slow", "signs_fast"))
fresh = fresh_starts_test(BENCH, starts=4)


def test_every_source_comes_to_every_state():
    got = golden(stimulus())
    assert all(set(got[name]) == set(SourceState) for name in got if name.startswith("state_"))
    assert {findings.bits_seen(got[name]) for name in got if name.startswith("signs_")} == {31}


def finger(steps, **changes):
    """A lone PPG, whose beats are changed from the twentieth on."""
    inputs = dict.fromkeys(stimulus(), 0) | {"leads0_level": 4, "leads1_level": 4}
    inputs |= {"asystole_s": 4, "pulses0_present": 1, "pulses0_beats": 1}
    later = np.arange(steps) >= 20
    return inputs | {port(2, x): usual + changes.get(x, 0) * later for x, usual in USUAL.items()}


@cocotb.test()
@cocotb.parametrize((("trait", "change"), [("size", -32), ("width", 8), ("interval", -50)]))
async def a_pulse_that_changes_in_an_alarm_may_be_compressions(dut, trait, change):
    got = await BENCH.verify(dut, finger(27, **{trait: change}) | {"alarmed": np.arange(27) >= 20})
    assert got["state_ppg1"][[19, 20, 26]].tolist() == [
        SourceState.STEADY,
        SourceState.USUAL,
        SourceState.STRANGE,
    ]


@cocotb.test()
async def a_tall_wave_at_another_rate_is_motion_until_the_habit_is_forgotten(dut):
    got = await BENCH.verify(dut, finger(FORGETTING_BEATS + 35, size=60, interval=-90))
    assert (got["state_ppg1"][26 : FORGETTING_BEATS + 20] == SourceState.UNREADABLE).all()
    assert got["state_ppg1"][-1] == SourceState.STEADY


def test_tracker(simulate):
    simulate(BENCH)
