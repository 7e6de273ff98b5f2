"""A reason says what was measured, where, and against which limit; the status ranks patients."""

import re

import numpy as np
import pytest

from vitalvote.golden.spec.settings import Settings
from vitalvote.scripts.run import run
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, pulse

VERIFIES = ("RQ-09", "RQ-14")
SECONDS = 70
SINUS = beat_times(SECONDS, 75)
TIME_S = np.arange(250 * SECONDS) / 250


def bed(narrow=SINUS, wide=(), felt=0.0, systolic=120, **numbers):
    """Two leads and a line. A wide beat's pulse is `felt` times as strong as another's."""
    noise, wide = np.random.default_rng(0).normal(size=(3, len(TIME_S))), np.array(wide)
    lead, wave = ecg_mv(SECONDS, narrow), pulse(SECONDS, narrow)
    scale = (systolic - 70) / np.ptp(wave[2000:5000])
    if len(wide):
        lead, wave = lead + ecg_mv(SECONDS, wide, qrs=WIDE_QRS), wave + felt * pulse(SECONDS, wide)
    line = 70 + scale * (wave - wave[2000:5000].min()) + 0.05 * noise[2]
    signals = {"II": lead + 0.008 * noise[0], "V": 0.8 * lead + 0.008 * noise[1], "ABP": line}
    return signals | {name: x + 0 * TIME_S for name, x in numbers.items()}


def with_run(beats, bpm, felt):
    wide = SINUS[SINUS < 40][-1] + 0.5 + 60 / bpm * np.arange(beats)
    return bed(SINUS[(SINUS < 40) | (wide[-1] + 0.8 < SINUS)], wide, felt)


def reasons(signals, **settings):
    alarms = run(signals, settings=Settings(**settings), fs=250).alarms
    return alarms.drop_duplicates("alarm").set_index("alarm").reason


@pytest.mark.parametrize(("beats", "bpm"), [(9, 172), (14, 150)])
def test_a_vt_has_its_beats_its_rate_its_leads_and_what_the_pulse_did(beats, bpm):
    reason = reasons(with_run(beats, bpm, 0.5), vtach_bpm=120)["vtach"]
    assert reason.startswith(f"{beats} ventricular beats at {bpm} a minute in II and V")
    assert "(limit: 5 over 120); the pulse in ABP weakened from 50 to" in reason


def test_the_limit_is_the_one_in_force():
    ectopic = np.array([20, 27, 34, 41, 48])
    signals = bed(np.delete(SINUS, ectopic), SINUS[ectopic] - 0.25, SpO2=91)
    said = reasons(signals, pvcs_per_minute=3, high_bpm=70, spo2={"low": 92})
    assert said["pvc_rate"].startswith("4 ventricular beats in a minute in II (limit: 3)")
    assert said["hr_high"].startswith("a heart rate of 75 in II and 75 in ABP (high limit: 70)")
    assert re.fullmatch(r"SpO2 is 91% by SpO2 \(limits: 92 and \d+%\)", said["spo2"])


def test_a_pause_has_its_length_and_a_slow_heart_its_rate():
    said = reasons(bed(SINUS[(SINUS < 30) | (SINUS > 35.5)]), asystole_s=3)
    assert re.match(r"no QRS in II and V for [56]\.\d s \(limit: 3 s\); ABP lost", said["asystole"])
    slow = np.r_[SINUS[SINUS < 30], np.arange(31.5, SECONDS, 1.75)]
    assert reasons(bed(slow))["bradycardia"].startswith("5 beats at 34 a minute in II and V")


def test_a_lost_vital_sign_is_named():
    said = reasons(bed(SpO2=np.where(TIME_S < 20, 97, np.nan), TEMP=37))
    assert said["vital_lost"] == "there is no value for SpO2: check SpO2"


def test_no_row_says_that_there_is_no_rate_while_one_is_shown_for_long():
    results = run()
    for row in results.alarms.query("alarm == 'no_rate'").itertuples():
        assert results.vitals.hr[results.vitals.time_s.between(row.start_s, row.end_s)].count() <= 3


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_the_patients_status_ranks_them(engine):
    patients = [with_run(70, 180, 0), bed(SpO2=70), bed(systolic=165), bed()]
    statuses = [run(x, fs=250, engine=engine).vitals.patient_status[55] for x in patients]
    assert statuses == [0, 14, 32, 86]
