"""The kinds in beats.csv, and the alarms that follow from them, on the Verilog."""

from dataclasses import replace

import numpy as np
import pytest

from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.scoring.annotations import read_reference
from vitalvote.verif.stimulus.conduction import with_block
from vitalvote.verif.stimulus.scripted_beats import scripted

START = "N" * 20
ECTOPY = {"vtach", "couplet", "bigeminy", "pvc_run", "pvc_rate"}


def heard(recording, times):
    """A letter for each of the beats at these times, and the alarms about ectopic beats."""
    results = replay(wire(recording))
    beats, alarms = results.beats.query("channel == 'a'"), results.alarms
    nearest = np.abs(beats.time_s.to_numpy() - times[:, None]).argmin(axis=1)
    np.testing.assert_allclose(beats.time_s.to_numpy()[nearest][2:], times[2:], atol=0.06)
    return "".join(beats.kind.to_numpy()[nearest]), alarms[alarms.alarm.isin(ECTOPY)]


def with_second(recording, values):
    first, second = recording.signals
    others = () if values is None else (Signal(second.name, values, second.fs),)
    return Recording(recording.name, (first, *others))


@pytest.mark.parametrize("leads", [1, 2])
def test_a_block_that_comes_and_goes_is_normal_and_hides_no_pvc(leads):
    script = START + ("B" * 12 + "V" + "B" * 8 + "N" * 10 + "W" + "N" * 5) * 3
    recording, times = scripted(script)
    kinds, alarms = heard(recording if leads == 2 else with_second(recording, None), times)
    assert kinds[26:] == script[26:].translate(str.maketrans("BW", "NV"))
    assert kinds[20:26].count("V") <= 1 and alarms.empty


def test_a_block_that_comes_with_a_faster_rate_is_normal():
    """As when a 2:1 heart block lifts."""
    script = START + "B" * 20 + "N" * 10 + "B" * 20
    kinds, _ = heard(*scripted(script, np.where(np.array(list(script)) == "B", 72, 38)))
    assert set(kinds[26:]) == {"N"}


def test_early_beats_of_the_usual_shape_are_normal():
    kinds, alarms = heard(*scripted(START + "AN" * 10 + "AAAAN" * 3))
    assert set(kinds[8:]) == {"N"} and alarms.empty


def test_a_pvc_that_only_the_second_lead_shows_is_found_and_alarmed():
    script = START + "HN" * 12
    kinds, alarms = heard(*scripted(script))
    assert kinds[8:] == script[8:].replace("H", "V")
    assert {"bigeminy", "pvc_rate"} <= set(alarms.alarm)


def test_multiform_bigeminy_from_the_start_is_ventricular():
    script = "NVNW" * 15
    kinds, _ = heard(*scripted(script))
    assert kinds[16:] == script[16:].replace("W", "V")


@pytest.mark.parametrize("fault", ["off", "flat", "noisy"])
def test_the_second_lead_may_fail_and_come_back(fault):
    script = START + ("N" * 9 + "V") * 10
    recording, times = scripted(script)
    values = recording.signals[1].values[:].copy()
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.2, 10_000), np.ones(6), "same")
    values[5000:15_000] = {"off": np.nan, "flat": 0, "noisy": values[5000:15_000] + noise}[fault]
    assert heard(with_second(recording, values), times)[0][8:] == script[8:]


@pytest.mark.parametrize("bpm", [45, 72, 105])
def test_a_slow_ventricular_rhythm_is_never_normal_and_its_alarm_stands(bpm):
    script = START + "I" * 156 + "N" * 8
    recording, times = scripted(script, np.where(np.array(list(script)) == "I", bpm, 72))
    kinds, alarms = heard(recording, times)
    assert set(kinds[20:-8]) == {"V"}
    assert kinds[-8:] == "N" * 8
    runs = alarms[alarms.alarm.isin(["pvc_run", "vtach"])]
    assert runs.start_s.min() < times[24] and runs.end_s.max() > times[-9]


def test_p_waves_that_keep_step_for_a_while_do_not_make_a_ventricular_rhythm_normal():
    kinds, alarms = heard(*scripted(START + "S" * 8 + "I" * 40))
    assert set(kinds[-32:]) == {"V"} and "pvc_run" in set(alarms.alarm)


def test_a_lead_off_does_not_make_a_slow_ventricular_rhythm_normal():
    recording, _ = scripted(START + "I" * 50)
    gap = (np.arange(len(recording.signals[0].values)) // 250) == 33
    signals = (replace(s, values=np.where(gap, np.nan, s.values[:])) for s in recording.signals)
    beats = replay(wire(Recording("r", tuple(signals)))).beats
    assert set(beats.kind[(beats.channel == "a") & (beats.time_s > 36)]) == {"V"}


def test_a_wide_rhythm_from_the_start_is_unlearned_when_narrow_beats_come():
    script = "I" * 30 + "N" * 20 + "VNN" * 14
    assert heard(*scripted(script))[0][-15:] == script[-15:]


@pytest.mark.parametrize(("name", "side"), [("101", "left"), ("115", "right"), ("220", "left")])
def test_a_block_laid_over_a_real_patient_is_normal(data, name, side):
    record = data / "mitdb" / name
    wiring = wire(read_recording(record)).part(0, 250 * 180)
    time_s = read_reference(record).time_s
    at = np.round(250 * time_s[(time_s > 1) & (time_s < 178)]).astype(int)
    blocked = at[np.arange(len(at)) // 30 % 2 == 1]
    traces = {
        port: replace(trace, values=np.round(with_block(trace.values, at, blocked, side, 0.5)))
        for port, trace in wiring.traces.items()
    }
    kinds = (
        replay(replace(wiring, traces=traces)).beats.query("channel == 'a' and time_s > 10").kind
    )
    assert (kinds == "N").mean() > 0.96
