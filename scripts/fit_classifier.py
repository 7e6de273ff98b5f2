"""Fit the beat classifier's weights, and cross-validate them record by record.

    python -m vitalvote.scripts.fit_classifier FOLDER

FOLDER holds annotated WFDB records. Paced ones are left out. The features come from the golden
model. The weights in golden/spec/monitor.py are within three eighths of those that this prints.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ..golden.beats.beat_classifier import Features, examine
from ..golden.beats.qrs_detector import qrs_detector
from ..golden.spec import monitor as spec
from ..golden.spec.formats import Flags, Floats
from ..golden.spec.timing import FRAME_HZ
from ..verif.replay.wiring import wire
from ..verif.scoring.annotations import NEITHER, VENTRICULAR, read_reference
from ..verif.scoring.suite import records_with
from ..verif.stimulus.readers import read_recording
from .tool import run_tool

MISS_COST = 2  # a missed ventricular beat weighs twice as much as a false one
RIDGE = 3


class Beats(NamedTuple):
    features: Floats
    ventricular: Flags
    labelled: int  # ventricular beats in the record, found or not


def beats_of(record: Path) -> Beats:
    reference = read_reference(record)
    detection = qrs_detector(wire(read_recording(record)).samples()["ecg1"])
    examined = [beat for beat in examine(detection, spec.QRS_WINDOW) if not beat.unknown]
    frames = np.array([beat.frame for beat in examined])
    labels = reference.labels(
        (frames - detection.beats.late[frames] - spec.DELAYS["ecg1"]) / FRAME_HZ
    )
    counted = ~np.isin(labels, [*NEITHER, "-"])
    return Beats(
        np.array([beat.features for beat in examined], dtype=float)[counted],
        np.isin(labels[counted], VENTRICULAR),
        int(np.isin(reference.symbol[reference.scored(reference.time_s)], VENTRICULAR).sum()),
    )


def fit(records: list[Beats]) -> Floats:
    """Logistic regression, rounded to eighths."""
    x = np.concatenate([record.features for record in records])
    y = np.concatenate([record.ventricular for record in records])
    cost = np.where(y, MISS_COST, 1)

    def loss(weights: Floats) -> tuple[float, Floats]:
        score = x @ weights
        value = cost @ (np.logaddexp(0, score) - y * score) + RIDGE * weights @ weights / 2
        return value, x.T @ (cost * (expit(score) - y)) + RIDGE * weights

    return np.round(8 * minimize(loss, np.zeros(x.shape[1]), jac=True).x)


def figures(records: list[Beats], weights: list[Floats]) -> str:
    called = np.concatenate(
        [r.ventricular[r.features @ w > 0] for r, w in zip(records, weights, strict=True)]
    )
    sensitivity = called.sum() / sum(record.labelled for record in records)
    return f"sensitivity {sensitivity:.1%}, positive predictivity {called.mean():.1%}"


def main(folder: Path) -> None:
    paths = records_with(folder, ".atr", "beat annotations (.atr)")
    records = [beats_of(path) for path in paths if not read_reference(path).paced]
    weights = fit(records)
    for name, weight in zip(Features._fields, weights, strict=True):
        print(f"WEIGHT_{name.upper()} = {weight:.0f}")
    print(f"Fitted on all {len(records)} records: {figures(records, [weights] * len(records))}")
    others = [fit(records[:index] + records[index + 1 :]) for index in range(len(records))]
    print(f"Each record left out in turn: {figures(records, others)}")


if __name__ == "__main__":
    run_tool(lambda: main(Path(sys.argv[1])), __doc__, len(sys.argv) == 2)
