"""A long recording goes through in pieces, and comes out as if it had gone through whole."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.fuzzy import Part
from vitalvote.golden.spec.settings import Settings
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.recordings import csv_file, series
from vitalvote.verif.recordings.framing import to_trace
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.recording import Signal
from vitalvote.verif.recordings.resampling import resample
from vitalvote.verif.recordings.series import Lazy
from vitalvote.verif.replay.controls import Host, input_chunks, inputs_for
from vitalvote.verif.replay.engines import joined, port_codes, run_verilog, stream_verilog
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import KINDS, Fault, inject
from vitalvote.verif.tests.helpers import steady


def as_if_long(work, short=2000, block=1500):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(series, "SHORT", short)
        patch.setattr(series, "BLOCK", block)
        patch.setattr(csv_file, "CHUNK_CELLS", 4000)
        return work()


def in_pieces(values, size=777):
    assert isinstance(values, Lazy)
    return np.concatenate([values[at : at + size] for at in range(0, len(values), size)])


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from([62.5, 125, 128, 360, 1000]), st.integers(0, 9000), st.integers(0, 5000))
def test_resampling_in_pieces_is_exact_across_gaps(fs, start, length):
    values = np.random.default_rng(0).normal(size=12_000)
    values[start : start + length] = np.nan
    pieces = as_if_long(lambda: in_pieces(resample(values, fs)))
    np.testing.assert_array_equal(pieces, resample(values, fs))


@pytest.mark.parametrize("name", ["03700181", "041s", "a104s", "mixedsignals"])
def test_wfdb_in_pieces(formats, name):
    def lead_and_pulse(read):
        traces = wire(read_recording(formats / name)).traces
        return [read(trace.values) for trace in traces.values()]

    pieces = as_if_long(lambda: lead_and_pulse(in_pieces), 1000, 12_500)
    np.testing.assert_equal(pieces, lead_and_pulse(np.asarray))


def test_a_csv_in_pieces_keeps_its_gaps_and_its_line_numbers(tmp_path):
    table = pd.DataFrame({s.name: s.values for s in steady(40).signals})
    table = table.assign(time_s=table.index / 250).drop(range(2990, 6500))
    table.to_csv(path := tmp_path / "x.csv", index=False)
    lead = as_if_long(lambda: in_pieces(read_recording(path).signals[0].values))
    np.testing.assert_allclose(lead, table.II.reindex(range(10_000)))
    path.write_text(path.read_text() + "1,1,39\n")
    with pytest.raises(VitalvoteError, match=f"line {len(table) + 2}: .* backwards"):
        as_if_long(lambda: read_recording(path))


@pytest.mark.parametrize("kind", KINDS)
def test_a_fault_goes_on_from_piece_to_piece(kind):
    trace, faults = to_trace(steady(30).signals[0]), [Fault("II", kind, 6, 19, 20)]
    whole, pieces = inject(trace, faults).values, as_if_long(lambda: inject(trace, faults)).values
    same = np.isclose(in_pieces(pieces), whole, rtol=0, atol=20, equal_nan=True)
    if kind in ("motion", "double", "halve"):  # these begin afresh in each piece
        changed = in_pieces(pieces) != trace.values
        assert same[:1500].all() and same[4750:6500].all() and changed[2000:4000].any()
    else:
        assert same.all()


def test_every_port_of_monitor_gets_the_same_codes_in_chunks():
    random, recording = np.random.default_rng(0), steady(20)
    numbers = {"TEMP": (38, 0.1), "SpO2": (95, 1), "GLUCOSE1": (6, 1), "GLUCOSE2": (7, 0.3)}
    signals = [Signal(n, random.normal(x, 0.2, int(20 * fs)), fs) for n, (x, fs) in numbers.items()]
    recording = replace(recording, signals=(*recording.signals, *signals))
    given = Settings(spo2_calibration=((0.4, 100), (2, 50)), fuzzy={"rules": []})
    host = Host({3000: Alarm.VFIB}, relearn_s=9, broken=Part.LINK)
    chunks = as_if_long(lambda: list(input_chunks(wire(recording), given, host, 1000)))
    codes = list(map(port_codes, chunks))
    for port, whole in port_codes(inputs_for(wire(recording), given, host)).items():
        if np.ndim(whole):
            pieces = np.concatenate([chunk[port] for chunk in codes])
            np.testing.assert_array_equal(pieces, whole, port)


def test_the_verilog_runs_on_from_chunk_to_chunk():
    wiring, core = wire(steady(30), top="core"), simulated("core")
    pieces = joined(stream_verilog(core, input_chunks(wiring, Settings(), size=750)))
    np.testing.assert_equal(tuple(pieces), tuple(run_verilog(core, inputs_for(wiring, Settings()))))
    assert len(pieces.ticks["vote_bpm"]) == 60 and pieces.cycles.sum() == 7500


def test_the_golden_model_refuses_what_would_not_fit_in_memory():
    wiring = wire(steady(2))
    days = Lazy(3 * 86400 * 250, lambda first, end: np.zeros(end - first))
    wiring = replace(wiring, traces={p: replace(t, values=days) for p, t in wiring.traces.items()})
    with pytest.raises(VitalvoteError, match="leave out --engine golden"):
        replay(wiring, engine="golden")
