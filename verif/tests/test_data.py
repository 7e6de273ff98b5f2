"""Downloads, from a server on this machine that stands in for PhysioNet."""

import socket
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
import wfdb

from vitalvote.scripts import data as command
from vitalvote.scripts.databases import DATABASES
from vitalvote.scripts.main import main
from vitalvote.verif.recordings.cases import read_cases
from vitalvote.verif.recordings.glucose_file import read_glucose
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.wfdb_header import read_header
from vitalvote.verif.recordings.wfdb_record import read_wfdb
from vitalvote.verif.recordings.wfdb_writer import write_excerpt
from vitalvote.verif.scoring.annotations import read_reference

DEXCOM = """Index,Timestamp (YYYY-MM-DDThh:mm:ss),Event Type,Glucose Value (mg/dL)
1,,Alert,200
2,2020-02-13 17:23:32,EGV,90
3,2020-02-13 17:28:32,EGV,Low
"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves the first two records of each database, and gives its folder."""
    root = tmp_path / "served"
    few = {n: d._replace(records=" ".join(d.records.split()[:2])) for n, d in DATABASES.items()}
    for name, database in few.items():
        for record in database.records.split():
            _make(name, record, root / database.source, database.annotations)
    with HTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as http:
        threading.Thread(target=http.serve_forever, args=(0.02,), daemon=True).start()
        monkeypatch.setenv("VITALVOTE_PHYSIONET", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("VITALVOTE_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(command, "DATABASES", few)
        monkeypatch.chdir(tmp_path)
        yield root
        http.shutdown()


# Signal lines in the forms that PhysioNet has: a gain, and then a name.
SIGNALS = {
    "challenge2014": {"ECG": "-500/mV", "CVP": "20(-9)/mmHg", "BP": "-6.90909(742)/mmHg"},
    "challenge2017": {"ECG": "1000/mV"},
    "ludb": dict.fromkeys(
        ["i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6"], "1716(6)/mV"
    ),
    "picsdb": {"II": "800.6597(16)/mV"},
}
USUAL = dict.fromkeys(("II", "RESP", "V"), "100/mV")


def _make(name, record, folder, annotations):
    if name == "glucose":
        (folder / record).mkdir(parents=True)
        (folder / record / f"Dexcom_{record}.csv").write_text(DEXCOM)
        return
    if name == "challenge2017":
        (folder := folder / "A00").mkdir(parents=True, exist_ok=True)
        (folder.parent / "REFERENCE-v3.csv").write_text(
            "A00/A00001,N\nA00/A00002,A\nA00/A00003,~\n"
        )
    folder.mkdir(parents=True, exist_ok=True)
    record, length = ("infant1_ecg", 5000) if name == "picsdb" else (record, 330)
    truth, signals = "True" if record.endswith("l") else "False", SIGNALS.get(name, USUAL)
    for each in (record, f"{record}n")[: 1 + (name == "bidmc")]:
        counts = np.arange(length * len(signals), dtype="<i2")
        (folder / f"{each}.mat").write_bytes(bytes(24) + counts.tobytes())
        lines = [f"{each} {len(signals)} 1 {length} 05:05:15 1/05/2000 "]
        lines += [f"{each}.mat 16+24 {gain} 16 0 0 0 0 {x}" for x, gain in signals.items()]
        lines += ["#Ventricular_Tachycardia", f"#{truth} alarm", ""]
        (folder / f"{each}.hea").write_text("\n".join(lines))
    for ending in annotations.split():
        samples = np.arange(1, length, 100)
        wfdb.wrann(record, ending, samples, ["N"] * len(samples), write_dir=str(folder))


def test_every_folder_is_made_and_a_second_run_fetches_only_what_failed(server, tmp_path, capsys):
    samples = server / "mitdb/1.0.0/101.mat"
    whole = samples.read_bytes()
    samples.write_bytes(whole[:100])
    assert main(["data"]) == 1 and "101: the header is damaged, or" in capsys.readouterr().err
    data = tmp_path / "data"
    assert sorted(path.name for path in data.iterdir()) == sorted(DATABASES)
    assert sorted(path.name for path in (data / "mitdb").iterdir()) == [
        "102.atr",
        "102.hea",
        "102.mat",
    ]
    assert len(list((data / "bidmc").glob("bidmc01*"))) == 5
    assert sorted(path.suffix for path in (data / "afdb").glob("00735*")) == [
        ".atr",
        ".hea",
        ".qrs",
    ]

    cases = read_cases(data / "challenge2015/cases.csv", with_truth=True)
    assert [(c.record, c.name, c.at_s, c.truth) for c in cases] == [
        ("a104s", "vtach", 300, False),
        ("a105l", "vtach", 300, True),
    ]
    cut = read_recording(cases[0].path)
    assert cut.names == "II, V" and (cut.signals[1].values[:] == np.arange(2, 900, 3) / 100).all()
    np.testing.assert_allclose(read_glucose(data / "glucose/subject001.csv"), [[5], [np.nan]], 0.01)

    samples.write_bytes(whole)
    (server / "vfdb/1.0.0/418.hea").unlink()
    assert main(["data"]) == 0 and (data / "mitdb/101.atr").is_file()


def test_challenge2014_keeps_every_value_whatever_the_sign_of_its_gain(server, tmp_path):
    """In format 212, where -2048 is a missing sample, and with a counter's rate in the header."""
    folder = server / DATABASES["challenge2014"].source
    counts = np.arange(990).reshape(-1, 3)
    counts[5, 2] = -2048
    ones = {"units": ["mV"] * 3, "adc_gain": [1] * 3, "baseline": [0] * 3, "fmt": ["212"] * 3}
    wfdb.wrsamp("1016", 250, sig_name=list("abc"), d_signal=counts, write_dir=folder, **ones)
    lines = [f"1016.dat 212 {g} 12 0 0 0 0 {x}" for x, g in SIGNALS["challenge2014"].items()]
    (folder / "1016.hea").write_text("\r\n".join(["1016 3 250/0.033333333(94) 330", *lines]))
    assert main(["data", "challenge2014"]) == 0
    for record in ("1003", "1016"):
        path = tmp_path / "data/challenge2014" / record
        kept, published = wfdb.rdrecord(path), wfdb.rdrecord(folder / record, channels=[0, 2])
        assert (kept.sig_name, kept.units) == (["ECG", "ABP"], ["mV", "mmHg"])
        np.testing.assert_array_equal(kept.p_signal, published.p_signal)
        assert read_wfdb(path, strict=True).names == "ECG, ABP" and len(read_reference(path).time_s)
    assert np.isnan(kept.p_signal[5, 1]) and kept.p_signal[1, 0] == 3 / -500


def test_an_excerpt_keeps_several_rates_repeated_names_and_wide_counts(tmp_path):
    counts = np.arange(-15, 15, dtype="<i4") * 100_000
    (tmp_path / "r.dat").write_bytes(counts.tobytes())
    (tmp_path / "r.hea").write_text("r 2 125 10\nr.dat 32x2 -3(7) 0 0 0 0 0 a\nr.dat 32 0\n")
    header, names = read_header(tmp_path / "r.hea"), {0: "ECG", 1: "ECG"}
    write_excerpt(tmp_path / "r", header, tmp_path / "cut", names, slice(2, 6))
    whole, cut = (read_wfdb(tmp_path / name, strict=True).signals for name in ("r", "cut"))
    assert [(x.name, x.fs, x.uncalibrated) for x in cut] == [
        ("ECG", 250, False),
        ("ECG#2", 125, True),
    ]
    np.testing.assert_array_equal(cut[0].values[:], whole[0].values[4:12])
    np.testing.assert_array_equal(cut[1].values[:], whole[1].values[2:6])


def test_the_sets_of_short_records_are_laid_out_flat_with_their_labels(server, tmp_path):
    assert main(["data", "qtdb", "ludb", "challenge2017", "picsdb"]) == 0
    data = tmp_path / "data"
    assert len(read_reference(data / "qtdb/sel14046").time_s) == 4
    six = wfdb.rdrecord(data / "ludb/2", physical=False)
    assert six.sig_name == ["I", "II", "III", "V1", "V2", "V5"] and len(six.comments) == 2
    assert six.d_signal[0].tolist() == [0, 1, 2, 6, 7, 10] and (data / "ludb/2.ii").is_file()
    assert read_recording(data / "challenge2017/A00003").names == "ECG"
    rhythms = (data / "challenge2017/rhythms.csv").read_text()
    assert rhythms.split() == ["record,rhythm", "A00001,N", "A00003,~"]
    stretch = data / "picsdb/infant1_segment0"
    assert wfdb.rdrecord(stretch, physical=False).d_signal[:, 0].tolist() == [*range(3550, 3750)]
    assert read_reference(stretch).time_s.tolist() == [51, 151]


def test_no_record_stops_the_rest_whatever_it_raises(server, tmp_path, monkeypatch, capsys):
    """Five fail in a row: by a library's own error, a missing file, and a missing verdict."""

    def broken(*_, **__):
        raise IndexError("out of\nrange")

    with monkeypatch.context() as patch:
        patch.setattr(wfdb, "wrann", broken)
        (server / "mitdb").rename(server / "away")
        header = server / DATABASES["challenge2015"].source / "a104s.hea"
        header.write_text(header.read_text().replace("False", "Odd"))
        assert main(["data", "picsdb", "mitdb", "challenge2015", "vfdb"]) == 1
    said = capsys.readouterr().err.splitlines()
    assert [line.split(": ")[1] for line in said] == [
        *("picsdb/infant1_segment0", "picsdb/infant1_segment1", "mitdb/101", "mitdb/102"),
        "challenge2015/a104s",
    ]
    assert said[0].endswith("IndexError: out of range") and not (tmp_path / "data/picsdb").exists()
    cases = tmp_path / "data/challenge2015/cases.csv"
    assert len(read_cases(cases)) == 1 and (tmp_path / "data/vfdb/420.hea").is_file()
    header.write_text(header.read_text().replace("Odd", "False"))
    assert main(["data", "challenge2015"]) == 0 and len(read_cases(cases)) == 2


def test_a_download_that_fails_its_checksum_is_not_kept(server, tmp_path, capsys):
    header = server / "mitdb/1.0.0/101.hea"
    header.write_text(header.read_text().replace("16 0 0 0 0 II", "16 0 0 7 0 II"))
    assert (
        main(["data", "mitdb"]) == 1 and "II do not match the checksum" in capsys.readouterr().err
    )
    assert not list((tmp_path / "data/mitdb").glob("101*"))


def test_a_server_that_does_not_answer_is_given_up(server, monkeypatch, capsys):
    monkeypatch.setattr("vitalvote.verif.recordings.physionet.SILENCE_S", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        monkeypatch.setenv("VITALVOTE_PHYSIONET", f"http://127.0.0.1:{mute.getsockname()[1]}")
        monkeypatch.setattr(command, "DATABASES", DATABASES)
        assert main(["data", "mitdb"]) == 1 and main(["run", "physionet:mitdb/101"]) == 2
    said = capsys.readouterr().err
    assert said.count("timed out") == 4 and "21 more were not tried" in said


def test_a_server_that_has_nothing_leaves_nothing(server, tmp_path, capsys):
    server.rename(tmp_path / "gone")
    assert main(["data"]) == 1 and "there is no such file" in capsys.readouterr().err
    assert main(["data", "mit"]) == 2 and not (tmp_path / "data").exists()


def test_a_record_by_its_database_path_is_fetched_once(server, capsys):
    assert read_recording("physionet:challenge-2015/training/a104s").names == "II, RESP, V"
    (server / "challenge-2015/1.0.0/training/a104s.mat").unlink()
    assert read_recording("physionet:challenge-2015/1.0.0/training/a104s.hea").seconds == 330
    (server / "mitdb/1.0.0/bad.hea").write_text("bad 1 250 1\n../bad.dat 16\n")
    causes = {
        "mitdb/999": "no such file",
        "mitdb/../x": "write",
        "mitdb/bad": "0/bad.dat: there is",
    }
    for path, cause in causes.items():
        assert main(["run", f"physionet:{path}"]) == 2 and cause in capsys.readouterr().err


def test_the_lists_name_the_records_behind_the_figures(data):
    for name, database in DATABASES.items():
        found = {path.stem.removeprefix("subject") for path in (data / name).iterdir()}
        assert set(database.records.split()) == {
            stem for stem in found - {"cases", "rhythms", "LICENSE"} if not stem.endswith("n")
        }
