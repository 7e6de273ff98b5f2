"""One recording in the forms that people save it in, and the forms that must not be misread."""

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import Settings, load_settings
from vitalvote.verif.recordings.cases import read_cases
from vitalvote.verif.recordings.glucose_file import read_glucose
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.tests.helpers import steady

TIME = np.arange(750) / 250
LEAD, PULSE = (signal.values for signal in steady(3).signals)
MICROVOLTS, COUNTS = np.round(1000 * (LEAD - 120)), np.round(3000 * (PULSE - 49), 1)
CLOCK = pd.Timestamp("2024-03-04 23:59:58") + pd.to_timedelta(np.arange(750) * 4, "ms")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def rows(time=TIME, lead=MICROVOLTS / 1000, **options):
    table = pd.DataFrame({"time": time, "lead": lead, "pulse": COUNTS})
    return table.to_csv(header=False, index=False, **options)


def read(text, encoding="utf-8", **options):
    with open("x.csv", "w", encoding=encoding, newline="") as file:  # noqa: PTH123
        file.write(text)
    return read_recording("x.csv", **options)


def assert_clean(recording, within=1e-6):
    traces = wire(recording).traces
    np.testing.assert_allclose(traces["ecg1"].values, MICROVOLTS, atol=within)
    assert np.corrcoef(traces["ppg1"].values, COUNTS)[0, 1] > 0.999999


HEADER = "time_s,II,PLETH\n"
FORMS = {
    "decimal commas": ("time_s;II;PLETH\n" + rows(sep=";", decimal=","), {}),
    "quoted commas": ('"Time (s)","ii","Pleth"\n' + rows(decimal=",", quoting=1), {}),
    "tabs, UTF-16": ("time_s\tII\tPLETH\n" + rows(sep="\t"), {"encoding": "utf-16"}),
    "unmarked UTF-16": (HEADER + rows(), {"encoding": "utf-16-be"}),
    "spaces": ("time_s  II  PLETH\n" + rows(sep=" "), {}),
    "carriage returns": ((HEADER + rows()).replace("\n", "\r"), {}),
    "title": ("Bed 4, export\n2024-03-04\nRate,250\n\n" + HEADER + rows(), {}),
    "comments": ("# made by a logger\n# " + HEADER + rows() + "# end\n\n,,\n", {}),
    "units row": ("Time,II,PLETH\nms,µV,a.u.\n" + rows(1000 * TIME, MICROVOLTS), {}),
    "Windows-1252": ("t [s],II [µV],PLETH\n" + rows(lead=MICROVOLTS), {"encoding": "cp1252"}),
    "unit in the name": ("time_ms,ECG_uV,PPG\n" + rows(1000 * TIME, MICROVOLTS), {}),
    "volts": ("time,II (V),PLETH\n" + rows(lead=MICROVOLTS / 1e6), {}),
    "unit by flag": (HEADER + rows(lead=MICROVOLTS), {"units": {"ii": "microvolts"}}),
    "gain by flag": (HEADER + rows(lead=MICROVOLTS / 5 + 9), {"units": {"II": "200(9)/mV"}}),
    "bare milliseconds": ("time,II,PLETH\n" + rows(1000 * TIME), {"fs": 250}),
    "epoch": ("timestamp,II,PLETH\n" + rows(1.7e9 + TIME), {}),
    "over midnight": ("Time,II,PLETH\n" + rows(CLOCK.strftime("%H:%M:%S.%f")), {}),
    "twelve hours": ("Time,II,PLETH\n" + rows(CLOCK.strftime("%m/%d/%Y %I:%M:%S.%f %p")), {}),
    "day first": ("Time,II,PLETH\n" + rows(CLOCK.strftime("%d.%m.%Y %H:%M:%S.%f")), {}),
    "ISO 8601": ("datetime,II,PLETH\n" + rows(CLOCK.strftime("%Y-%m-%dT%H:%M:%S.%f+01:00")), {}),
    "whole seconds": ("Time,II,PLETH\n" + rows(CLOCK.strftime("%H:%M:%S")), {"fs": 250}),
    "rdsamp": (
        "'Elapsed time','II','PLETH'\n'hh:mm:ss.mmm','mV','NU'\n"
        + rows([f"'0:{time:06.3f}'" for time in TIME]),
        {},
    ),
    "remarks": ("time_s,II,PLETH,note\n" + rows().replace("\n", ",moved\n", 3), {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_csv_gives_the_clean_files_samples(form):
    text, options = FORMS[form]
    assert_clean(read(text, **options))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + rows(lead=MICROVOLTS / 5 + 1024), "raw ADC counts.*--unit II=uV"),
        ("time_s,II (adu),PLETH\n" + rows(), "II is in 'adu'.*II=200/mV"),
        (HEADER + rows(lead=MICROVOLTS / 1e6), "is it in V"),
        ("time_s,II,ABP\n" + rows(), "ABP is about .* raw ADC counts"),
        ("time_s,II,TEMP\n" + rows(), "cannot be °C.*--ignore TEMP.*--unit TEMP=F"),
        ("time_s,II,TEMP (Réaumur)\n" + rows(), "--ignore TEMP"),
        ("time_s,left,right\n" + rows(), "among left, right; name one, as in --a"),
        (HEADER + rows(TIME[::-1]), "line 3: time_s does not increase: time runs backwards"),
        ("Title\n\n" + HEADER + rows() + "\n1,1,1\n", "line 755: .* backwards.*--fs"),
        ("time,II,PLETH\n" + rows(1000 * TIME), "name it time_s or time_ms, or give --fs"),
        (HEADER + rows(0 * TIME), "never increases.*give --fs"),
        (HEADER + rows(np.r_[TIME[:400], 1.6 + TIME[:350] / 4]), "does the rate change"),
        (HEADER + rows()[:-9], "truncated"),
        (HEADER + rows(decimal=",", quoting=3, sep=";").replace(";", ","), "line 2 has more cells"),
        (HEADER + rows() + "3,1,1,1,1\n", "line 752 has more cells"),
        ("time_ms\tPLETH\n0\t1,234\n4\t987\n", "'1,234' may be .* --decimal"),
        (HEADER + '0,"1,1\n' + rows(), "never closed"),
        (rows(), "no line names the columns.*--columns"),
        ("PK\3\4", "workbook"),
    ],
    ids=lambda value: value[:40].replace("\n", " "),
)
def test_what_could_be_misread_is_named(text, cause):
    with pytest.raises(VitalvoteError, match=cause):
        wire(read(text))


def test_the_flags_settle_what_is_in_doubt():
    text = "time_ms\tPLETH\n0\t1,234\n4\t987\n"
    assert read(text, decimal="point").signals[0].values.tolist() == [1234, 987]
    assert read(text, decimal="comma").signals[0].values.tolist() == [1.234, 987]
    rounded = read(HEADER + rows((np.arange(750) / 720).round(3)), fs=720).signals[0]
    assert (rounded.fs, len(rounded.values)) == (720, 750)
    assert read("time_s,II,TEMP\n" + rows(), ignore=["temp"]).names == "II"


@pytest.mark.parametrize(("unit", "value"), [("°F", 98.6), ("K", 310.15), ("deg C", 37)])
def test_temperatures(unit, value):
    arrays = {"II": LEAD, f"TEMP ({unit})": np.full(750, value)}
    assert wire(read_recording(arrays, 250)).extras["temperature1"].values == pytest.approx(370)


def test_a_gap_in_a_clock_of_whole_seconds_is_missing_samples():
    times = [f"10:00:{second:02}" for second in (0, 1, 5) for _ in range(250)]
    values = read("time,II,PLETH\n" + rows(times), fs=250).signals[0].values
    assert np.flatnonzero(np.isnan(values)).tolist() == list(range(500, 1250))


def write_edf(kind="edf"):
    file, signal = (edfio.Edf, edfio.EdfSignal) if kind == "edf" else (edfio.Bdf, edfio.BdfSignal)
    signals = [
        signal(np.sin(TIME), 250, label="C3-A2", physical_dimension="uV"),
        signal(MICROVOLTS, 250, label="ECG II", physical_dimension="uV"),
        signal(COUNTS, 250, label="Pleth"),
        signal(np.array([97.0, 98, 99]), 1, label="SaO2", physical_dimension="%"),
    ]
    file(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(f"x.{kind}")


@pytest.mark.parametrize("kind", ["edf", "bdf"])
def test_edf_and_bdf_whole_with_a_gap_and_truncated(folder, kind):
    write_edf(kind)
    path = folder / f"x.{kind}"
    assert_clean(read_recording(path), 0.02)
    assert wire(read_recording(path)).extras["spo2"].values[-1] == pytest.approx(99)
    whole = path.read_bytes()
    path.write_bytes(whole.replace(b"DF+C", b"DF+D").replace(b"+2\x14\x14", b"+7\x14\x14"))
    lead = read_recording(path).find("ECG II").values
    assert np.flatnonzero(np.isnan(lead)).tolist() == list(range(500, 1750))
    np.testing.assert_allclose(lead[1750:], MICROVOLTS[500:], atol=0.02)
    for damaged, cause in (
        (whole.replace(b"DF+C", b"DF+D").replace(b"+2\x14\x14", b"+0\x14\x14"), "backwards"),
        (whole[:-10], "truncated"),
        (whole[:236] + b"99999999" + whole[244:], "the limit is a week"),
        (b"time_s,II\n", "not an EDF"),
    ):
        path.write_bytes(damaged)
        with pytest.raises(VitalvoteError, match=cause):
            read_recording(path)


@pytest.mark.parametrize(
    ("count", "end", "seconds"), [(b"2", None, 3), (b"4", None, 3), (b"3", -10, 2), (b"-1", -10, 2)]
)
def test_an_edf_whose_count_is_off_is_refused_or_salvaged(folder, count, end, seconds, capsys):
    write_edf()
    whole = (folder / "x.edf").read_bytes()
    (folder / "x.edf").write_bytes(whole[:236] + count.ljust(8) + whole[244:end])
    with pytest.raises(VitalvoteError, match="--salvage"):
        read_recording("x.edf")
    lead = read_recording("x.edf", salvage=True).find("ECG II").values
    np.testing.assert_allclose(lead, MICROVOLTS[: 250 * seconds], atol=0.02)
    assert f"read: {seconds} s, lost: " in capsys.readouterr().err


def test_an_edf_with_decimal_commas_under_any_suffix(folder):
    signals = [edfio.EdfSignal(MICROVOLTS / 1000, 250, label="II", physical_range=(-2.5, 2.5))]
    edfio.Edf([*signals, edfio.EdfSignal(COUNTS, 250, label="Pleth")]).write("x.edf")
    (folder / "x.1").write_bytes((folder / "x.edf").read_bytes().replace(b"2.5 ", b"2,5 "))
    assert_clean(read_recording("x.1"), 0.05)


def write_wfdb(name, names=("II", "PLETH"), fmt="16", unit="mV"):
    columns = {"II": MICROVOLTS, "PLETH": np.round(COUNTS / 4)}
    wfdb.wrsamp(
        name,
        250,
        [unit] * len(names),
        list(names),
        d_signal=np.column_stack([columns[n] for n in names]).astype(int),
        fmt=[fmt] * len(names),
        adc_gain=[1000] * len(names),
        baseline=[0] * len(names),
    )


@pytest.mark.parametrize("fmt", ["16", "212", "516"])
@pytest.mark.parametrize("short", [0, 10_000])
def test_a_truncated_data_file_is_named_before_any_replay(folder, fmt, short, monkeypatch):
    monkeypatch.setattr("vitalvote.verif.recordings.series.SHORT", short)
    write_wfdb("r", fmt=fmt)
    assert_clean(read_recording("r"))
    (folder / "r.dat").write_bytes((folder / "r.dat").read_bytes()[:-30])
    with pytest.raises(VitalvoteError, match=r"truncated.*--salvage"):
        read_recording("r")
    if fmt != "516":  # FLAC's blocks are longer than this record
        lead = read_recording("r", salvage=True).signals[0].values[:]
        assert len(lead) >= 740
        np.testing.assert_allclose(1000 * lead, MICROVOLTS[: len(lead)])


@pytest.mark.parametrize("short", [0, 10_000])
def test_a_wrong_checksum_is_named(folder, short, monkeypatch, capsys):
    monkeypatch.setattr("vitalvote.verif.recordings.series.SHORT", short)
    write_wfdb("r")
    read_recording("r")
    assert not capsys.readouterr().err
    whole = (folder / "r.dat").read_bytes()
    (folder / "r.dat").write_bytes(whole[:400] + b"\7\7" + whole[402:])
    read_recording("r")
    said = capsys.readouterr().err
    assert "II do not match the checksum" in said and "PLETH" not in said


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize(
    ("first", "file"),
    [
        ("r 2 250 0", "r.dat"),
        ("r 2 2.5e2 750", "r.dat"),
        ("r 2 250/1000(5) 750 0:0:0 0/0/0", "r.dat"),
        ("r.mat 2 250 750 05-May-2020 09:49:17", "r.dat"),
        ("old/100 2 250 750", "old/r.dat"),
        ("C:\\old\\r 2", "C:\\old\\r.dat"),
    ],
)
def test_headers_as_they_are_published(folder, first, file, encoding):
    write_wfdb("r")
    lines = [
        first,
        f"{file} 16 1.0E0(0.0)/µV 16 0 0 0 0 ECG lead II",
        f"{file} 16 NaN(0)/a.u. 16 0 Pleth",
    ]
    (folder / "r.hea").write_text("\r\n".join(lines), encoding)
    assert_clean(read_recording("r"))


def test_segments_with_gaps_and_with_signals_that_come_and_go(folder):
    write_wfdb("one"), write_wfdb("two", ["PLETH"]), write_wfdb("three", unit="uV")
    (folder / "layout.hea").write_text(
        "layout 2 250 0\n~ 0 1 0 0 0 0 0 II\n~ 0 1 0 0 0 0 0 PLETH\n"
    )
    (folder / "m.hea").write_text("m/5 2 250 2350\nlayout 0\n~ 100\none 750\ntwo 750\none 750\n")
    lead, pulse = read_recording("m").signals
    gap = np.full(750, np.nan)
    np.testing.assert_allclose(1000 * lead.values, np.r_[gap[:100], MICROVOLTS, gap, MICROVOLTS])
    assert np.isnan(pulse.values).sum() == 100
    (folder / "m.hea").write_text("m/2 2 250 1500\none 750\nthree 750\n")
    with pytest.raises(VitalvoteError, match="II changes its unit"):
        read_recording("m")


def test_headers_with_repeated_names_no_length_no_gain_or_too_long(folder, capsys):
    write_wfdb("r")
    (folder / "r.hea").write_text("r 2 250\n" + "r.dat 16 1000/mV 16 0 0 0 0 ECG\n" * 2)
    assert wire(read_recording("r")).signals == {"a": "ECG", "b": "ECG#2"}
    (folder / "r.hea").write_text(
        "r 2 250 750\nr.dat 16 0 16 0 0 0 0 II\nr.dat 16 0 16 0 0 0 0 PPG\n"
    )
    assert_clean(read_recording("r", units={"II": "1000/mV"}))
    assert not capsys.readouterr().err
    wire(read_recording("r"))
    assert "II has no gain in its header" in capsys.readouterr().err
    (folder / "r.hea").write_text("r 1 250 200000000\nr.dat 16\n")
    with pytest.raises(VitalvoteError, match=r"9\.26 days; the limit is a week"):
        read_recording("r")


@pytest.mark.parametrize(
    ("arrays", "fs", "cause"),
    [
        ({"II": LEAD}, None, "sampling rate"),
        (LEAD, 250, "by their names"),
        ({"II": LEAD, "PPG": PULSE[1:]}, 250, "one length"),
        ({"II": [LEAD]}, 250, "one row"),
        ({"II": ["a"]}, 250, "not an array of numbers"),
    ],
)
def test_bad_arrays_are_named(arrays, fs, cause):
    with pytest.raises(VitalvoteError, match=cause):
        read_recording(arrays, fs)


def test_cases_under_a_title_and_with_thousands(folder):
    path = folder / "c.csv"
    path.write_text("Alarms, ward 3\n\nRecord\tAlarm\tAt (s)\nr\tHR low\t1,200\nr\tvfib\t0:05:00\n")
    assert [case.at_s for case in read_cases(path, decimal="point")] == [1200, 300]
    with pytest.raises(VitalvoteError, match="--decimal"):
        read_cases(path)


@pytest.mark.parametrize("under", ["hh:mm", "YYYY-MM-DD hh:mm", "local time", "[h:min]", "-"])
def test_glucose_with_a_row_of_units(folder, under):
    (path := folder / "g.csv").write_text(f"time,a,b\n{under},mmol/l,mg/dl\n10:00,5,30\n")
    np.testing.assert_allclose(read_glucose(path), [[5, 1.665]], atol=0.01)


def test_glucose_with_a_row_that_gives_no_units(folder):
    (path := folder / "g.csv").write_text("time,a,b\n,-,-\n10:00,5,6\n")
    assert read_glucose(path).to_numpy().tolist() == [[5, 6]]


def test_a_choice_in_the_settings_may_have_capitals(folder):
    text = 'preset = "Child"\nmajority_members = ["HR", "ECG"]\n[priority]\nafib = "Low"\n'
    text += '[spo2]\nscheme = "High_Availability"\n'
    (folder / "s.toml").write_text(text)
    (folder / "lower.toml").write_text(text.lower())
    assert load_settings("s.toml") == load_settings("lower.toml") != Settings()


def test_glucose_with_a_title_units_and_remarks_and_in_reverse(folder):
    path, lines = folder / "g.csv", ["10:00;5,612;90;", "10:05;6;108;ate", "10:10;;108;"]
    path.write_text("\n".join(["Export", "Time;a;b;note", ";mmol/L;mg/dL;", *lines]))
    np.testing.assert_allclose(read_glucose(path), [[5.612, 5], [6, 6], [np.nan, 6]], atol=0.01)
    path.write_text("\n".join(["Time;a;b;note", *lines[::-1]]))
    with pytest.raises(VitalvoteError, match="line 3: time runs backwards"):
        read_glucose(path)
