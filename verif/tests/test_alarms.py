"""Alarms from synthetic patients, through the Verilog."""

import numpy as np
import pytest

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import beat_times, light
from vitalvote.verif.tests.helpers import right
from vitalvote.verif.tests.wards import (
    BEFORE,
    FIBRILLATION,
    ONSET_S,
    SINUS,
    TRUE_ALARMS,
    after,
    ward,
)

BOTH_RULES = pytest.mark.parametrize("rules", ["default", "published"])


def run(recording, *faults, **settings):
    return replay(wire(recording, faults=faults), Settings(**settings))


def names(results, verdict="kept"):
    alarms = results.alarms
    return set(alarms.alarm[(alarms.verdict == verdict) & (alarms.kind == "patient")])


def rows(results, alarm):
    return results.alarms[results.alarms.alarm == alarm]


def test_a_well_patient_has_no_alarms():
    results = run(ward(SINUS))
    assert results.alarms.empty and not results.vitals.alarm.any()
    assert results.vitals.viable[20:].all()


@BOTH_RULES
@pytest.mark.parametrize("alarm", TRUE_ALARMS)
@pytest.mark.verifies("SM-03")
def test_a_true_alarm_is_kept_within_ten_seconds(alarm, rules):
    results = run(TRUE_ALARMS[alarm](), rules=rules)
    first = rows(results, alarm).iloc[0]
    assert (first.verdict, first.priority) == ("kept", "high")
    assert ONSET_S < first.start_s <= ONSET_S + 10 and first.end_s == 46
    assert results.vitals.alarm.iloc[-1] and results.vitals.priority.iloc[-1] == "high"
    assert not names(results) & {"asystole", "vfib", "vtach"} - {alarm} or alarm == "vfib"


@pytest.mark.parametrize(("pause_s", "expected"), [(3.8, False), (4.1, True)])
def test_asystole_takes_four_seconds(pause_s, expected):
    results = run(ward(np.r_[BEFORE, after(pause_s, *[0.8] * 20)]))
    assert ("asystole" in names(results)) == expected


MINOR = {
    "couplet": (np.delete(SINUS, [40, 41]), SINUS[39] + [0.5, 1.0]),
    "pvc_run": (np.delete(SINUS, [40, 41, 42]), SINUS[39] + [0.5, 1.15, 1.8]),
    "bigeminy": (np.delete(SINUS, [40, 42, 44, 46]), SINUS[40:48:2] - 0.3),
    "pvc_rate": (np.delete(SINUS, range(15, 50, 3)), SINUS[15:50:3] - 0.3),
    "missed_beat": (np.delete(SINUS, 40), ()),
    "irregular": (np.r_[BEFORE, after(0.6, 0.95, 0.7, 1.0, 0.62, 0.8)], ()),
    "hr_high": (np.r_[BEFORE, after(0.48)], ()),
    "hr_low": (np.r_[BEFORE, after(1.35)], ()),
}


@pytest.mark.parametrize("alarm", MINOR)
def test_each_lesser_alarm_comes_alone(alarm):
    assert names(run(ward(*MINOR[alarm]), low_bpm=50, high_bpm=120)) == {alarm}


def test_the_pause_after_a_salvo_of_early_beats_is_no_missed_beat():
    assert not names(run(ward(np.r_[BEFORE, after(0.5, 0.5, 0.5, 1.0, *[0.8] * 20)])))


FALSE_ALARMS = {
    "asystole": lambda **numbers: ward(BEFORE, pulses=SINUS, **numbers),
    "vfib": lambda: ward(BEFORE, pulses=SINUS, waves=FIBRILLATION),
    "missed_beat": lambda: ward(np.delete(SINUS, 40), pulses=SINUS),
    "irregular": lambda: ward(MINOR["irregular"][0], pulses=SINUS),
}


@BOTH_RULES
@pytest.mark.parametrize("alarm", FALSE_ALARMS)
@pytest.mark.verifies("RQ-09")
def test_a_pulse_that_goes_on_rejects_the_alarm(alarm, rules):
    logged = rows(run(FALSE_ALARMS[alarm](), rules=rules), alarm)
    assert set(logged.verdict) == {"rejected"} and logged.reason.str.contains("PLETH").all()


@pytest.mark.parametrize(
    ("numbers", "verdict", "reason"),
    [
        ({"SpO2": 97}, "rejected", "pulse quality stands in"),
        ({"SpO2": 97, "PI": 2}, "rejected", "published rule$"),
        ({"SpO2": 89, "PI": 2}, "kept", "no other signal shows"),
        ({"SpO2": 97, "PI": 0.9}, "kept", "no other signal shows"),
        ({"SpO2": 84, "PI": 2}, "kept", "too poor to check each other"),
    ],
)
def test_the_published_gates_on_spo2_and_perfusion(numbers, verdict, reason):
    logged = rows(run(FALSE_ALARMS["asystole"](**numbers), rules="published"), "asystole")
    assert logged.verdict.tolist() == [verdict] and logged.reason.str.contains(reason).all()


def test_signals_that_never_kept_time_are_not_fused():
    results = run(ward(BEFORE, pulses=beat_times(46, 110)), rules="published")
    assert not results.vitals.viable.any() and "asystole" in names(results)


@pytest.mark.parametrize("fault", ["missing", "hold", "motion"])
def test_a_rejected_alarm_stands_once_its_witness_is_lost(fault):
    logged = rows(run(FALSE_ALARMS["asystole"](), Fault("PLETH", fault, 38)), "asystole")
    assert logged.verdict.tolist() == ["rejected", "kept"]
    assert logged.end_s.iloc[0] == logged.start_s.iloc[1] <= 43


@pytest.mark.parametrize("seed", range(2))
def test_motion_on_the_lead_raises_no_high_alarm_and_the_pulse_rate_stands_in(seed):
    results = run(ward(SINUS), Fault("II", "motion", ONSET_S, amount=2, seed=seed))
    assert not results.vitals.alarm[36:].any() and "high" not in set(results.vitals.priority)
    late = results.vitals[38:]
    assert not right(late.hr_a, 75).all() and right(late.hr_confirmed, 75).all()
    assert late.hr_replaced.any()


@pytest.mark.parametrize(
    ("recording", "faults", "alarm", "kind"),
    [
        (ward(SINUS, pulses=BEFORE), [], "no_pulse", "patient"),
        (ward(SINUS), [Fault("PLETH", "missing", ONSET_S)], "pulse_lost", "technical"),
        (ward(SINUS), [Fault("PLETH", "hold", ONSET_S)], "pulse_lost", "technical"),
        (ward(SINUS), [Fault("PLETH", "motion", ONSET_S)], "pulse_lost", "technical"),
    ],
)
def test_an_ecg_that_goes_on_without_a_pulse_is_never_silent(recording, faults, alarm, kind):
    alarms = run(recording, *faults).alarms.query("priority != 'low'")
    assert alarms[["alarm", "verdict", "kind"]].to_numpy().tolist() == [[alarm, "kept", kind]]
    assert alarms.start_s.item() <= ONSET_S + 10


def test_a_lead_that_is_off_is_the_equipment_and_not_the_patient():
    results = run(ward(SINUS), Fault("II", "missing", ONSET_S))
    assert "ecg_lost" in set(results.alarms.alarm) and not names(results)


def test_a_high_alarm_stays_on_the_panel_after_it_has_ended():
    recording = ward(np.r_[BEFORE, after(4.5, *[0.8] * 20)])
    for latching in (True, False):
        last = run(recording, latching=latching, low_bpm=20).vitals.iloc[-1]
        assert "asystole" not in last.alarms and (last.priority == "high") == latching


@pytest.mark.parametrize(
    ("preset", "bpm", "expected"),
    [
        ("adult", 150, {"tachycardia", "hr_high"}),
        ("neonate", 150, set()),
        ("neonate", 75, {"bradycardia", "hr_low"}),
        ("child", 170, {"hr_high"}),
    ],
)
def test_presets(preset, bpm, expected):
    assert names(run(ward(beat_times(46, bpm)), preset=preset)) == expected


def test_a_limit_that_is_given_overrules_the_preset():
    settings = Settings(preset="neonate", brady_bpm=70)
    assert (settings.brady_bpm, settings.tachy_bpm, settings.asystole_s) == (70, 220, 3)


@pytest.mark.parametrize(
    "setting",
    [
        {"preset": "dog"},
        {"asystole_s": 9},
        {"brady_bpm": 140},
        {"latching": 1},
        {"spo2_calibration": [[0.5, 99]]},
        {"spo2_calibration": [[1, 85], [0.5, 99]]},
        {"spo2_calibration": "linear"},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(VitalvoteError, match=f"^{next(iter(setting))} must be"):
        Settings(**setting)


@pytest.mark.parametrize(
    ("ratio", "pi", "curve", "spo2"),
    [(0.5, 5, (), 97.5), (1.2, 0.2, (), 80), (0.7, 2, ((0.5, 100), (1, 80)), 92)],
)
def test_spo2_from_red_and_infrared(ratio, pi, curve, spo2):
    beats, noise = beat_times(20, 75), np.random.default_rng(0).normal(0, 10, (2, 5000))
    red, infrared = 0.4 * light(20, beats, ratio * pi), light(20, beats, pi)
    signals = (Signal("RED", red + noise[0], 250), Signal("IR", infrared + noise[1], 250))
    vitals = run(Recording("r", signals), spo2_calibration=curve).vitals[14:]
    assert right(vitals.hr, 75).all()
    np.testing.assert_allclose(vitals.spo2, spo2, atol=0.5)
    np.testing.assert_allclose(vitals.pi, pi, rtol=0.06)
