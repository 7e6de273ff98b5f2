"""`rules = "published"` through the whole monitor, and the log of negation codes."""

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec.settings import Settings
from vitalvote.scripts.run import run
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import beat_times, patient

VERIFIES = ("RQ-05", "RQ-09")
PUBLISHED, SECONDS = Settings(rules="published"), 70
TIME_S = np.arange(SECONDS)


def bed(**numbers):
    waves = patient(SECONDS, beat_times(SECONDS, lambda t: 75 + 6 * np.sin(t / 3))).signals
    return Recording("bed", (*waves, *(Signal(n, x + 0.0 * TIME_S, 1) for n, x in numbers.items())))


def probes():
    """Both swing alike, two degrees apart; but from 40 s the second swings against the first."""
    swing = 0.3 * np.sin(TIME_S)
    return {"TEMP1": 36 + swing, "TEMP2": 38 + np.where(TIME_S < 40, swing, -swing)}


def codes(results, vital):
    return results.codes[results.codes.vital == vital].set_index("start_s")


def test_the_other_vital_signs_are_voted_by_r_and_by_default_by_their_distance():
    published = codes(replay(wire(bed(**probes())), PUBLISHED), "temperature")
    assert published.code.tolist() == ["SwAgF4005", "SwAgF4001", "SwAgF4005"]
    assert 16 < published.index[1] < 18 and 42 < published.index[2] < 48
    ours = codes(replay(wire(bed(**probes()))), "temperature")
    assert ours.code.tolist() == ["SwAgF4005"]


def test_the_verilog_and_the_golden_model_agree():
    ticks = {}
    for engine in ("rtl", "golden"):
        seen = []
        faults = [Fault("II", "motion", 30, 42), Fault("PLETH", "hold", 55, 60)]
        replay(wire(bed(**probes()), faults=faults), PUBLISHED, engine, tap=seen.append)
        ticks[engine] = pd.concat(pd.DataFrame(chunk.ticks) for chunk in seen)
    rtl, golden = ticks.values()
    assert rtl.hr_replaced.any() and rtl.alarms_refuted.nunique() > 2
    for name in ("alarms_refuted", "alarms_kept", "fusion_viable", "vitals_temperature_case"):
        assert rtl[name].tolist() == golden[name].tolist(), name
    np.testing.assert_allclose(rtl.hr_bpm, golden.hr_bpm, atol=0.07)


@pytest.mark.parametrize("top", ["core", "monitor"])
def test_each_code_is_logged_with_its_time_cause_and_remedy(top, tmp_path):
    signals = {signal.name: signal.values for signal in bed().signals}
    results = run(signals, tmp_path, fs=250, faults=["PLETH:missing:30-40"], top=top)
    log = pd.read_csv(tmp_path / "codes.csv")
    assert set(log.vital) == {"heart_rate"} and log.end_s.iloc[-1] == SECONDS
    assert log.start_s[1:].tolist() == log.end_s[:-1].tolist()
    at = np.searchsorted(log.start_s, results.vitals.time_s, "right") - 1
    for name in ("code", "severity"):
        assert log[name][at].tolist() == results.vitals[name].tolist()
    (lost,) = log[log.start_s.between(30, 31)].itertuples()
    assert lost.code == "SwAgF4007" and "B is lost" in lost.cause and "built-in test" in lost.remedy
    assert "SwAgF4007, major: heart rate" in (tmp_path / "report.html").read_text("utf-8")
