"""Two channels that see one heart are no fault, and noise gives no rate. In the Verilog."""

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

SECONDS = 50
TIME = np.arange(frames(SECONDS)) / FRAME_HZ
BEATS = beat_times(SECONDS, 90)


def replayed(faults=(), rules="default", **signals):
    noise = 0.004 * np.random.default_rng(0).normal(size=(len(signals), len(TIME)))
    given = (Signal(n, x + e, FRAME_HZ) for (n, x), e in zip(signals.items(), noise, strict=True))
    return replay(wire(Recording("x", tuple(given)), faults=faults), Settings(rules=rules))


def kept(results):
    return set(results.alarms.alarm[results.alarms.verdict == "kept"])


def bigeminy(normal_share, cycle_s=1.3):
    """The first lead, and a second in which the normal beats are scaled."""
    normal = np.arange(0.4, SECONDS, cycle_s)
    narrow, wide = (
        ecg_mv(SECONDS, normal, t_wave_mv=0.1),
        ecg_mv(SECONDS, normal + 0.55, qrs=WIDE_QRS, p_wave_mv=0),
    )
    return {"II": narrow + wide, "V": normal_share * narrow + wide}


def test_a_lead_that_counts_only_the_tall_beats_is_no_fault():
    vitals = replayed(**bigeminy(0.04)).vitals[20:]
    assert right(vitals.hr_b, 46).all() and right(vitals.hr, 92).all()
    assert not vitals.fault.any()


def test_it_is_under_the_published_rules():
    assert replayed(rules="published", **bigeminy(0.04)).vitals.fault[20:].all()


def test_its_own_rate_still_alarms_if_that_is_past_a_limit():
    results = replayed(**bigeminy(0.04, cycle_s=1.6))
    assert right(results.vitals.hr[20:], 75).all() and "hr_low" in kept(results)


def test_a_lead_too_small_to_count_is_no_fault_until_it_comes_off():
    lead = ecg_mv(SECONDS, BEATS)
    vitals = replayed([Fault("V", "lead_off", 30)], II=lead, V=0.04 * lead).vitals
    assert vitals.hr_b.isna().all() and right(vitals.hr[10:], 90).all()
    assert not vitals.fault[15:30].any() and vitals.fault[45:].all()


@pytest.mark.parametrize("kind", ["lead_off", "hold", "halve", "double"])
@pytest.mark.parametrize("lead", ["II", "V"])
def test_a_lead_that_fails_is_still_named_within_5_s(lead, kind):
    ecg = ecg_mv(SECONDS, BEATS)
    vitals = replayed([Fault(lead, kind, 30)], II=ecg, V=0.7 * ecg).vitals
    assert not vitals.fault[15:30].any() and (vitals.case[34:] >= 5).all()
    assert right(vitals.hr[10:], 90).all()


def test_pulses_that_vary_in_shape_but_follow_each_complex_are_no_fault():
    shapes = np.random.default_rng(0).random(len(BEATS)) < 0.5
    wave = pulse(SECONDS, BEATS[shapes]) + np.sqrt(pulse(SECONDS, BEATS[~shapes], dicrotic=0))
    results = replayed(II=ecg_mv(SECONDS, BEATS), PLETH=wave)
    assert not results.vitals.fault[20:].any()


@pytest.mark.parametrize("every", [1, 2])
def test_a_balloon_pump_from_power_up_leaves_the_hearts_rate(every):
    beats = beat_times(SECONDS, 80)
    pressure = 50 + 45 * (pulse(SECONDS, beats) + 1.2 * pulse(SECONDS, beats[::every] + 0.29))
    vitals = replayed(II=ecg_mv(SECONDS, beats), ABP=pressure).vitals
    assert right(vitals.hr[15:], 80).all() and right(vitals.hr.dropna(), 80).all()


@pytest.mark.parametrize("mv", [0.12, 1])
@pytest.mark.parametrize("hz", [17, 23])
def test_hum_is_no_heart(mv, hz):
    """Mains that a recorder has chopped, so that it beats at a lower frequency."""
    jitter = np.cumsum(np.random.default_rng(0).normal(0, 0.1, len(TIME)))
    results = replayed(II=mv * (np.sin(2 * np.pi * hz * TIME + jitter) > 0))
    assert results.vitals.hr.isna().all()
    # The larger would hide a QRS, so that lead is unreadable, and its alarm a technical one.
    assert ("asystole" if mv < 0.2 else "no_rate") in kept(results)
    assert not kept(results) & {"tachycardia", "hr_high", "vfib"}


@pytest.mark.parametrize("seed", range(4))
def test_the_first_seconds_of_noise_give_no_wrong_rate(seed):
    fault = Fault("II", "motion", 30 + seed / 4, amount=3, seed=seed)
    results = replayed([fault], II=ecg_mv(SECONDS, beat_times(SECONDS, 72)))
    hr = results.vitals.hr
    assert right(hr[10:30], 72).all() and right(hr[:35].dropna(), 72).all()


def test_a_triplet_of_unlike_beats_alarms_once_a_normal_beat_follows():
    normal = beat_times(SECONDS, 72)
    last = normal[normal < 30][-1]
    lead = ecg_mv(SECONDS, normal[(normal <= last) | (normal > last + 2)])
    shapes = (
        WIDE_QRS,
        ((1.4, 0, 0.03), (-0.9, 0.07, 0.03)),
        ((-1, -0.04, 0.02), (1.3, 0.03, 0.035)),
    )
    for order, qrs in enumerate(shapes, 1):
        lead += ecg_mv(SECONDS, np.array([last + 0.48 * order]), qrs=qrs, t_wave_mv=0)
    alarms = replayed(II=lead).alarms.query("alarm == 'pvc_run' and verdict == 'kept'")
    assert len(alarms) == 1 and alarms.start_s.iloc[0] < last + 4


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_the_published_rules_take_a_lone_lead_by_the_classical_detector(engine):
    """It counts sharp P waves in a heart block, which the network does not."""
    atria = np.arange(1.5, SECONDS, 1)
    p_waves = sum(0.2 * np.exp(-(((TIME - at) / 0.02) ** 2) / 2) for at in atria)
    escape = np.arange(1, SECONDS, 2)
    lead = p_waves + 0.4 * ecg_mv(SECONDS, escape, p_wave_mv=0)
    signals = Signal("II", lead, FRAME_HZ), Signal("PLETH", pulse(SECONDS, escape), FRAME_HZ)
    counts = [
        (
            replay(wire(Recording("x", signals)), Settings(rules=rules), engine).beats.channel
            == "a"
        ).sum()
        for rules in ("default", "published")
    ]
    assert counts[0] <= len(escape) and counts[1] > len(escape) + 45
