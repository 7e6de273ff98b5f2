import cocotb
import numpy as np

from vitalvote.golden.alarms.pulse_windows import PulseWindows
from vitalvote.golden.beats.beat_tally import Tally
from vitalvote.golden.diagnosis.oximeter import Oximetry
from vitalvote.golden.voting.matched_beats import Unmatched
from vitalvote.verif.benches import findings
from vitalvote.verif.benches.bench import Bench, row_by_row, seeded, sticky
from vitalvote.verif.benches.common import holding_test
from vitalvote.verif.benches.findings import now_and_then, wandering
from vitalvote.verif.replay.columns import columns

VERIFIES = ("RQ-09", "SM-03")
STEPS = 900


def stimulus():
    """Long spells of a sound pulse; and SpO2 and perfusion on both sides of each gate."""
    random = seeded()
    table = findings.leads(random, STEPS, "lead") | findings.tallies(random, STEPS, "pulse")
    for name in ("pulse_unfit", "pulse_lapsed", "pulse_off_time"):
        table[name] = table[name] * sticky(random, STEPS, 0.5, 80)
    return table | {
        "unmatched_complexes": now_and_then(random, STEPS, [0, 0, 1, 3], 0.3),
        "unmatched_pulses": now_and_then(random, STEPS, [0, 0, 1, 3], 0.2),
        "oximetry_spo2": wandering(random, STEPS, [90, 90.125, 99, 99], 12),
        "oximetry_pi": wandering(random, STEPS, [0.7, 0.704, 1, 1.004, 4, 4], 12),
        "oximetry_spo2_valid": sticky(random, STEPS, 0.6, 30),
        "oximetry_pi_valid": sticky(random, STEPS, 0.6, 30),
        "asystole_s": wandering(random, STEPS, range(8), 40),
    }


def golden(given):
    groups = {"pulse": Tally, "unmatched": Unmatched, "oximetry": Oximetry}
    rows = [findings.lead_rows(given, "lead"), *(row_by_row(given, *x) for x in groups.items())]
    return columns(met=list(map(PulseWindows().step, *rows, given["asystole_s"].tolist())))


BENCH = Bench("pulse_windows", stimulus, golden, short=20)
matches, gaps, reset = BENCH.standard_tests()
holds = holding_test(BENCH, steps=20)


def sound(steps):
    """A regular pulse beside a noisy lead, in which the matcher excludes a complex each tick."""
    ones = ("pulse_beats", "lead_tally_beats", "unmatched_complexes", "oximetry_spo2_valid")
    given = dict.fromkeys(stimulus(), 0) | dict.fromkeys((*ones, "oximetry_pi_valid"), 1)
    given |= {"lead_level": 2, "oximetry_spo2": 97, "oximetry_pi": 2}
    return given | {"asystole_s": np.full(steps, 3)}


@cocotb.test()
async def each_alarm_looks_back_over_its_own_window(dut):
    got = await BENCH.verify(dut, sound(130) | {"pulse_lapsed": np.arange(130) == 1})
    windows_s = {"asystole": 3, "vfib": 4, "vtach": 4, "pvc": 6, "pvc_rate": 60, "missed": 4}
    for claim, seconds in (windows_s | {"irregular": 16}).items():
        assert got[f"met_{claim}"].argmax() == 1 + 2 * seconds, claim


@cocotb.test()
async def each_rule_needs_what_the_paper_lists_and_no_more(dut):
    lethal = {"asystole", "vfib", "vtach"}
    every = lethal | {"pvc", "pvc_rate", "missed", "irregular"}
    spoilers = [
        ({}, set()),
        ({"oximetry_spo2": 90}, lethal),
        ({"oximetry_pi": 1}, lethal),
        ({"oximetry_spo2": 90, "oximetry_pi": 0.69}, lethal | {"missed"}),
        ({"pulse_unfit": 1}, lethal | {"missed"}),
        ({"pulse_off_time": 1}, every),
        ({"pulse_abnormal": 1}, {"vfib", "vtach"}),
        ({"lead_rhythms_pvcs": 1}, set()),
        ({"lead_rhythms_pvcs": 1, "unmatched_complexes": 0}, {"vtach", "pvc", "pvc_rate"}),
        ({"lead_level": 1}, {"pvc", "pvc_rate"}),
        ({"pulse_jumps": 1}, {"irregular"}),
    ]
    for change, kept in spoilers:
        got = await BENCH.verify(dut, sound(8) | change)
        assert {claim for claim in every if not got[f"met_{claim}"][-1]} == kept, change


def test_pulse_windows(simulate):
    simulate(BENCH)
