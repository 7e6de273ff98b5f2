"""The scoring rules, on cases that can be worked by hand, and the suites on the Verilog."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb

from vitalvote.golden.spec.settings import Settings
from vitalvote.scripts.evaluate import evaluate
from vitalvote.scripts.main import main
from vitalvote.verif.scoring.annotations import Reference
from vitalvote.verif.scoring.bedside_check import checked_rates
from vitalvote.verif.scoring.matching import match_beats
from vitalvote.verif.scoring.rates import bedside_rate, is_right
from vitalvote.verif.scoring.suite import Setup
from vitalvote.verif.scoring.suites import availability, meter, qrs
from vitalvote.verif.scoring.suites.pulse import count_pulses
from vitalvote.verif.stimulus.synthetic import beat_times, patient

SETUP = Setup(Settings(), "rtl", "monitor")


def write_record(folder, name, fs, signals):
    wfdb.wrsamp(
        name,
        fs,
        units=["mV"] * len(signals),
        sig_name=list(signals),
        p_signal=np.column_stack(list(signals.values())).astype(float),
        fmt=["16"] * len(signals),
        write_dir=str(folder),
    )


@pytest.fixture(scope="module")
def ward(tmp_path_factory):
    """Two patients with bedside numbers; the longer recording also has annotations."""
    folder = tmp_path_factory.mktemp("ward")
    for name, seconds in (("p1", 320), ("p2", 100)):
        ecg, ppg = (s.values for s in patient(seconds, beat_times(seconds, 75)).signals)
        chest = np.cos(2 * np.pi * np.arange(len(ecg)) / 1000)
        write_record(folder, name, 250, {"II": ecg, "V": -ecg, "PLETH": ppg, "RESP": chest})
        pulse = np.where(np.arange(seconds + 1) < 30, 90, 77)
        write_record(folder, f"{name}n", 1, {"HR": 75 + np.arange(seconds + 1) % 2, "PULSE": pulse})
    beats = np.round(beat_times(319, 75) * 250).astype(int)
    wfdb.wrann("p1", "atr", beats, ["N"] * len(beats), fs=250, write_dir=str(folder))
    breaths = np.r_[0:15000:1000, 15000:25000:500]  # the second minute's are too many
    notes = {"aux_note": ["one"] * len(breaths), "fs": 250, "write_dir": str(folder)}
    wfdb.wrann("p1", "breath", breaths, ['"'] * len(breaths), **notes)
    return folder


def test_a_beat_is_matched_once_and_to_the_closest():
    pairs = match_beats(np.array([1.0, 2.0, 3.0, 4.0]), np.array([0.88, 1.02, 2.16, 3.14, 9.0]))
    assert (pairs.reference.tolist(), pairs.found.tolist()) == ([0, 2], [1, 3])


def test_ec57_leaves_out_learning_and_flutter_and_forgives_fusion():
    times = np.array([100.0, 301, 302, 303, 304, 305, 311])
    reference = Reference(times, np.array(list("VNVFVNV")), flutter_s=[(310, 320)])
    found = np.array([50.0, 301, 302, 303, 305, 306, 315])
    counts = reference.counts(found, called_v=np.array([1, 1, 1, 1, 0, 1, 1], dtype=bool))
    assert counts == {"tp": 4, "fn": 1, "fp": 1, "pvc_tp": 1, "pvc_fn": 1, "pvc_fp": 2}


def test_pulses_are_matched_after_their_lag():
    beats = beat_times(60, 70)
    counts = count_pulses(
        beats, np.sort(np.r_[np.delete(beats, [9, 30]), beats[40] + 0.4]) + 0.6, 60
    )
    assert (counts["lag_s"], counts["fn"], counts["fp"]) == (0.6, 2, 1)


def test_right_is_within_5_bpm_or_a_tenth():
    shown, true = pd.Series([45, 45.1, 110, 110.1, np.nan]), pd.Series([40, 40, 100, 100, 60])
    assert is_right(shown, true).tolist() == [True, False, True, False, False]


def test_the_bedside_rate_counts_only_where_its_two_numbers_agree(ward):
    rate = bedside_rate(ward / "p2", pd.Series([10, 29, 30, 31, 500]))
    np.testing.assert_allclose(rate, [np.nan, np.nan, 75, 76, np.nan], atol=0.01)


@pytest.mark.parametrize(("bedside", "reference"), [(78, 78), (38, 75)])
def test_a_bedside_monitor_that_miscounts_gives_way_to_the_beats(tmp_path, bedside, reference):
    ecg = patient(60, beat_times(60, 75)).signals[0].values
    write_record(tmp_path, "p", 250, {"II": ecg, "V": -ecg})
    numbers = bedside + np.arange(61) % 2 / 100
    write_record(tmp_path, "pn", 1, {"HR": numbers, "PULSE": numbers})
    rates = checked_rates(tmp_path / "p", pd.Series([10, 30, 55]))
    assert rates.iloc[0].isna().all()
    np.testing.assert_allclose(rates.iloc[1:], reference, atol=1)


def test_episodes_fill_a_tenth_of_the_time_and_differ_by_sensor():
    first, second = (
        np.sum(
            [f.active(120_000) for f in availability.episodes(Path("r"), name, 480, SETUP)], axis=0
        )
        for name in ("II", "PLETH")
    )
    assert first.max() == 1 and first.sum() / 250 == pytest.approx(46, abs=0.1)
    assert (first * second).sum() < first.sum() / 2


def test_the_meter_tests_pass():
    cases = [case for case in meter.cases(Path()) if not case[0].startswith("waveform")]
    rows = [meter.score(case, SETUP).rows[0] for case in cases]
    assert len(rows) > 40 and [row for row in rows if not row["passed"]] == []


def test_the_meter_reads_waveforms_3a_and_3b(data):
    cases = [case for case in meter.cases(data) if case[0].startswith("waveform")]
    assert [meter.score(case, SETUP).rows[0]["passed"] for case in cases] == [True, True]


def test_the_beat_suites(ward, tmp_path):
    found = evaluate("qrs", ward, tmp_path).totals
    assert found.algorithm.tolist() == ["first", "second"] and (found.sensitivity == 100).all()
    pulse = evaluate("pulse", ward, tmp_path)
    assert pulse.rows.record.tolist() == ["p1", "p1", "p2", "p2"] and (pulse.rows.f1 == 100).all()


def test_availability_gives_five_configurations_and_says_what_is_simulated(ward, tmp_path):
    totals = evaluate("availability", ward, tmp_path, engine="golden").totals
    assert totals.configuration.str.contains("simulated").tolist() == [0, 0, 1, 0, 0]
    assert totals.available_voted[0] > max(totals.available_a[0], totals.available_b[0])
    assert {"bland_altman.png", "correlation.png"} < {path.name for path in tmp_path.iterdir()}


def test_respiration_is_scored_by_the_minute(ward, tmp_path):
    totals = evaluate("respiration", ward, tmp_path, engine="golden").totals
    assert totals[["minutes", "right"]].to_numpy().tolist() == [[2, 1]]


def test_a_bad_record_is_reported_and_the_rest_are_scored(ward, tmp_path, capsys):
    for path in ward.iterdir():
        (tmp_path / path.name).write_bytes(
            path.read_bytes()[: 999 if path.name == "p1.dat" else None]
        )
    assert main(["evaluate", "rate", str(tmp_path), "--top", "core", "--out", f"{tmp_path}/o"]) == 1
    assert "not scored" in capsys.readouterr().err
    assert pd.read_csv(tmp_path / "o/rate.csv")[["record", "right"]].to_numpy().tolist() == [
        ["p2", 71]
    ]


def test_listed_rates_score_the_ppgs_without_the_ecg(tmp_path):
    ecg, ppg = patient(40, beat_times(40, 120), beat_times(40, 75)).signals
    waves = {"ECG": ecg.values, "PPG1": ppg.values, "PPG2": ppg.values}
    write_record(tmp_path, "runner", 250, waves)
    (tmp_path / "runner.bpm").write_text("75\n" * 12 + "120\n" * 3)
    row = evaluate("rate", tmp_path, tmp_path / "o", engine="golden").rows.iloc[0]
    assert (row.scored, row.right, row.wrong) == (16, 10, 6)


@pytest.mark.long
def test_core_meets_its_targets_on_bidmc(data, tmp_path):
    totals = evaluate("rate", data / "bidmc", tmp_path, top="core").totals.iloc[0]
    assert totals.right_percent >= 97 and totals.cases_5_to_8_percent <= 2


@pytest.mark.long
@pytest.mark.parametrize("engine", ["golden", pytest.param("rtl", marks=pytest.mark.slow)])
def test_the_targets_on_mitdb_are_met(data, tmp_path, engine):
    first, second = evaluate("qrs", data / "mitdb", tmp_path, engine=engine).totals.itertuples()
    assert first.sensitivity >= 99.7 and first.predictivity >= 99.8
    assert first.pvc_sensitivity >= 92 and first.pvc_predictivity >= 90
    assert second.sensitivity >= 99.3 and second.predictivity >= 99.3


@pytest.mark.parametrize("name", ["106", "223"])
@pytest.mark.long
def test_the_verilog_counts_as_the_golden_model_does_on_mitdb(data, name):
    """A beat in a thousand may lie on a threshold, and one in a hundred on that of its kind."""
    rtl, golden = (
        pd.DataFrame(qrs.score(data / "mitdb" / name, Setup(Settings(), engine, "monitor")).rows)
        for engine in ("rtl", "golden")
    )
    for counts, share in ((["tp", "fn", "fp"], 0.001), (qrs.PVC_COUNTS, 0.01)):
        assert (rtl[counts] - golden[counts]).abs().max(axis=None) <= share * golden.tp.max()
