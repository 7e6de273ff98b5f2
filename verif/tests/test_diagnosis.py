"""The signature, fuzzy status, the fault tree and the other vitals, through the Verilog."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import skfuzzy

from vitalvote.golden.diagnosis.fuzzy import fuzzy, truths
from vitalvote.golden.diagnosis.measure import Measure
from vitalvote.golden.spec import fuzzy as spec
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import Settings, load_settings
from vitalvote.golden.spec.signature import LONGEST_TRAINING_S, MEANS_AT, VARIANCES_AT
from vitalvote.scripts.evaluate import evaluate
from vitalvote.scripts.main import main
from vitalvote.scripts.run import run
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.compiled import Simulation
from vitalvote.verif.replay.controls import Host
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.signature_file import read_signature
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.scoring.diagnosis_error import fuzzy_inputs
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, pulse

SECONDS = 60
TIME_S = np.arange(SECONDS * 250) / 250


def bed(bpm=75, systolic=120, waves=0, shape=None, **others):
    """Two leads and a pressure. Any other signal is a number, or a value for each frame."""
    beats, noise = (
        beat_times(SECONDS, bpm),
        np.random.default_rng(0).normal(0, 0.008, (2, len(TIME_S))),
    )
    lead, wave = ecg_mv(SECONDS, beats, **shape or {}) + waves, pulse(SECONDS, beats)
    low, span = wave[-2000:-500].min(), np.ptp(wave[-2000:-500])
    signals = {"II": lead + noise[0], "V": -0.7 * lead + noise[1]}
    signals |= {"ABP": systolic * (0.62 + 0.38 * (wave - low) / span), **others}
    return Recording("bed", tuple(Signal(name, x + 0 * TIME_S, 250) for name, x in signals.items()))


def after(time_s, before, then):
    return np.where(time_s > TIME_S, before, then)


def watch(recording, *faults, host=None, engine="rtl", **settings):
    return replay(wire(recording, faults=faults), Settings(**settings), engine, host)


def sides(row):
    return [row[f"{name}_status"] > 50 for name in ("patient", "system", "global")]


def test_a_well_patient_on_sound_equipment():
    results = watch(bed(), training_s=15)
    last = results.vitals.iloc[-1]
    assert sides(last) == [True] * 3 and last.conditions == "" and results.alarms.empty
    assert (results.vitals.signature_flags == "").all() and last.signature == "ready"


@pytest.mark.verifies("RQ-14")
def test_scenario_1_a_lead_with_a_poor_contact():
    last = watch(bed(IMPEDANCE=after(35, 50, 200)), Fault("V", "lead_off", 35)).vitals.iloc[-1]
    assert sides(last) == [True, False, True] and last.faulty_part == "electrode"


@pytest.mark.verifies("RQ-14")
def test_scenario_2_very_high_pressure():
    last = watch(bed(systolic=200)).vitals.iloc[-1]
    assert (last.patient_status, last.system_status, last.global_status) == (32, 86, 86)
    assert last.conditions == "hypertension" and "pressure" in last.alarms


def test_scenario_3_atrial_flutter():
    sawtooth = 0.25 * ((TIME_S * 4.5) % 1)
    assert sides(watch(bed(bpm=135, waves=sawtooth)).vitals.iloc[-1]) == [False, True, True]


@pytest.mark.parametrize(
    ("patient", "conditions", "well"),
    [
        ({"systolic": 75}, "hypotension", False),
        ({"SAC": 95}, "endoleak", False),
        ({"bpm": 33}, "extreme_bradycardia", False),
        ({"bpm": 125}, "", False),
        ({"bpm": 125, "TEMP": 40}, "", True),
        ({"bpm": 125, "MOTION": 0.9}, "", True),
    ],
)
def test_conditions_and_what_explains_a_fast_heart(patient, conditions, well):
    last = watch(bed(**patient)).vitals.iloc[-1]
    assert (last.conditions, last.patient_status > 50) == (conditions, well)


@pytest.mark.parametrize(
    ("fault", "broken", "requests", "part"),
    [
        ("rail", "amplifier", ["stimulus"], "amplifier"),
        ("motion", "link", ["impedance", "shorted", "link"], "link"),
        ("lead_off", "none", ["linearity", "impedance"], "unexplained"),
        ("missing", None, ["link", "impedance"], "untested"),
    ],
)
def test_the_fault_tree(fault, broken, requests, part):
    host = Host(broken=broken and spec.Part[broken.upper()])
    vitals = watch(bed(), Fault("V", fault, 20), host=host).vitals
    assert set(vitals.test_request) - {""} <= set(requests)
    assert vitals[["faulty_part", "faulty_lead"]].iloc[-1].tolist() == [part, "ecg2"]


def test_trouble_during_motion_is_temporary():
    vitals = watch(bed(MOTION=after(45, 0.4, 0)), Fault("V", "motion", 20, 35)).vitals
    assert set(vitals.faulty_part) == {"", "motion"} and set(vitals.test_request) == {""}


def test_sets_and_rules_from_the_settings(tmp_path):
    text = (
        '[fuzzy]\nrules = ["endoleak if systolic_high"]\nsets.systolic_high = [90, 100, 511, 511]'
    )
    (tmp_path / "s.toml").write_text(text)
    last = replay(wire(bed()), load_settings(tmp_path / "s.toml")).vitals.iloc[-1]
    assert (last.conditions, last.patient_status) == ("endoleak", 50)


def test_the_golden_model_against_scikit_fuzzy():
    tables, inputs = spec.DEFAULT_TABLES, fuzzy_inputs(np.random.default_rng(1), 60)
    universe, first = np.linspace(0, 100, 401), spec.FIRST_CONCLUSION
    outputs = [skfuzzy.trapmf(universe, tables.corners[first + side]) for side in (0, 1)]
    for step in range(60):
        row, truth = [Measure(x[step], valid[step]) for x, valid in inputs.values()], np.zeros(64)
        for slot in set(tables.corners) & set(range(first)):
            x, valid = row[spec.SLOT_INPUTS[slot]]
            truth[slot] = valid * skfuzzy.trapmf(np.array([x]), tables.corners[slot])[0]
        for conclusion, terms in tables.parsed:
            grades = [
                skfuzzy.fuzzy_not(truth[at]) if negated else truth[at] for at, negated in terms
            ]
            truth[conclusion] = np.fmax(truth[conclusion], min(grades))
        for status, level in enumerate(fuzzy(row, tables)[:3]):
            area = np.fmin(outputs, truth[first + 2 * status :][:2, None]).max(axis=0)
            want = skfuzzy.defuzz(universe, area, "centroid") if area.any() else 50
            assert level == pytest.approx(want, abs=0.2)


def test_130_bpm_is_graded_as_in_the_paper():
    truth = truths([Measure(130, True)] * len(spec.INPUTS), spec.DEFAULT_TABLES)
    grades = [truth[spec.ADDRESSES[f"rate1_{grade}"]] for grade in ("normal", "high")]
    assert grades == pytest.approx([0.3, 0.8], abs=0.01)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"fuzzy": {"sets": {"mood_low": [0, 1, 2, 3]}}}, "no fuzzy set 'mood_low'"),
        ({"fuzzy": {"sets": {"sac_low": [3, 2, 1, 0]}}}, "four corners, rising"),
        ({"fuzzy": {"rules": ["endoleak if sad"]}}, "'sad' is no input's set"),
        ({"fuzzy": {"rules": ["endoleak when sac_high"]}}, "must read CONCLUSION if"),
        ({"temperature": {"high": 38.25}}, "in steps of 0.1"),
        ({"spo2": {"low": 120}}, "spo2.low must be below"),
        ({"pressure": 5}, "pressure must be a table"),
        ({"majority_members": ["hr"]}, "majority_quorum must be at most"),
        ({"apnoea_s": 9}, "apnoea_s must be a whole number from 10 to 60"),
        ({"glucose_low_mmol_l": 70}, "glucose_low_mmol_l must be from 0 to 40"),
        ({"glucose_high_mmol_l": 3}, "must be below glucose_high_mmol_l"),
        ({"training_s": 7201}, "training_s must be"),
    ],
)
def test_a_bad_setting_is_named(setting, cause):
    with pytest.raises(VitalvoteError, match=cause):
        Settings(**setting)


@pytest.mark.parametrize("engine", ["rtl", "golden"])
@pytest.mark.verifies("RQ-13")
def test_the_signature_is_learned_and_a_change_raises_its_flags(engine):
    changed = bed(bpm=lambda t: 75 if t < 30 else 100, systolic=after(30, 120, 150))
    results = watch(changed, training_s=15, engine=engine)
    learned, vitals = results.signature, results.vitals
    assert [learned[name]["mean"] for name in ("hr_bpm", "rr_s")] == pytest.approx(
        [75, 0.8], rel=0.02
    )
    assert 0.005 < learned["rr_s"]["deviation"] < 0.03
    assert not vitals.majority[:30].any() and vitals.signature_flags.iloc[-1] == "hr pressure ecg"
    assert "signature" in vitals.alarms.iloc[-1]


@pytest.mark.parametrize(
    ("settings", "majority"),
    [({}, 0), ({"majority_quorum": 1}, 1), ({"majority_quorum": 1, "majority_members": ["hr"]}, 0)],
)
def test_members_and_quorum(settings, majority):
    last = watch(bed(systolic=after(30, 120, 150)), training_s=15, **settings).vitals.iloc[-1]
    assert (last.signature_flags, last.majority) == ("pressure", majority)


def test_two_hours_of_training_at_full_scale_do_not_overflow():
    module, ticks = convert("signature"), 2 * LONGEST_TRAINING_S
    address = np.r_[np.zeros(ticks, int), MEANS_AT + 2, VARIANCES_AT + 2]
    rr = np.where(np.arange(len(address)) % 100, 1023, 1)
    given = {"tick": address == 0, "access_address": address, "beats_shortest": rr}
    given |= {"access_read": 1, "quiet": 1, "hr_valid": 1, "plan_training_s": LONGEST_TRAINING_S}
    got = Simulation(module).run({port.name: 0 for port in module.inputs} | given)
    assert got["verdict_ready"].argmax() == ticks - 1
    assert got["word"][ticks:] / 256 == pytest.approx(
        [rr[:ticks].mean(), rr[:ticks].var()], rel=1e-3
    )


def test_only_alarm_free_signal_trains():
    assert watch(bed(systolic=200), training_s=15).signature is None


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_a_signature_is_saved_loaded_and_learned_again(tmp_path, engine):
    for name, recording in (("own", bed()), ("wide", bed(shape={"qrs": WIDE_QRS}))):
        table = pd.DataFrame({signal.name: signal.values for signal in recording.signals})
        table.to_csv(tmp_path / f"{name}.csv", index=False, float_format="%.3f")

    def replayed(name, **options):
        settings = Settings(training_s=15)
        return run(
            tmp_path / f"{name}.csv", tmp_path / name, settings, fs=250, engine=engine, **options
        )

    saved, path = replayed("own").signature, tmp_path / "own" / "signature.json"
    loaded = replayed("own", signature=path)
    assert loaded.signature == saved == json.loads(path.read_text())
    assert (loaded.vitals.signature == "ready").all() and not any(
        loaded.vitals.signature_flags[20:]
    )
    other = replayed("wide", signature=path, relearn_s=30).vitals.set_index("time_s")
    assert other.signature_flags[[25, 35, 60]].tolist() == ["ecg", "", ""]
    assert other.signature[[25, 35, 60]].tolist() == ["ready", "training", "ready"]


def test_the_majority_masks_an_alarm_that_only_the_pressure_raises(tmp_path):
    signals = bed(systolic=after(30, 120, 200)).signals
    table = pd.DataFrame({"time_s": TIME_S} | {signal.name: signal.values for signal in signals})
    table.to_csv(tmp_path / "r.csv", index=False, float_format="%.3f")
    (tmp_path / "cases.csv").write_text("record,alarm,at_s,truth\nr.csv,pressure,60,true\n")
    totals = evaluate("signature", tmp_path, tmp_path / "o", Settings(training_s=15)).totals
    assert totals.method[2] == "majority" and totals.true_masked.tolist() == [0, 0, 1, 0]
    assert totals.masked_percent[[0, 2, 3]].tolist() == [0, 100, 0]


VERSION_1 = {
    "format": "vitalvote signature",
    "version": 1,
    "hr_bpm": {"mean": 75.5, "deviation": 2.0},
    "systolic_mmhg": None,
    "rr_s": {"mean": 0.8, "deviation": 0.02},
    "template": list(range(-16, 16)),
}


def test_a_version_1_signature_opens(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(VERSION_1))
    assert read_signature(tmp_path / "s.json") == [
        *range(-16, 16),
        19328,
        0,
        51200,
        1,
        1024,
        0,
        6400,
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "its version is 2"),
        ({"format": "x"}, "not a signature"),
        ({"template": [1]}, "must be 32 whole numbers"),
        ({"rr_s": {"mean": 800, "deviation": 1}}, "rr_s must be null, or"),
    ],
)
def test_a_bad_signature_is_named(tmp_path, capsys, change, cause):
    (tmp_path / "s.json").write_text(json.dumps(VERSION_1 | change))
    assert main(["run", "--signature", f"{tmp_path}/s.json", "--out", f"{tmp_path}/o"]) == 2
    assert cause in capsys.readouterr().err


def test_artefacts_are_classed_by_how_they_last():
    spikes = 30.0 * np.isin(np.round(TIME_S, 3), [15.8, 25.8, 35.8])
    vitals = watch(bed(waves=spikes), Fault("ABP", "missing", 20)).vitals.set_index("time_s")
    assert vitals.artefact_ecg[[14, 16, 36]].tolist() == ["", "transient", "intermittent"]
    assert vitals.artefact_abp[[19, 22, 55]].tolist() == ["", "transient", "permanent"]


def test_each_vital_is_voted_in_its_own_mode():
    breathing = np.sin(2 * np.pi * TIME_S * 18 / 60)
    recording = bed(
        RESP=breathing, RR=19, TEMP1=37, TEMP2=after(30, 37.2, 30), SpO2=after(45, 97, 85)
    )
    results = watch(recording, temperature={"scheme": "high_availability"})
    vitals = results.vitals.set_index("time_s")
    modes = vitals[["resp_mode", "systolic_mode", "temp_mode", "spo2_mode"]]
    assert (
        modes.loc[29].tolist() == ["2oo2", "1oo1", "2oo2", "1oo1"] and modes.temp_mode[40] == "1oo1"
    )
    shown = vitals.loc[40, ["resp", "systolic", "temp", "spo2_voted"]].tolist()
    assert shown == pytest.approx([18.5, 120, 30, 97], abs=0.4)
    assert results.alarms.query("kind == 'patient'").alarm.tolist() == ["temperature", "spo2"]


def test_apnoea_is_the_patient_and_a_lost_wave_is_the_equipment():
    breathing = np.sin(2 * np.pi * TIME_S * 18 / 60) * (TIME_S < 30)
    assert watch(bed(RESP=breathing)).alarms.alarm.tolist() == ["apnoea", "respiration"]
    lost = watch(bed(RESP=breathing), Fault("RESP", "missing", 25))
    assert lost.alarms.alarm.tolist() == ["vital_lost"]


def test_glucose_sensors_in_a_recording():
    rounds = {"GLUCOSE1": [6, 6], "GLUCOSE2": [6.5, np.nan], "GLUCOSE3": [9, np.nan]}
    sensors = (Signal(name, np.array(values), 1 / 30) for name, values in rounds.items())
    vitals = watch(replace(bed(), signals=(*bed().signals, *sensors))).vitals
    assert (
        vitals.glucose_mmol_l.dropna().tolist() == [6.25]
        and vitals.alarms.iloc[-1] == "glucose_lost"
    )
