"""The command line, as a user meets it."""

import json

import numpy as np
import pandas as pd
import pytest

from vitalvote.scripts.main import main
from vitalvote.scripts.output import results_folder
from vitalvote.scripts.watch import watch
from vitalvote.verif.conversion.convert import convert
from vitalvote.verif.stimulus.synthetic import beat_times
from vitalvote.verif.tests.helpers import right, steady


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({s.name: s.values for s in steady(30).signals}).to_csv("p.csv", index=False)
    return tmp_path


def vitalvote(line):
    return main(line.split())


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_the_synthetic_patient_shows_every_mode(folder, engine, capsys):
    assert vitalvote(f"run --out o --engine {engine}") == 0
    vitals = pd.read_csv("o/vitals.csv", index_col="time_s")
    assert list(vitals)[:8] == ["hr", "hr_a", "hr_b", "r", "case", "code", "mode", "alarm"]
    assert vitals.select_dtypes(bool).empty and set(vitals.alarm) == {0, 1}
    assert vitals["mode"][[30, 55, 105, 150, 180]].tolist() == [
        "2oo2",
        "1oo1",
        "1oo1",
        "safe",
        "2oo2",
    ]
    assert vitals.code[[30, 55, 150]].tolist() == ["SwAgF4001", "SwAgF4006", "SwAgF4008"]
    assert right(vitals.hr.loc[10:140], 75).all() and np.isnan(vitals.hr[150])
    assert vitals.hardware_fault.isna().all()
    assert json.loads((folder / "o/summary.json").read_text())["seconds"] == 260
    said = capsys.readouterr().out
    assert "A: missing" in said
    assert (
        "asystole rejected: no QRS in II for 11.0 s (limit: 4 s), but clean beats go on in PLETH"
        in said
    )
    grave = pd.read_csv("o/alarms.csv").query("priority == 'high'").set_index("alarm")
    assert grave.verdict["vtach"] == "kept" and 220 < grave.start_s["vtach"] < 225
    assert (grave.start_s[grave.audible == 1] > 220).all()
    assert "17 beats at 18" in grave.reason["tachycardia"]


@pytest.mark.parametrize("engine", ["rtl", "golden"])
def test_a_capture_has_a_packet_for_each_tick(engine):
    assert vitalvote(f"run --top core --capture --engine {engine} --out o") == 0
    sent = pd.DataFrame(packet.fields for packet in watch("o/telemetry.bin"))
    assert sent.ticks.tolist() == list(range(1, 521))
    rates = sent.vote_bpm.where(sent.vote_valid == 1)[1::2]
    np.testing.assert_allclose(rates, pd.read_csv("o/vitals.csv").hr, atol=0.07)


def test_a_fault_from_the_command_line():
    assert vitalvote("run p.csv --fs 250 --fault pleth:rail:20-25 --top core --out o") == 0
    evidence = pd.read_csv("o/vitals.csv", index_col="time_s").evidence_b.fillna("")
    assert evidence.index[evidence.str.contains("railed")].tolist() == [21, 22, 23, 24, 25]


def test_beats_are_timed_at_the_beat_itself():
    assert vitalvote("run p.csv --fs 250 --out o") == 0
    beats = pd.read_csv("o/beats.csv").query("channel == 'a' and time_s < 29")
    np.testing.assert_allclose(beats.time_s, beat_times(29, 75), atol=0.02)
    assert (beats.signal == "II").all() and (beats.reported_s - beats.time_s).between(
        0.1, 0.6
    ).all()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run nowhere", "nowhere.hea does not exist"),
        ("run nowhere.csv", "No such file"),
        ("run .", "is a folder"),
        ("run p.csv --fs 250 --a V5", "no signal 'V5'; it has II, PLETH"),
        ("run p.csv --fs 0", "sampled at 0 Hz"),
        ("run p.csv --fs 20000", "shorter than one second"),
        ("run p.csv --fs 250 --unit II", "write --unit as SIGNAL=UNIT"),
        ("run p.csv --fs 250 --unit II=kg", "II is in 'kg'"),
        ("run p.csv --fs 250 --ignore V", "no signal 'V'"),
        ("run p.csv --fs 0.001", "more than a week"),
        ("run --config none.toml", "cannot read none.toml"),
        ("run --out p.csv/o", "cannot write to p.csv/o"),
        ("run --fault II:melt:3", "unknown kind 'melt'"),
        ("run --fault V:hold:3", "no signal 'V'"),
        ("evaluate qrs nowhere", "no such folder"),
        ("evaluate rate .", "no recording with the bedside"),
        ("evaluate meter . --jobs 0", "--jobs must be at least 1"),
        ("evaluate meter . --top core", "needs --top monitor"),
        ("verilog --top cpu", "no block 'cpu'"),
        ("compare --sweep speed", "--sweep takes WORD"),
        ("compare --sweep rate_frac=3:9", "within 0:6"),
        ("compare --sweep rate_frac,r_frac,filter_frac", "462 designs"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(folder, capsys, line, cause):
    assert vitalvote(line) == 2
    said = capsys.readouterr().err
    assert cause in said and said.count("\n") == 1
    assert [path.name for path in folder.iterdir()] == ["p.csv"]


def test_the_input_is_never_written_over(folder, capsys):
    text = (folder / "p.csv").rename("vitals.csv").read_text()
    assert vitalvote("run vitals.csv --fs 250 --engine golden --out .") == 2
    assert "it is the input" in capsys.readouterr().err
    assert [path.read_text() for path in folder.iterdir()] == [text]


def test_an_interrupted_command_leaves_earlier_results_alone(folder):
    with pytest.raises(KeyboardInterrupt), results_folder(folder) as scratch:
        (scratch / "p.csv").write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text()[:2] for path in folder.iterdir()] == ["II"]


@pytest.mark.parametrize("top", ["core", "correlator"])
def test_verilog_is_written(folder, top):
    assert vitalvote(f"verilog --top {top} --out v") == 0
    assert (folder / "v" / f"{top}.v").read_text() == convert(top).text
