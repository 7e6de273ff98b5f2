"""Our annotations and our scorer, by the rules of WFDB's epicmp and bxb."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import wfdb

from vitalvote.scripts.annotations import write_annotations
from vitalvote.verif.scoring.annotations import read_reference
from vitalvote.verif.scoring.matching import match_beats

FS = 360


def marks(folder, *alarms):
    """All but the comments."""
    table = pd.DataFrame(alarms, columns=["start_s", "end_s", "alarm", "verdict"])
    beats = pd.DataFrame(columns=["time_s", "channel", "kind"])
    results = SimpleNamespace(summary={"record": "r"}, beats=beats, alarms=table.assign(reason=""))
    write_annotations(results, FS, folder)
    notes = wfdb.rdann(str(folder / "r"), "alarms")
    every = zip(notes.sample / FS, notes.symbol, notes.aux_note, strict=True)
    return [(time_s, symbol + text) for time_s, symbol, text in every if symbol != '"']


def test_an_arrest_interrupts_atrial_fibrillation(tmp_path):
    assert marks(
        tmp_path,
        (10, 90, "afib", "kept"),
        (20, 32, "vtach", "kept"),
        (22, 26, "tachycardia", "kept"),
        (30, 50, "vfib", "kept"),
        (50, 60, "asystole", "kept"),
        (95, 99, "vfib", "rejected"),
    ) == [
        *((10, "+(AFIB"), (20, "+(VT"), (30, "+(VF"), (30, "["), (50, "]"), (50, "+(ASYS")),
        *((60, "+(AFIB"), (90, "+(N")),
    ]


def test_rows_that_touch_are_one_episode_and_none_starts_at_sample_0(tmp_path):
    """epicmp takes a start at 0 for no episode."""
    found = marks(tmp_path, (0, 5, "vfib", "kept"), (5, 9, "vfib", "kept"))
    assert found == [(1 / FS, "+(VF"), (1 / FS, "["), (9, "]"), (9, "+(N")]


def test_beats_150_ms_apart_match_at_any_time():
    samples = np.arange(0, 7 * 86400 * FS, 100_003)
    for apart, matched in ((54, len(samples)), (-54, len(samples)), (55, 0)):
        assert len(match_beats(samples / FS, (samples + apart) / FS).found) == matched


def test_a_beat_midway_between_two_goes_to_the_later():
    assert match_beats(np.array([1.0, 5.0]), np.array([0.875, 1.125, 5.0])).found.tolist() == [1, 2]


@pytest.mark.parametrize(("fs", "window"), [(360, 54), (250, 38), (128, 19)])
def test_a_record_is_scored_in_its_own_samples(tmp_path, fs, window):
    samples = 300 * fs + np.arange(1, 200) * (fs + 1)
    wfdb.wrann("r", "atr", samples, ["N"] * len(samples), fs=fs, write_dir=str(tmp_path))
    reference = read_reference(tmp_path / "r")
    for apart, label in ((window, "N"), (-window - 0.4, "N"), (window + 0.6, "+")):
        assert set(reference.labels((samples + apart) / fs)) == {label}
