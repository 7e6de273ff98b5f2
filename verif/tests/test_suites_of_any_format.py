"""`evaluate` on EDF and tables, and on two sets of settings."""

import edfio
import numpy as np
import pandas as pd
import wfdb

from vitalvote.scripts.evaluate import evaluate
from vitalvote.scripts.main import main
from vitalvote.verif.scoring.annotations import Spell, read_rhythms
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv

SECONDS = 310
BEATS = beat_times(SECONDS - 2, 75)
LEAD = ecg_mv(SECONDS, BEATS)


def edf(path, notes=None, lead=LEAD):
    signal = edfio.EdfSignal(lead, 250, label="ECG II", physical_dimension="mV")
    edfio.Edf([signal], annotations=notes and [edfio.EdfAnnotation(*x) for x in notes]).write(path)
    return path


def test_each_kind_of_recording_and_of_annotations_scores_alike(tmp_path):
    edf(tmp_path / "within.edf", [(t, None, "Normal beat" if t < 303 else "N") for t in BEATS])
    edf(tmp_path / "beside.edf")
    edf(tmp_path / "unlabelled.edf")
    pd.DataFrame({"II": LEAD}).to_csv(tmp_path / "table.csv", index=False)
    (tmp_path / "notes.txt").write_text("Not a recording.")
    for name, fs in (("beside", None), ("table", 250)):
        wfdb.wrann(
            name,
            "atr",
            np.round(250 * BEATS).astype(int),
            ["N"] * len(BEATS),
            fs=fs,
            write_dir=tmp_path,
        )
    outcome = evaluate("qrs", tmp_path, tmp_path / "o", fs=250, jobs=1)
    rows = outcome.rows.query("algorithm == 'first'")
    assert (
        rows.record.tolist() == ["beside.edf", "table.csv", "within.edf"] and not outcome.failures
    )
    assert (rows.tp == (BEATS >= 300).sum()).all() and not (rows.fn + rows.fp).any()


def test_rhythms_in_edf(tmp_path):
    notes = [(1, None, "+ (AFIB"), (5, None, "(N"), (8, 2, "VT"), (9, None, "lights off")]
    assert read_rhythms(edf(tmp_path / "r.edf", notes), 20) == [
        *map(Spell, ("AFIB", "N", "VT", "N"), (1, 5, 8, 10), (5, 8, 10, 20))
    ]


def test_two_settings_are_compared(tmp_path, capsys):
    for name, bpm in (("slow", 60), ("fast", 110)):
        edf(tmp_path / f"{name}.edf", lead=ecg_mv(30, beat_times(30, bpm)))
    (tmp_path / "ours.toml").write_text("high_bpm = 100")
    (tmp_path / "usual.toml").write_text("")
    files = ["--config", tmp_path / "ours.toml", "--against", tmp_path / "usual.toml"]
    assert main(map(str, ["evaluate", "burden", tmp_path, *files, "--out", tmp_path / "o"])) == 0
    changed = pd.read_csv(tmp_path / "o/changes.csv")
    assert set(changed.record) == {"fast.edf", "all"} and "hr_high" in capsys.readouterr().out
    (row,) = changed.query(
        "record == 'all' and alarm == 'audible' and measure == 'alarms'"
    ).itertuples()
    assert (row.against, row.config) == (0, 1)
