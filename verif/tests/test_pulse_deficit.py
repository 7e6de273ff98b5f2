"""A heart whose beats do not all eject, told from a lead that counts too many, on the Verilog."""

import numpy as np
import pytest

from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, pulse
from vitalvote.verif.tests.helpers import right

VERIFIES = ("RQ-11",)
ONSET_S, SETTLED_S, SECONDS = 20, 36, 50
TIME_S = np.arange(frames(SECONDS)) / FRAME_HZ


def rhythm(sinus_bpm, intervals):
    """The sinus beats, if any, and those that follow at these intervals over and over."""
    sinus = beat_times(ONSET_S, sinus_bpm) if sinus_bpm else np.array([0.4])
    beats = sinus[-1] + np.cumsum(np.resize(intervals, 300))
    return sinus, beats[beats < SECONDS]


def patient(lead, felt, leads=2, lag_s=0):
    noise = np.random.default_rng(0).normal(size=(3, len(TIME_S)))
    signals = (
        Signal("PLETH", pulse(SECONDS, felt + lag_s) + 0.002 * noise[0], FRAME_HZ),
        Signal("II", lead + 0.008 * noise[1], FRAME_HZ),
        Signal("V", -0.7 * lead + 0.008 * noise[2], FRAME_HZ),
    )
    return Recording("deficit", signals[: 1 + leads])


def alternans(sinus_bpm, bpm, **how):
    sinus, fast = rhythm(sinus_bpm, [60 / bpm])
    return patient(ecg_mv(SECONDS, np.r_[sinus, fast]), np.r_[sinus, fast[1::2]], **how)


def fibrillation(sinus_bpm, bpm, **how):
    """Each twelve intervals are the same ones in another order, so the mean rate is known."""
    random = np.random.default_rng(bpm)
    intervals = (
        60
        / bpm
        * np.concatenate([random.permutation(np.linspace(0.72, 1.28, 12)) for _ in range(25)])
    )
    sinus, fast = rhythm(sinus_bpm, intervals)
    felt = fast[intervals[: len(fast)] > 0.9 * 60 / bpm]
    return patient(ecg_mv(SECONDS, np.r_[sinus, fast]), np.r_[sinus, felt], **how)


def bigeminy(sinus_bpm, bpm, **how):
    sinus, beats = rhythm(sinus_bpm, np.array([0.65, 1.35]) * 60 / bpm)
    normal = np.r_[sinus, beats[1::2]]
    lead = ecg_mv(SECONDS, normal) + ecg_mv(SECONDS, beats[::2], qrs=WIDE_QRS)
    return patient(lead, normal, **how)


def vitals(recording, *channels, faults=(), **settings):
    results = replay(wire(recording, *channels, faults=faults), Settings(**settings))
    return results.vitals.set_index("time_s").loc[SETTLED_S:]


@pytest.mark.parametrize(
    ("make", "sinus_bpm", "bpm", "how"),
    [
        (alternans, 80, 200, {"leads": 1}),
        (alternans, 80, 160, {}),
        (alternans, 0, 180, {"lag_s": 0.35}),
        (fibrillation, 70, 155, {"lag_s": 0.35}),
        (fibrillation, 0, 170, {"leads": 1}),
        (bigeminy, 90, 90, {"leads": 1}),
        (bigeminy, 0, 84, {}),
    ],
)
def test_the_hearts_rate_is_shown_and_no_channel_is_blamed(make, sinus_bpm, bpm, how):
    table = vitals(make(sinus_bpm, bpm, **how))
    assert right(table.hr, bpm).all() and right(table.hr_confirmed, bpm).all()
    assert table.pulse_deficit.all() and (table.hr_b < table.hr).all() and not table.fault.any()
    assert (table.vote_alarm == (bpm > Settings().high_bpm)).all()


def test_the_pulse_may_be_channel_a_and_the_lead_any():
    recording, bpm = alternans(70, 190), 190
    table = vitals(recording, "PLETH", "V")
    assert right(table.hr, bpm).all() and right(table.hr_confirmed, bpm).all()


def test_the_published_rules_know_no_deficit():
    assert not vitals(alternans(80, 200), rules="published").pulse_deficit.any()


@pytest.mark.parametrize("scheme", ["high_safety", "high_availability"])
def test_a_pulse_under_the_low_limit_still_alarms(scheme):
    table = vitals(bigeminy(66, 66), scheme=scheme)
    assert right(table.hr, 66).all() and table.alarms.str.contains("hr_low").all()


def test_a_deficit_ends_with_the_pulse():
    recording = alternans(80, 200)
    table = vitals(recording, faults=[Fault("PLETH", "hold", SETTLED_S)]).loc[SETTLED_S + 4 :]
    assert not table.pulse_deficit.any() and table.fault.all() and right(table.hr, 200).all()


def heart(bpm, scatter):
    beats = np.cumsum(60 / bpm * np.exp(scatter * np.random.default_rng(0).normal(size=150)))
    return beats[beats < SECONDS]


@pytest.mark.parametrize(("bpm", "scatter"), [(80, 0.02), (105, 0.2)])
@pytest.mark.parametrize("start_s", [0, ONSET_S])
def test_a_doubled_lead_is_no_deficit(bpm, scatter, start_s):
    beats = heart(bpm, scatter)
    recording = patient(ecg_mv(SECONDS, beats), beats, leads=1)
    table = vitals(recording, faults=[Fault("II", "double", start_s)])
    assert table.fault.all() and not (table.pulse_deficit.any() or (table.hr > 1.4 * bpm).any())


def test_a_second_lead_that_counts_a_few_too_many_does_not_back_a_doubled_one():
    beats = heart(62, 0.005)
    first = patient(ecg_mv(SECONDS, beats), beats, leads=1)
    second = Signal("V", ecg_mv(SECONDS, heart(74, 0.005)), FRAME_HZ)
    recording = Recording("doubled", (*first.signals, second))
    assert not (vitals(recording, faults=[Fault("II", "double", ONSET_S)]).hr > 100).any()


@pytest.mark.parametrize(("after_s", "start_s"), [(0.28, 0), (0.33, ONSET_S), (-0.21, 0)])
def test_nor_are_t_waves_or_p_waves_that_both_leads_count(after_s, start_s):
    beats = heart(70, 0.02)
    waves = (np.exp(-0.5 * ((TIME_S - at - after_s) / 0.022) ** 2) for at in beats[beats > start_s])
    table = vitals(patient(ecg_mv(SECONDS, beats) + 1.6 * sum(waves), beats))
    assert not (table.pulse_deficit.any() or (table.hr > 100).any())


@pytest.mark.parametrize("pops_a_second", [0, 1])
def test_a_dead_lead_beside_a_pressure_gives_its_rate_from_power_up(pops_a_second):
    random = np.random.default_rng(0)
    pops = (random.random(len(TIME_S)) < pops_a_second / FRAME_HZ) * random.choice(
        [-1, 1], len(TIME_S)
    )
    line = Signal("ABP", 70 + 45 * pulse(SECONDS, beat_times(SECONDS, 95)), FRAME_HZ)
    wiring = wire(Recording("dead", (Signal("II", 0.4 * pops.cumsum(), FRAME_HZ, "mV"), line)))
    assert right(replay(wiring).vitals.hr[12:], 95).mean() >= 0.9
