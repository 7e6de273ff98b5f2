"""The suites that score the lethal alarms, on records whose answers are known."""

import numpy as np
import pandas as pd
import pytest
import wfdb

from vitalvote.scripts.evaluate import evaluate
from vitalvote.scripts.main import main
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.scoring.annotations import Reference, Spell, read_rhythms
from vitalvote.verif.scoring.rates import labelled_rates
from vitalvote.verif.scoring.suites import rhythms
from vitalvote.verif.stimulus import perturbations
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv
from vitalvote.verif.tests.test_scoring import write_record
from vitalvote.verif.tests.wards import BEFORE, SINUS, TRUE_ALARMS, after, ward

GOLDEN = {"engine": "golden", "jobs": 1}


def store(folder, name, recording, **labels):
    write_record(folder, name, 250, {signal.name: signal.values for signal in recording.signals})
    notes = sorted((round(250 * at), symbol) for symbol, times in labels.items() for at in times)
    if notes:
        samples, symbols = zip(*notes, strict=True)
        wfdb.wrann(name, "atr", np.array(samples), list(symbols), fs=250, write_dir=str(folder))


@pytest.fixture
def alarms(tmp_path):
    """An asystole, and a well patient whose false alarm is once mislabelled as true."""
    (folder := tmp_path / "alarms").mkdir()
    store(folder, "still", TRUE_ALARMS["asystole"]())
    store(folder, "well", ward(SINUS))
    rows = ["still,asystole,44,true", "well,asystole,46,false", "well,vfib,46,true"]
    (folder / "cases.csv").write_text("\n".join(["record,alarm,at_s,truth", *rows]))
    return folder


def test_our_own_detection_is_scored_beside_the_verdicts(alarms, tmp_path):
    outcome = evaluate("alarms", alarms, tmp_path / "o", **GOLDEN)
    assert ["asystole" in names for names in outcome.rows.raised] == [True, False, False]
    total = outcome.totals.iloc[-1]
    assert (total.true_raised_percent, total.false_quiet_percent) == (50, 100)


def test_the_perturbed_run_lists_what_was_lost_and_what_was_not_run(alarms, tmp_path):
    (tmp_path / "noise").mkdir()
    write_record(tmp_path / "noise", "ma", 360, {"n": np.random.default_rng(0).normal(size=999)})
    outcome = evaluate("alarms", alarms, tmp_path / "o", perturb=True, **GOLDEN)
    totals = outcome.totals.set_index("name")[["kept", "lost", "not_run"]]
    assert totals.loc[["unchanged", "2 s later", "3 s later", "swapped"]].to_numpy().tolist() == [
        [1, 1, 0],
        [1, 0, 1],
        [0, 0, 2],
        [0, 0, 2],
    ]
    assert totals.loc["noise ma"].sum() == 2 and totals.loc["dropped"].sum() == 4
    lost = pd.read_csv(tmp_path / "o/lost.csv")
    assert len(lost) == totals.lost["all"] + 1 and "well" in set(lost.record)
    assert main(["evaluate", "qrs", str(alarms), "--perturb", "--out", f"{tmp_path}/q"]) == 2


def test_each_perturbation_changes_what_it_says(tmp_path):
    write_record(tmp_path, "em", 360, {"n": np.random.default_rng(0).normal(size=9999)})
    wave = np.sin(np.arange(125 * 150) / 10)
    signals = (Signal("II", wave, 125), Signal("V", 3 * wave, 125), Signal("ABP", 80 + wave, 125))
    short = perturbations.lead_in(Recording("r", signals), 140)
    np.testing.assert_array_equal(short.signals[0].values, wave[125 * 40 : 125 * 140])
    *changed, noisy = perturbations.perturbations(short, perturbations.noise_records(tmp_path))
    sizes = [[round(s.values[0] / wave[125 * 40], 1) for s in c.recording.signals] for c in changed]
    assert [c.recording.names for c in changed[:3]] == ["V, ABP", "II, ABP", "II, V"]
    assert [size[:2] for size in sizes[3:]] == [[3, 1], [-1, -3], [0.5, 1.5], [2, 6]]
    clean = short.find(noisy.signal).values
    added = noisy.recording.find(noisy.signal).values - clean
    assert not added[: 125 * 80].any() and 0.2 < added[125 * 80 :].std() / np.ptp(clean) < 0.4


def test_a_run_is_five_ventricular_beats_over_100_bpm():
    symbols = "NVVVVNVVVVVNVVVVVNVVVVVV"
    times = np.cumsum([0.4] * 12 + [0.65] * 6 + [0.4] * 6)
    reference = Reference(times, np.array(list(symbols)), [(times[20] + 0.1, times[20] + 0.2)])
    assert [(run.start_s, round(run.bpm)) for run in reference.runs()] == [(times[6], 150)]


def test_runs_are_raised_and_queried_and_the_held_out_third_is_totalled_apart(tmp_path):
    fast = after(0.4)
    store(tmp_path, "a", TRUE_ALARMS["vtach"](), N=BEFORE, V=fast)
    store(tmp_path, "b", TRUE_ALARMS["vtach"](), N=np.r_[BEFORE, fast])
    store(tmp_path, "c", ward(SINUS), N=BEFORE, V=fast)
    totals = evaluate("runs", tmp_path, tmp_path / "o", split="both", **GOLDEN).totals
    assert totals[["part", "runs", "raised_percent", "kept_percent"]].to_numpy().tolist() == [
        ["tuning", 1, 100, 100],
        ["held out", 1, 0, 0],
        ["all", 2, 50, 50],
    ]
    assert (totals.false_vtach_per_hour > 0).tolist() == [True, False, True]
    (tmp_path / "c.dat").unlink()
    tuning = evaluate("rate", tmp_path, tmp_path / "o", split="tuning", **GOLDEN)
    assert tuning.rows.record.tolist() == ["a", "b"] and not tuning.failures


def test_ventricular_beats_are_scored_after_the_learning_period(tmp_path):
    """Of four wide beats, one is labelled normal; and two narrow ones are labelled ventricular."""
    beats, odd = beat_times(330, 75), [385, 390, 395, 400]
    wide, narrow = beats[odd] - 0.25, np.delete(beats, odd)
    lead = ecg_mv(330, narrow) + ecg_mv(330, wide, qrs=WIDE_QRS)
    labels = {"N": np.r_[narrow[:-5], wide[0], narrow[-3:]], "V": np.r_[wide[1:], narrow[-5:-3]]}
    store(tmp_path, "a", Recording("a", (Signal("II", lead, 250),)), **labels)
    totals = evaluate("runs", tmp_path, tmp_path / "o", **GOLDEN).totals.iloc[0]
    assert (totals.pvc_sensitivity, totals.pvc_predictivity) == (60, 75)


def test_brackets_are_fibrillation_and_end_its_label(tmp_path):
    notes = {"aux_note": ["(VT", "(VF", "", "", ""], "fs": 1, "write_dir": str(tmp_path)}
    wfdb.wrann("r", "atr", np.array([5, 12, 12, 18, 50]), list("++[]["), **notes)
    spells = read_rhythms(tmp_path / "r", 70)
    assert rhythms.episodes(spells) == [("VT VF", 5, 18), ("VF", 50, 70)]


def test_any_high_alarm_covers_an_episode_and_false_arrests_are_counted_apart():
    rows = [
        (12, 25, "tachycardia", "high", "kept"),
        (22, 30, "vfib", "high", "kept"),
        (30, 60, "vfib", "high", "rejected"),
        (30, 60, "no_rate", "medium", "kept"),
        (80, 85, "asystole", "high", "kept"),
        (84, 90, "vfib", "high", "kept"),
        (95, 99, "vtach", "high", "kept"),
    ]
    table = pd.DataFrame(rows, columns=["start_s", "end_s", "alarm", "priority", "verdict"])
    row, _ = rhythms.tally_high(table, [Spell("VT", 10, 15), Spell("VF", 15, 60)])
    assert list(row.values()) == [1, 40, 10, 1, 1]


def test_labelled_beats_give_a_rate_over_each_of_three_windows():
    times = np.r_[np.arange(0, 30.1, 1), np.arange(30.5, 34.6, 0.5)]
    rates = labelled_rates(Reference(times, np.full(len(times), "N"), []), pd.Series([20, 35, 60]))
    np.testing.assert_allclose(rates.loc[1], [120, 96, 60 * 16 / 11.5])
    assert rates.loc[[0, 2]].isna().all(axis=None)


def test_the_burden_is_counted_by_name_and_timed_outside_labelled_noise(alarms, tmp_path):
    def burden():
        return evaluate("burden", alarms, tmp_path / "o", **GOLDEN).totals.set_index("alarm")

    totals, seconds = burden(), 2 * len(ward(SINUS).signals[0].values) / 250
    assert totals.per_hour["asystole"] == pytest.approx(3600 / seconds, abs=0.01)
    assert totals.alarms["any kind"] >= totals.alarms["audible"] >= totals.alarms["high priority"]
    assert totals.audible_per_hour["asystole"] > 0 and totals.time_percent["asystole"] > 5
    noisy = {"sample": np.array([250]), "symbol": ["~"], "subtype": np.array([1])}
    wfdb.wrann("still", "atr", **noisy, fs=250, write_dir=str(alarms))
    assert burden().time_percent["asystole"] == 0 and burden().alarms["asystole"] == 1
