"""Atrial fibrillation, and the rhythms that are mistaken for it."""

import numpy as np
import pytest
import wfdb

from vitalvote.golden.alarms.afib_detector import afib_detector
from vitalvote.golden.spec.afib_weights import WEIGHTS
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.scripts import fit_afib
from vitalvote.scripts.evaluate import evaluate
from vitalvote.scripts.main import main
from vitalvote.scripts.run import run
from vitalvote.verif.stimulus.synthetic import ecg_mv, pulse
from vitalvote.verif.tests.test_scoring import write_record

BEATS = np.arange(400)


def fibrillation(mean_s, beats=BEATS.size, seed=0):
    return mean_s * np.random.default_rng(seed).lognormal(0, 0.2, beats)


def atrial_ectopics(share):
    """Each comes early, and the sinus node starts again after it."""
    random = np.random.default_rng(0)
    early = random.random(len(BEATS)) < share
    return np.where(early, random.uniform(0.55, 0.75, len(BEATS)), 1 + 0.15 * np.roll(early, 1))


def share_called(intervals_s, normal=True):
    jitter = np.random.default_rng(1).normal(0, 2, len(intervals_s))
    interval = np.round(intervals_s * FRAME_HZ + jitter).astype(int)
    return afib_detector(interval, np.broadcast_to(normal, len(interval)))[100:].mean()


@pytest.mark.parametrize("bpm", [45, 60, 80, 110, 150])
def test_fibrillation_is_found_at_any_rate_and_among_ventricular_beats(bpm):
    assert share_called(fibrillation(60 / bpm)) == 1
    assert share_called(fibrillation(60 / bpm), BEATS % 10 != 0) > 0.8


@pytest.mark.parametrize("bpm", [50, 75, 110])
@pytest.mark.parametrize(
    "pattern",
    [
        np.ones(len(BEATS)),
        1 + 0.1 * np.sin(BEATS * 2 * np.pi / 5.3),
        1 + 0.15 * np.sin(BEATS * 2 * np.pi / 11.3),
        np.resize([0.65, 1.2], len(BEATS)),
        np.resize([1, 0.65, 1.2], len(BEATS)),
        np.resize([1, 0.95, 0.92, 1.7], len(BEATS)),
        atrial_ectopics(0.2),
    ],
    ids=["sinus", "breaths", "slow breaths", "bigeminy", "trigeminy", "Wenckebach", "ectopics"],
)
def test_other_rhythms_are_not_fibrillation(pattern, bpm):
    assert share_called(pattern * 60 / bpm) == 0


def test_it_ends_in_ventricular_bigeminy():
    normal = (BEATS < 100) | (BEATS % 2 == 0)
    assert 0 < share_called(fibrillation(0.6), normal) < 0.3


def paroxysm(seed=0, beats=200):
    """The beats, and the start and the end of the fibrillation among them."""
    times = np.cumsum(np.r_[[0.8] * 40, fibrillation(0.6, beats, seed), [0.8] * 100])
    return times, times[39], times[39 + beats]


def label(folder, name, start_s, end_s):
    samples, notes = np.round(FRAME_HZ * np.r_[0.1, start_s, end_s]), ["(N", "(AFIB", "(N"]
    where = {"fs": FRAME_HZ, "write_dir": str(folder)}
    wfdb.wrann(name, "atr", samples.astype(int), ["+"] * 3, aux_note=notes, **where)


def test_a_paroxysm_is_one_alarm_in_the_table_the_telemetry_and_the_suite(tmp_path, capsys):
    beats, start_s, end_s = paroxysm()
    signals = {"II": ecg_mv(int(beats[-1]), beats), "PLETH": pulse(int(beats[-1]), beats)}
    alarms = run(signals, tmp_path / "run", fs=FRAME_HZ, capture=True).alarms
    (row,) = alarms.query("alarm == 'afib'").itertuples()
    assert (row.verdict, row.priority, row.kind, row.audible) == ("kept", "medium", "patient", 1)
    assert 0 < row.start_s - start_s < 40 and 0 < row.end_s - end_s < 40
    assert main(["watch", str(tmp_path / "run/telemetry.bin")]) == 0
    assert capsys.readouterr().out.count(" afib") == 2 * (row.end_s - row.start_s)

    write_record(tmp_path, "one", FRAME_HZ, signals)
    label(tmp_path, "one", start_s, end_s)
    (scored,) = evaluate("afib", tmp_path, tmp_path / "o", jobs=1).rows.itertuples()
    assert scored.found_s == pytest.approx(end_s - row.start_s, abs=1)
    assert scored.false_s == pytest.approx(row.end_s - end_s, abs=1)


def test_beat_times_alone_are_scored_alike_by_both_engines_and_can_be_fitted(tmp_path, capsys):
    for seed in range(fit_afib.FOLDS):
        (beats, *spell), name = paroxysm(seed, 1000), f"r{seed}"
        (tmp_path / f"{name}.hea").write_text(f"{name} 0 {FRAME_HZ} 0\n")
        samples = np.round(beats * FRAME_HZ).astype(int)
        wfdb.wrann(name, "qrs", samples, ["N"] * len(beats), fs=FRAME_HZ, write_dir=str(tmp_path))
        label(tmp_path, name, *spell)
    rtl, golden = (
        evaluate("afib", tmp_path, tmp_path / engine, jobs=1, engine=engine)
        for engine in ("rtl", "golden")
    )
    assert rtl.rows.equals(golden.rows) and 90 < rtl.totals.sensitivity.item() < 100

    fit_afib.main(tmp_path, tmp_path / "weights.py")
    fitted = {}
    exec((tmp_path / "weights.py").read_text(), fitted)
    assert afib_detector(np.round(fibrillation(150)), BEATS >= 0, fitted["WEIGHTS"])[-1]
    assert "In 5 folds" in capsys.readouterr().out


@pytest.mark.slow
def test_the_weights_are_what_afdb_gives_and_hold_in_folds(data, capsys):
    fit_afib.main(data / "afdb")
    source, scores = capsys.readouterr().out.split("In 5 folds")
    assert source.strip() == fit_afib.source_of(np.array(WEIGHTS)).strip()
    assert min(map(float, scores.split()[-4:-2])) >= 96
