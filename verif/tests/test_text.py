"""Every file of text opens in the same encodings."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.monitor import POINTS
from vitalvote.golden.spec.settings import Settings, load_settings
from vitalvote.golden.spec.text import SAMPLED_BYTES, encoding_of
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.replay.signature_file import read_signature, signature_of
from vitalvote.verif.scoring.rates import listed_rate

each_encoding = pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text, encoding):
    Path(name).write_text(text, encoding, newline="\r\n")
    return Path(name)


@each_encoding
def test_settings(encoding):
    assert load_settings(saved("s.toml", "# 38 °C\nhigh_bpm = 150\n", encoding)) == Settings(
        high_bpm=150
    )


@each_encoding
def test_a_signature(encoding):
    text = json.dumps(signature_of(range(2 * POINTS + 8), "Müller"), ensure_ascii=False)
    assert read_signature(saved("s.json", text, encoding))[:POINTS] == list(range(POINTS))


@each_encoding
def test_a_wfdb_header_with_the_end_of_file_of_dos(encoding):
    Path("r.dat").write_bytes(bytes(500))
    saved("r.hea", "r 1 250\nr.dat 16 1/µV 16 0 0 0 0 Œ\n\x1a", encoding)
    (signal,) = read_recording("r").signals
    assert (signal.name, signal.unit) == ("Œ", "µV")


@each_encoding
def test_listed_rates(encoding):
    saved("r.bpm", "70\n" * 20, encoding)
    assert listed_rate(Path("r"), pd.Series([30])).tolist() == [70]


@each_encoding
def test_a_table_longer_than_the_sample_is_read_to_its_end(encoding):
    count = 1 + SAMPLED_BYTES // 10
    text = "time_s,II (µV),TEMP (°C)\n" + "".join(f"{n / 250},{n % 7},37\n" for n in range(count))
    lead, temperature = read_recording(saved("x.csv", text, encoding)).signals
    assert (lead.name, temperature.unit) == ("II", "°C")
    np.testing.assert_array_equal(lead.values[:], np.arange(count) % 7)
    with pytest.raises(VitalvoteError, match="its last line is cut short"):
        read_recording(saved("x.csv", text[:-4], encoding))


def test_a_big_endian_mark_holds_to_the_end_of_a_long_table():
    text = "\ufeffII,PLETH\n" + "1,2\n" * 100_000 + "1"
    with pytest.raises(VitalvoteError, match="its last line is cut short"):
        read_recording(saved("x.csv", text, "utf-16-be"), 250)


@pytest.mark.parametrize("read", [load_settings, read_signature, read_recording])
def test_what_is_not_text_is_refused_as_that(read):
    Path("x.txt").write_bytes(np.random.default_rng(0).bytes(5000))
    with pytest.raises(VitalvoteError, match=r"x\.txt: it is not text$"):
        read(Path("x.txt"))


@pytest.mark.parametrize("start", [b"", b"time_s,II\n", b"# Text File Format\n" + b"[]" * 2000])
def test_what_starts_as_ascii_may_go_on_in_utf_8(start):
    assert encoding_of(start) == "utf-8"
