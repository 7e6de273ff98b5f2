"""Apnoea, desaturation, pressure and glucose, and values that grow old, through the Verilog."""

from dataclasses import replace

import numpy as np
import pytest

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.inputs import LIFE_TICKS
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import FRAME_HZ, TICK_HZ
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.controls import inputs_for
from vitalvote.verif.replay.engines import run_top
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv, light, pulse

VERIFIES = ("RQ-12",)
SECONDS, ONSET_S = 90, 40
TIME_S = np.arange(SECONDS * FRAME_HZ) / FRAME_HZ
SCHEMES = ("high_safety", "high_availability")
# A well patient's heart rate, breaths a minute, and systolic and diastolic pressure.
WELL = {"adult": (72, 14, 120, 75), "child": (105, 24, 100, 60), "neonate": (145, 45, 65, 38)}


def change(before, after, over_s=0.1):
    return np.interp(TIME_S, [ONSET_S, ONSET_S + over_s], [before, after])


def once(value, at_s):
    return np.where(at_s == TIME_S, value, np.nan)


def heart(before, after=None):
    return beat_times(SECONDS, lambda t: np.interp(t - ONSET_S, [0, 15], [before, after or before]))


def line(beats, systolic, diastolic):
    wave = pulse(SECONDS, beats)
    low, span = wave[2000:8000].min(), np.ptp(wave[2000:8000])
    return diastolic + (systolic - diastolic) * (wave - low) / span


def chest(beats, per_minute, depth, ripple):
    """`depth` and `ripple` are swings. The ripple has the pulse's shape."""
    breaths = depth * np.sin(2 * np.pi * TIME_S * per_minute / 60) / 2
    return breaths + line(beats, ripple, 0) + np.random.default_rng(1).normal(0, 0.005, len(TIME_S))


def bed(beats, **signals):
    lead = ecg_mv(SECONDS, beats) + np.random.default_rng(0).normal(0, 0.008, len(TIME_S))
    signals = {"II": lead, "PLETH": pulse(SECONDS, beats)} | signals
    return Recording("bed", tuple(Signal(n, x + 0 * TIME_S, FRAME_HZ) for n, x in signals.items()))


def watch(recording, *faults, engine="rtl", **settings):
    results = replay(wire(recording, faults=faults), Settings(**settings), engine)
    return results.vitals.set_index("time_s"), results.alarms.query("verdict == 'kept'")


def stands(alarms, name, by_s, priority, from_s=ONSET_S):
    """Once, from after the event to the end."""
    (row,) = alarms[alarms.alarm == name].itertuples()
    assert from_s < row.start_s <= by_s and (row.end_s, row.priority) == (SECONDS, priority)


@pytest.mark.parametrize("preset", WELL)
@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_a_well_patient_of_each_age(preset, engine):
    bpm, per_minute, *pressures = WELL[preset]
    beats = heart(bpm)
    signals = {"RESP": chest(beats, per_minute, 1, 0.25), "ABP": line(beats, *pressures)}
    vitals, alarms = watch(bed(beats, **signals, SpO2=96), engine=engine, preset=preset)
    assert alarms.empty and (vitals.patient_status[20:] >= 80).all()
    assert vitals.resp[20:].to_numpy() == pytest.approx(per_minute, abs=1.5)


@pytest.mark.parametrize("ripple", [0, 0.1, 0.25, 0.4])
@pytest.mark.parametrize(
    ("preset", "per_minute", "bpm", "then"),
    [
        ("adult", 10, 55, 55),
        ("adult", 24, 110, 50),
        ("child", 30, 120, 80),
        ("neonate", 40, 140, 140),
        ("neonate", 55, 160, 70),
    ],
)
def test_apnoea_under_the_hearts_ripple(preset, per_minute, bpm, then, ripple):
    beats = heart(bpm, then)
    recording = bed(beats, RESP=chest(beats, per_minute, change(1, 0, 1), ripple))
    vitals, alarms = watch(recording, preset=preset)
    stands(alarms, "apnoea", ONSET_S + 25, "high")
    stands(alarms, "respiration", ONSET_S + 28, "medium")  # for a design that reads only that
    last = vitals.loc[ONSET_S + 27 :]
    assert (last.resp == 0).all() and (last.patient_status == 14).all() and last.alarm.all()


@pytest.mark.parametrize(
    ("per_minute", "bpm", "depth"), [(12, 60, 0.3), (20, 130, 0.25), (28, 56, 1), (9, 180, 1)]
)
def test_shallow_slow_and_locked_breaths_are_no_apnoea(per_minute, bpm, depth):
    beats = heart(bpm)
    vitals, alarms = watch(bed(beats, RESP=chest(beats, per_minute, change(1, depth, 5), 0.1)))
    assert "apnoea" not in set(alarms.alarm) and abs(vitals.resp[SECONDS] - per_minute) < 3


@pytest.mark.parametrize("limit_s", [10, 40])
def test_the_apnoea_limit_is_a_setting(limit_s):
    beats = heart(70)
    _, alarms = watch(bed(beats, RESP=chest(beats, 20, change(1, 0), 0.1)), apnoea_s=limit_s)
    stands(alarms, "apnoea", ONSET_S + limit_s + 3, "high", ONSET_S + limit_s - 3)


def test_apnoea_from_another_device_and_not_from_a_railed_wave():
    beats = heart(70)
    stands(watch(bed(beats, RR=change(14, 0)))[1], "apnoea", ONSET_S + 1, "high")
    _, alarms = watch(bed(beats, RESP=chest(beats, 14, 1, 0.1)), Fault("RESP", "rail", ONSET_S))
    assert alarms.alarm.tolist() == ["vital_lost"]


@pytest.mark.parametrize("record", ["bidmc01", "bidmc13", "bidmc33", "bidmc45"])
def test_no_apnoea_in_real_breathing(data, record):
    _, alarms = watch(read_recording(data / "bidmc" / record))
    assert "apnoea" not in set(alarms.alarm)


@pytest.mark.parametrize(
    ("settings", "spo2", "severe"),
    [
        ({}, 55, True),
        ({}, 80, True),
        ({}, 84, False),
        ({"preset": "neonate"}, 78, False),
        ({"preset": "neonate"}, 70, True),
        ({"desaturation": 85}, 84, True),
        ({"spo2": {"low": 70}}, 69, True),
    ],
)
def test_desaturation(settings, spo2, severe):
    beats = heart(WELL[settings.get("preset", "adult")][0])
    vitals, alarms = watch(bed(beats, SpO2=change(97, spo2, 10)), **settings)
    stands(alarms, "spo2", ONSET_S + 14, "medium")
    assert ("desaturation" in set(alarms.alarm)) == severe
    assert vitals.patient_status[SECONDS] == (14 if severe else 32)
    if severe:
        stands(alarms, "desaturation", ONSET_S + 14, "high")


def test_no_desaturation_inside_the_users_own_limit():
    assert watch(bed(heart(72), SpO2=77), spo2={"low": 70})[1].empty


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("ours", "theirs"), [(85, 97), (65, 97), (97, 70), (65, 88)])
def test_the_lower_spo2_is_shown_and_alarms(ours, theirs, scheme):
    beats, ratio = heart(80), (110 - change(97, ours, 15)) / 25
    lights = {"IR": light(SECONDS, beats, 2), "RED": light(SECONDS, beats, 2 * ratio)}
    vitals, alarms = watch(bed(beats, **lights, SpO2=change(97, theirs)), spo2={"scheme": scheme})
    stands(alarms, "spo2", ONSET_S + 20, "medium")
    shown = vitals.loc[ONSET_S + 25 :, ["spo2", "spo2_voted"]].to_numpy()
    assert shown == pytest.approx(min(ours, theirs), abs=2)
    assert ("desaturation" in set(alarms.alarm)) == (min(ours, theirs) < 80)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("cuff_s", [5, ONSET_S - 2, None])
@pytest.mark.parametrize(
    ("preset", "then", "alarming"),
    [("adult", 60, True), ("adult", 92, False), ("adult", 200, True), ("neonate", 34, True)],
)
def test_a_cuff_is_never_shown_over_a_line_that_has_left_it(preset, then, alarming, cuff_s, scheme):
    """With no time, the cuff's reading is repeated throughout."""
    bpm, _, systolic, _ = WELL[preset]
    beats, pressure = heart(bpm), change(systolic, then, 5)
    cuff = once(systolic, cuff_s) if cuff_s else systolic
    recording = bed(beats, ABP=line(beats, pressure, 0.6 * pressure), NIBP=cuff)
    vitals, alarms = watch(recording, preset=preset, pressure={"scheme": scheme})
    assert vitals.systolic.loc[ONSET_S + 18 :].to_numpy() == pytest.approx(then, rel=0.05)
    if alarming:
        stands(alarms, "pressure", ONSET_S + 15, "medium")
    else:
        assert alarms.empty


def test_a_low_cuff_alarms_alone_and_for_a_minute_beside_a_line():
    beats = heart(72)
    stands(watch(bed(beats, NIBP=once(70, ONSET_S)))[1], "pressure", ONSET_S + 4, "medium")
    vitals, alarms = watch(bed(beats, ABP=line(beats, 120, 75), NIBP=once(70, 15)))
    assert vitals.systolic[[70, 80]].tolist() == pytest.approx([70, 120], abs=3)
    assert alarms.alarm.tolist() == ["pressure"]


def test_no_earlier_cuff_reading_is_shown_in_an_arrest():
    beats = heart(72)
    vitals, _ = watch(bed(beats[beats < ONSET_S], NIBP=once(120, 5)))
    assert vitals.systolic[ONSET_S] == 120 and vitals.systolic.loc[ONSET_S + 10 :].isna().all()


def sensors(*levels):
    """Each is read once a second."""
    return {
        f"GLUCOSE{n}": np.where(TIME_S % 1 == 0, level, np.nan) for n, level in enumerate(levels, 1)
    }


@pytest.mark.parametrize(
    ("settings", "then", "alarm"),
    [
        ({}, 1.9, "glucose_low"),
        ({}, 3.8, "glucose_low"),
        ({}, 22, "glucose_high"),
        ({}, 12, None),
        ({"preset": "neonate"}, 3.2, None),
        ({"preset": "neonate"}, 2.4, "glucose_low"),
        ({"preset": "neonate"}, 12, "glucose_high"),
        ({"glucose_low_mmol_l": 5}, 4.5, "glucose_low"),
    ],
)
def test_low_and_high_glucose(settings, then, alarm):
    beats = heart(WELL[settings.get("preset", "adult")][0])
    _, alarms = watch(bed(beats, **sensors(*[change(6, then)] * 3)), **settings)
    assert alarms.alarm.tolist() == [alarm] * bool(alarm)
    if alarm:
        stands(alarms, alarm, ONSET_S + 3, "medium")


def test_an_erratic_sensor_is_to_be_replaced_and_is_no_patient_alarm():
    _, alarms = watch(bed(heart(72), **sensors(6, 6, np.where(TIME_S % 2 < 1, 2, 15))))
    assert alarms[["alarm", "kind"]].to_numpy().tolist() == [["replace_sensor", "technical"]]


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_values_lapse_in_the_core_though_their_valid_bits_stay_high(engine):
    last = {"SpO2": 97, "RR": 15, "TEMP1": 37}
    recording = bed(heart(72), **{n: np.where(TIME_S < 12, x, np.nan) for n, x in last.items()})
    inputs = inputs_for(wire(recording), Settings())
    assert inputs.controls.host.spo2_valid.all() and inputs.controls.slow.respiration.valid.all()
    ticks = run_top("monitor", inputs, engine).ticks
    for vital, life in (("spo2", "spo2"), ("respiration",) * 2, ("temperature", "temperature1")):
        shown = ticks[f"vitals_{vital}_valid"].sum()
        assert shown == 12 * TICK_HZ + LIFE_TICKS[life] - (vital != "spo2")
    assert ticks["alarms_kept"][-1] == 1 << Alarm.VITAL_LOST


def test_a_value_that_comes_seldom_but_in_time_stands():
    seldom = (Signal("SpO2", np.full(3, 97.0), 1 / 30), Signal("TEMP1", np.full(2, 37.0), 1 / 45))
    recording = bed(heart(72), RR=np.where(TIME_S % 8 == 0, 15, np.nan))
    vitals, alarms = watch(replace(recording, signals=(*recording.signals, *seldom)))
    assert alarms.empty and vitals[["spo2_voted", "temp", "resp"]].notna().all(axis=None)


def test_a_cuff_reading_outlasts_the_chunks_of_a_replay_and_then_lapses():
    seconds = 920
    lead = Signal("II", ecg_mv(seconds, beat_times(seconds, 60)), FRAME_HZ)
    cuff = Signal("NIBP", np.where(np.arange(seconds) == 4, 120, np.nan), 1)
    vitals, _ = watch(Recording("long", (lead, cuff)))
    assert vitals.systolic.dropna().index.tolist() == list(range(5, 905))
