"""The random patient, and the two suites that hold an outcome against what is due."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import frames
from vitalvote.scripts.evaluate import evaluate
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.replay.controls import Host
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.scoring.suite import Setup
from vitalvote.verif.scoring.suites import episodes
from vitalvote.verif.stimulus.arrests import Bed
from vitalvote.verif.stimulus.course import NEXT, Spell, State, course
from vitalvote.verif.stimulus.random_patient import LENGTH, SECONDS, Episode, SensorFault
from vitalvote.verif.stimulus.synthetic import beat_times
from vitalvote.verif.training.split import Part

STOPS_S = 60


def test_a_course_fills_the_episode_and_every_state_is_met():
    courses = [course(np.random.default_rng(seed), LENGTH) for seed in range(100)]
    assert {spells[0].state for spells in courses} > {State.SINUS, State.VF}
    assert {spell.state for spells in courses for spell in spells} == set(State)
    for spells in courses:
        assert [x.start for x in spells] + [LENGTH] == [0] + [x.end for x in spells]
        assert all(b.state in NEXT[a.state] for a, b in pairwise(spells))


@pytest.fixture(scope="module")
def beds():
    """A patient who stays well, and one whose heart stops."""
    well = Bed.synthetic(SECONDS, 75)
    made = (bed.recording("II", "PLETH") for bed in (well, well.stop("II", "PLETH", at_s=STOPS_S)))
    return [(recording, replay(wire(recording))) for recording in made]


def truth(recording, then, bpm=75, faults=()):
    spells = [
        Spell(State.SINUS, 0, frames(STOPS_S), None, False),
        Spell(then, frames(STOPS_S), LENGTH, None, False),
    ]
    return Episode(recording, spells, beat_times(SECONDS, bpm), list(faults), [])


def failed(made, results, sounds=True):
    found = episodes.checked(made, results, np.full(SECONDS, sounds))
    return {check for check in episodes.CHECKS if found[f"{check}_s"]}


def test_each_check_fails_when_the_monitor_tells_of_another_patient(beds):
    (well, calm), (stopped, alarmed) = beds
    assert not failed(truth(well, State.SINUS), calm)
    assert not failed(truth(stopped, State.STANDSTILL), alarmed)
    assert failed(truth(well, State.STANDSTILL), calm) == {"silent", "wrong_rate"}
    assert failed(truth(stopped, State.STANDSTILL), alarmed, sounds=False) == {"unheard"}
    assert failed(truth(well, State.PEA), calm) == {"silent"}
    assert failed(truth(well, State.SINUS, bpm=100), calm) == {"wrong_rate"}
    assert failed(truth(stopped, State.SINUS), alarmed) == {"false_alarm"}


def test_an_arrest_sounds_though_the_button_was_pressed_just_before(beds):
    made = truth(beds[1][0], State.STANDSTILL)._replace(acknowledged_s=[STOPS_S - 1])
    assert not episodes.judged(made, Setup(Settings(), "rtl", "monitor"))["unheard_s"]
    ticks, host = [], Host(acknowledged_s=[STOPS_S + 20])
    replay(wire(made.recording), host=host, tap=lambda x: ticks.extend(x.ticks["panel_sound"]))
    assert any(ticks[: 2 * (STOPS_S + 20)]) and not any(ticks[2 * (STOPS_S + 21) :][:60])


def test_a_technical_alarm_is_enough_only_if_no_sound_sensor_shows_the_arrest(beds):
    recording, results = beds[1]
    muted = replace(results, alarms=results.alarms.assign(priority="medium"))
    faults = [SensorFault(sensor, "motion", 55, SECONDS) for sensor in ("ecg", "ppg")]
    assert failed(truth(recording, State.STANDSTILL, faults=faults[:1]), muted) == {"silent"}
    assert not failed(truth(recording, State.STANDSTILL, faults=faults), muted)


@pytest.mark.long
def test_random_patients_are_scored_and_each_failure_is_saved_as_it_was(data, tmp_path):
    """The floors are not the targets, which docs/results.md gives."""
    rows = evaluate("episodes", data, tmp_path, count=16, split="tuning", jobs=1).rows
    assert rows.due_s.sum() > 300 and rows.silent_s.sum() < 0.1 * rows.due_s.sum()
    failing = rows[rows.filter(items=[f"{x}_s" for x in episodes.CHECKS]).any(axis=1)]
    assert {path.stem for path in tmp_path.glob("*.hea")} == set(failing.record)

    again = {"data": data, "part": Part.VALIDATION, "seed": 0, "number": 0}
    episodes.save_failures(pd.DataFrame([again]), tmp_path)
    saved, made = read_recording(tmp_path / "episode0"), episodes.draw(**again).recording
    pd.testing.assert_frame_equal(*(replay(wire(x)).vitals for x in (saved, made)))


def test_listed_cases_pass_only_with_the_alarm_and_rate_that_are_due(beds, tmp_path):
    for name, (recording, _) in zip(("well", "stopped"), beds, strict=True):
        table = pd.DataFrame({x.name: x.values[: frames(90)] for x in recording.signals})
        table.assign(time_s=table.index / frames(1)).to_csv(tmp_path / f"{name}.csv", index=False)
    listed = {
        "well.csv,adult,calm,15,90,75": True,
        "well.csv,adult,calm,15,90,100": False,
        "well.csv,adult,high,70,90,any": False,
        "stopped.csv,adult,high,70,90,none": True,
        "stopped.csv,adult,calm,15,90,any": False,
    }
    header = "record,preset,alarm,from_s,to_s,hr"
    (tmp_path / "cases.csv").write_text("\n".join([header, *listed]))
    rows = evaluate("cases", tmp_path, tmp_path / "out", jobs=1).rows
    assert rows.passed.tolist() == list(listed.values())
    (tmp_path / "cases.csv").write_text(f"{header}\nwell.csv,adult,loud,15,90,75")
    with pytest.raises(VitalvoteError, match="alarm is one of"):
        evaluate("cases", tmp_path, tmp_path / "out")
