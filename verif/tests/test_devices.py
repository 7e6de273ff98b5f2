"""MATLAB's and LabChart's files, title lines, formats that are not read, and start times."""

import gzip
from datetime import UTC, date, datetime, time

import edfio
import numpy as np
import pandas as pd
import pytest
import scipy
import wfdb

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.scripts.main import main
from vitalvote.scripts.run import run
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.tests.helpers import steady

ECG, PPG = (np.round(signal.values, 4) for signal in steady(30).signals)
TIME_S = np.arange(len(ECG)) / 250
BOTH = np.column_stack([ECG, PPG])


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def is_ours(recording, first=ECG):
    lead, pulse = recording.of_kind("ecg")[0], recording.of_kind("ppg")[0]
    np.testing.assert_allclose([lead.values[:], pulse.values[:]], [first, PPG], atol=1e-9)
    return lead.fs == pulse.fs == 250


def text(title, rows=BOTH, separator=",", newline="\n"):
    body = pd.DataFrame(rows).to_csv(sep=separator, header=False, index=False)
    with open("r.txt", "w", newline=newline) as file:  # noqa: PTH123
        file.write(title + body)
    return "r.txt"


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"ecg": ECG, "ppg": PPG[:, None], "Fs": 250, "age": 60, "note": "x"}, {}),
        ({"ecg": ECG, "ppg": PPG}, {"fs": 250}),
        ({"t": TIME_S, "II": ECG, "pleth": PPG}, {}),
        ({"patient": {"ECG": ECG, "PPG": PPG, "sampling_rate": 250.0}}, {}),
        ({"data": BOTH, "labels": ["ECG100C", "PPG"], "units": ["mV", "V"], "isi": 4}, {}),
        ({"x": BOTH.T, "channels": np.array(["II", "PLETH"], object), "srate": 250}, {}),
        ({"x": np.c_[TIME_S, ECG, -ECG, PPG]}, {"columns": ["time_s", "II", "-", "PLETH"]}),
    ],
)
def test_a_matlab_file(variables, options):
    scipy.io.savemat("r.mat", variables, do_compression=True)
    assert is_ours(read_recording("r.mat", **options))


@pytest.mark.parametrize(
    ("variables", "cause"),
    [({"ecg": ECG}, "give --fs"), ({"val": BOTH.T}, "WFDB record"), ({"a": "b"}, "no vector")],
)
def test_a_matlab_file_that_lacks_something(variables, cause):
    scipy.io.savemat("r.mat", variables)
    with pytest.raises(VitalvoteError, match=cause):
        read_recording("r.mat")


LABCHART = (
    "Interval=\t4 ms\nExcelDateTime=\t4.5000500000000000e+004\t15/03/2023 12:00:00.000000\n"
    "TimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\tECG\tPulse\nRange=\t2.000 mV\t5 V\n"
)


@pytest.mark.parametrize("timed", [False, True])
def test_labcharts_text_with_a_comment(timed, tmp_path):
    rows = pd.DataFrame(np.c_[100 + TIME_S, BOTH] if timed else BOTH)
    lines = rows.to_csv(sep="\t", header=False, index=False).splitlines()
    lines[900] += "\t#* stand up, 2\t#1 sit"
    (tmp_path / "r.txt").write_text(LABCHART + "\n".join(lines) + "\n", newline="\r\n")
    recording = read_recording("r.txt")
    assert is_ours(recording) and recording.signals[0].unit == "mV"
    assert recording.start == datetime(2023, 3, 15, 12, *(1, 40) * timed)


@pytest.mark.parametrize(
    "title",
    [
        "Log started at: noon\nSampling rate for all signals: 250 Hz\nFormat: ECG, PPG\n",
        "# Columns: II, PLETH\n# fs = 250\n",
        "=== set-up (250 sps) ===\nECG,PPG\n",
    ],
)
def test_a_title_may_state_the_rate_and_the_names(title):
    assert is_ours(read_recording(text(title)))


@pytest.mark.parametrize("last", ["GAIN: 0 (20 V/V)", "[OK] bus ready", "Starting...", "Ready"])
def test_a_banner_is_no_header_and_the_advice_works(last):
    counts = np.round(1000 * ECG) - 2000
    path = text(
        f"\n=== start ===\nRATE: 2 (250 sps)\n{last}\n\n", np.c_[counts, PPG].astype(object)
    )
    with pytest.raises(VitalvoteError, match=r"no line names the columns.*--columns"):
        read_recording(path)
    assert is_ours(read_recording(path, columns=["ECG_uV", "PPG"]), counts)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("case.vital", gzip.compress(b"VITA"), "Vital Recorder.*export"),
        ("signal.csv", b'date,frequency,wearposition,signal\n1,300,1,"[1,2]"\n', "Withings"),
        ("r.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "'-v7'"),
        ("r.mat", b"time,II\n0,1\n" * 30, "no MATLAB file"),
        ("r.acq", bytes(99), "AcqKnowledge"),
        ("r.pdf", b"%PDF-1.4", "picture"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, advice, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(VitalvoteError, match=advice):
        read_recording(name)


def test_each_format_gives_its_start():
    began = datetime(2024, 2, 3, 23, 59, 50)
    wfdb.wrsamp("w", 250, ["mV", "NU"], ["II", "PLETH"], BOTH, fmt=["16"] * 2, base_datetime=began)
    signal = edfio.EdfSignal(ECG, 250, label="II")
    for name, day in (("e.edf", began.date()), ("anonymous.edf", None)):
        edfio.Edf([signal], recording=edfio.Recording(startdate=day), starttime=began.time()).write(
            name
        )
    assert read_recording("w").start == read_recording("e.edf").start == began
    assert read_recording("anonymous.edf").start == datetime.combine(
        date(1900, 1, 1), time(23, 59, 50)
    )
    stamps = pd.Timestamp(began) + pd.to_timedelta(TIME_S, "s")
    unix = began.replace(tzinfo=UTC)
    for times, start in (
        (stamps, began),
        (1000 * (unix.timestamp() + TIME_S), unix),
        (TIME_S, None),
    ):
        assert read_recording(text("time,II\n", {"t": times, "II": ECG})).start == start


def test_a_part_of_a_recording_keeps_its_times_and_has_the_clocks(capsys):
    began = datetime(2024, 2, 3, 23, 59, 50)
    wfdb.wrsamp("w", 250, ["mV", "NU"], ["II", "PLETH"], BOTH, fmt=["16"] * 2, base_datetime=began)
    part = ["--start", "0:08", "--end", "28", "--fault", "II:missing:22"]
    assert main(["run", "w", *part, "--out", "o"]) == 0
    vitals, alarms, beats = (pd.read_csv(f"o/{x}.csv") for x in ("vitals", "alarms", "beats"))
    assert vitals.time_s.tolist() == list(range(9, 29)) and vitals.clock[2] == "2024-02-04T00:00:01"
    assert (alarms.start_s[0], alarms.clock[0]) == (24, "2024-02-04T00:00:14")
    whole = run("w").beats.query("channel == 'a' and 12 < time_s < 21").time_s
    ours = beats.query("channel == 'a' and 12 < time_s < 21").time_s
    np.testing.assert_allclose(ours, whole, atol=0.01)
    for bad in ("--start 30", "--start 9 --end 5"):
        assert main(["run", "w", *bad.split()]) == 2 and "30 s of w" in capsys.readouterr().err
