"""What the Verilog does when sensors fail and when the patient changes."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.recordings.recording import Recording
from vitalvote.verif.replay.engines import Inputs, run_verilog
from vitalvote.verif.replay.results import vitals_table
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.arrests import Bed
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import beat_times, patient
from vitalvote.verif.tests import helpers
from vitalvote.verif.tests.helpers import right, steady

VERIFIES = ("SM-01",)
SIGNALS = {"a": "II", "b": "PLETH"}
OTHER = {"a": "b", "b": "a"}


@pytest.fixture(params=["core", "monitor"])
def vitals(request):
    return partial(helpers.vitals, top=request.param)


def assert_failover(table, channel, bpm, evidence):
    """For a fault from 40 to 70 s."""
    assert not table.fault.loc[20:40].any()
    assert table.fault.loc[45:70].all() and (table.case.loc[45:70] >= 5).all()
    assert (table["mode"].loc[46:70] == "1oo1").all()
    assert table[f"evidence_{channel}"].loc[46:70].str.contains(evidence).all()
    assert (table[f"evidence_{OTHER[channel]}"].loc[20:] == "").all()
    assert right(table.hr.loc[20:], bpm).all()
    assert (table["mode"].loc[100:] == "2oo2").all()


@pytest.mark.parametrize("channel", "ab")
@pytest.mark.parametrize(
    ("kind", "evidence"),
    [("missing", "missing"), ("hold", "flat"), ("rail", "railed"), ("lead_off", "no_rate")],
)
def test_a_lost_channel_is_named_within_5_s_and_the_rate_goes_on(vitals, channel, kind, evidence):
    table = vitals(steady(110), [Fault(SIGNALS[channel], kind, 40, 70)])
    assert_failover(table, channel, 75, evidence)
    if (vitals.keywords["top"], channel, kind) == ("core", "b", "lead_off"):
        table = table[table.circulation != "stopped"]  # a quiet probe looks like no pulse
    assert not table.vote_alarm.any()


def miscounted(channel, factor, bpm):
    beats = beat_times(110, bpm)
    during = beats[(beats > 40) & (beats < 70)]
    if factor == 2:
        wrong = np.union1d(beats, (during[1:] + during[:-1]) / 2)
    else:
        wrong = np.setdiff1d(beats, during[::2])
    return patient(110, *((wrong, beats) if channel == "a" else (beats, wrong)))


@pytest.mark.parametrize("channel", "ab")
@pytest.mark.parametrize("factor", [2, 0.5])
@pytest.mark.parametrize("bpm", [60, 90, 120])
def test_a_doubled_or_halved_channel_is_named_within_5_s(vitals, channel, factor, bpm):
    assert_failover(vitals(miscounted(channel, factor, bpm)), channel, bpm, "strayed|erratic|noisy")


@pytest.mark.parametrize(("scheme", "alarm"), [("high_safety", 1), ("high_availability", 0)])
def test_a_clean_channel_that_strays_past_a_limit_alarms_only_for_high_safety(
    vitals, scheme, alarm
):
    assert (vitals(miscounted("a", 2, 90), scheme=scheme).vote_alarm.loc[47:70] == alarm).all()


@pytest.mark.parametrize("kind", ["missing", "hold", "rail", "lead_off"])
def test_with_both_channels_lost_there_is_no_rate_and_an_alarm(vitals, kind):
    table = vitals(steady(90), [Fault(name, kind, 40, 60) for name in SIGNALS.values()])
    assert table.hr.loc[45:60].isna().all() and table.alarm.loc[45:60].all()
    assert (table["mode"].loc[46:60] == "safe").all()
    assert right(table.hr.loc[70:], 75).all() and not table.alarm.loc[70:].any()


@pytest.mark.parametrize("rates", [(60, 120), (120, 60)])
def test_without_evidence_neither_channel_is_preferred(vitals, rates):
    table = vitals(patient(60, *(beat_times(60, bpm) for bpm in rates)))
    assert table.hr.loc[8:].isna().all() and table.alarm.loc[10:].all()


def test_a_doubled_channel_does_not_take_over_when_the_good_one_is_lost(vitals):
    table = vitals(miscounted("b", 2, 60), [Fault("II", "missing", 55, 68)])
    assert table.hr.loc[56:68].isna().all() and table.alarm.loc[56:68].all()


@pytest.mark.parametrize("lost", ["II", "PLETH"])
def test_a_true_event_on_the_only_channel_alarms(vitals, lost):
    beats = beat_times(70, lambda t: 75 if t < 50 else 170)
    table = vitals(patient(70, beats), [Fault(lost, "missing", 30)])
    assert not table.alarm.loc[:50].any() and table.alarm.loc[56:].all()
    assert right(table.hr.loc[56:], 170).all()


@pytest.mark.parametrize("bpm", [35, 50, 120, 170])
@pytest.mark.verifies("RQ-04")
def test_a_true_change_of_rate_is_no_fault(vitals, bpm):
    table = vitals(patient(70, beat_times(70, lambda t: 80 if t < 40 else bpm)))
    assert (table.case.loc[10:] <= 4).all() and right(table.hr.loc[47:], bpm).all()
    assert (table.alarm.loc[47:] == (not 40 < bpm < 140)).all()


def test_a_smaller_change_is_followed_as_the_mean_of_twelve_beats(vitals):
    table = vitals(patient(70, beat_times(70, lambda t: 80 if t < 40 else 58)))
    assert (table.case.loc[10:] == 1).all() and right(table.hr.loc[52:], 58).all()
    assert table.hr.loc[41:52].is_monotonic_decreasing


@pytest.mark.parametrize("bpm", [20, 30, 200, 300])
def test_the_whole_range_of_rates(vitals, bpm):
    table = vitals(patient(60, beat_times(60, bpm, variation=0)))
    np.testing.assert_allclose(table[["hr", "hr_a", "hr_b"]].loc[30:], bpm, atol=1)


def test_limits_are_set_at_run_time(vitals):
    assert not vitals(steady()).alarm.any()
    assert vitals(steady(), high_bpm=70).alarm.loc[10:].all()
    assert vitals(steady(), low_bpm=80).alarm.loc[10:].all()


def test_the_published_rule_faults_a_perfectly_steady_heart_and_ours_does_not(vitals):
    metronome = patient(60, beat_times(60, 75, variation=0))
    assert (vitals(metronome).case.loc[25:] == 1).all()
    assert (vitals(metronome, rules="published").case.loc[25:] == 5).mean() > 0.8


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_with_no_pulse_core_does_not_go_back_to_a_lead_that_was_erratic(engine):
    """After fibrillation, the lead shows the old rhythm again. Only a pulse ends the alarm."""
    bed = Bed.synthetic(110, 75).stop("II", at_s=30, until_s=50).stop("PLETH", at_s=30, until_s=85)
    recording = bed.add("II", bed.fibrillation(5), 30, 50).recording("II", "PLETH")
    table = helpers.vitals(recording, top="core", engine=engine)
    assert right(table.hr_a.loc[70:], 75).all() and right(table.hr.loc[100:], 75).all()
    assert table.alarm.loc[50:85].all() and table.hr.loc[50:85].isna().all()


@pytest.mark.parametrize("gains", [(-1, 1), (1, -1)])
def test_either_polarity(vitals, gains):
    signals = (
        replace(s, values=s.values * g) for s, g in zip(steady().signals, gains, strict=True)
    )
    table = vitals(Recording("inverted", tuple(signals)))
    assert right(table[["hr", "hr_a", "hr_b"]].loc[15:], 75).all(axis=None)


@pytest.mark.parametrize("channel", "ab")
def test_a_stuck_bit_in_a_divider_fails_the_known_answer_test(channel):
    module = simulated("core")
    remainder = rf"(rate_counter{'ab'.index(channel)}\w*_remainder <= )(trial\[.*?\]);"
    text, count = re.subn(remainder, r"\1\2 & ~12'd4;", module.flat)
    assert count == 1
    inputs = Inputs(wire(steady(30), top="core").samples(), Settings())
    table = vitals_table(run_verilog(replace(module, text=text), inputs).ticks)[10:]
    assert (table[f"evidence_{channel}"] == "arithmetic").all()
    assert (table["mode"] == "1oo1").all() and (table.hr == table[f"hr_{OTHER[channel]}"]).all()
