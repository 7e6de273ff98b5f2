"""Search for a detector's thresholds on half the records, and score them on the other half.

    python -m vitalvote.scripts.fit_thresholds qrs FOLDER...     (annotated ECG records)
    python -m vitalvote.scripts.fit_thresholds pulse FOLDER...   (records with an ECG and a PPG)

The search starts from the middle of each range, not from the thresholds in golden/spec/beats.py.
How close it comes to their score shows how much that score owes to having seen the records.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..golden.beats.beat_picker import Beats, beat_picker
from ..golden.beats.dicrotic_screen import DicroticScreen
from ..golden.beats.intake import intake
from ..golden.beats.peak_picker import peak_picker
from ..golden.beats.pulse_filter import pulse_filter
from ..golden.beats.qrs_detector import qrs_detector
from ..golden.beats.qrs_filter import qrs_filter
from ..golden.spec import beats as spec
from ..golden.spec.formats import Floats
from ..golden.spec.timing import FRAME_HZ
from ..verif.recordings.readers import read_recording
from ..verif.replay.wiring import wire
from ..verif.scoring.annotations import read_reference
from ..verif.scoring.suites import pulse, qrs
from .tool import run_tool

RANGES: dict[str, tuple[Any, ...]] = {
    "drop": (1.25, 1.5, 1.75, 2, 2.25),
    "echo_drop": (0.25, 0.5, 0.75, 1, 1.25),
    "early_eighths": (5, 6, 7),
    "early_margin": (2, 2.5, 3, 4, 5),
    "repeated_drop": (0.25, 0.4375, 0.5, 0.75, 1),
    "search_eighths": (10, 11, 12),
    "search_drop": (0.25, 0.5, 1, 1.5, 2),
}
PASSES = 2
DELAYS = {"ecg1": spec.QRS_DELAY, "ppg1": spec.PULSE_DELAY}

Scorer = Callable[[spec.Thresholds], Floats]  # a record's true, missed and false beats


def _times(beats: Beats, port: str) -> Floats:
    return (np.flatnonzero(beats.found) - beats.late[beats.found] - DELAYS[port]) / FRAME_HZ


def _scorer(detector: str, record: Path) -> Scorer:
    samples = wire(read_recording(record)).samples()
    ecg = samples["ecg1"]
    if detector == "qrs":
        peaks, reference = (
            peak_picker(qrs_filter(intake(ecg, spec.ECG)[0])[1]),
            read_reference(record),
        )
    else:
        peaks = peak_picker(pulse_filter(intake(samples["ppg1"], spec.PULSE)[0])[1])
        complexes = _times(qrs_detector(ecg).beats, "ecg1")

    @cache
    def score(rules: spec.Thresholds) -> Floats:
        screen = None if detector == "qrs" else DicroticScreen(len(peaks.found))
        found = _times(beat_picker(peaks, rules, pulses=screen), "ppg1" if screen else "ecg1")
        if detector == "qrs":
            counts = reference.counts(found, np.zeros(len(found), dtype=bool))
            return np.array([counts[name] for name in ("tp", "fn", "fp")])
        pulses = pulse.count_pulses(complexes, found, len(ecg.value) / FRAME_HZ)
        return np.array([pulses[name] for name in ("tp", "fn", "fp")])

    return score


def search(scorers: list[Scorer], shipped: spec.Thresholds) -> spec.Thresholds:
    """One threshold at a time, for the fewest missed and false beats."""
    best = replace(shipped, **{name: values[len(values) // 2] for name, values in RANGES.items()})
    for name, values in [*RANGES.items()] * PASSES:
        trials = [replace(best, **{name: value}) for value in values]
        best = min(trials, key=lambda rules: sum(score(rules)[1:].sum() for score in scorers))
    return best


def _figures(rows: list[Floats]) -> str:
    true, missed, false = np.array(rows).T
    sensitivity, predictivity = (true.sum() / (true + wrong).sum() for wrong in (missed, false))
    median = np.median(2 * true / (2 * true + missed + false))
    return f"{sensitivity:.2%} / {predictivity:.2%}, median F1 {median:.2%}"


def main(detector: str, folders: list[Path]) -> None:
    suite, shipped = (
        (qrs, spec.QRS_THRESHOLDS) if detector == "qrs" else (pulse, spec.PULSE_THRESHOLDS)
    )
    records = [record for folder in folders for record in suite.SUITE.cases(folder)]
    scorers = [_scorer(detector, record) for record in records]
    fitted = [search(scorers[1 - half :: 2], shipped) for half in (0, 1)]
    for rules in fitted:
        print("Found:", ", ".join(f"{name} = {getattr(rules, name)}" for name in RANGES))
    for folder in folders:
        own = [index for index, record in enumerate(records) if record.parent == folder]
        print(f"{folder.name}, as shipped:  {_figures([scorers[i](shipped) for i in own])}")
        print(f"{folder.name}, other half's: {_figures([scorers[i](fitted[i % 2]) for i in own])}")


if __name__ == "__main__":
    usable = len(sys.argv) > 2 and sys.argv[1] in ("qrs", "pulse")
    run_tool(lambda: main(sys.argv[1], list(map(Path, sys.argv[2:]))), __doc__, usable)
