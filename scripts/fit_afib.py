"""Fit the weights of the detector of atrial fibrillation, and cross-validate them.

    python -m vitalvote.scripts.fit_afib FOLDER [WEIGHTS.py]

FOLDER holds records with beat times (.qrs) and rhythm labels (.atr), as afdb does. The weights are
written to WEIGHTS.py, or printed, in the form of golden/spec/afib_weights.py.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..golden.alarms.afib_detector import afib_detector, features
from ..golden.spec import afib as spec
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import Flags, Floats, Ints
from ..golden.spec.timing import FRAME_HZ
from ..verif.fitting import mimics
from ..verif.fitting.regression import logistic
from ..verif.scoring.spans import during, spans_where
from ..verif.scoring.suite import records_with
from ..verif.scoring.suites import afib
from .tool import run_tool

FOLDS = 5
STRETCH = 32  # beats in an example: about as many as the detector takes to decide
RIDGE = 1
# afdb has little slow fibrillation, sinus arrhythmia or atrial ectopy, so some is made from it.
SLOWED, SLOWED_WORTH = 1.5, 0.25
MIMICS, MIMIC_BEATS = {mimics.sinus_arrhythmia: 0.2, mimics.atrial_ectopics: 0.25}, 8000
ROWS = sum(spec.FEATURES.values())

SOURCE = '''"""Written by `python -m vitalvote.scripts.fit_afib`: do not edit."""

# fmt: off
WEIGHTS = (
{})
# fmt: on
'''


class Examples(NamedTuple):
    shares: Floats  # of a stretch's beats that have each value of each feature
    fibrillating: Flags
    weight: Floats


def stretches(interval: Floats, true: Flags, worth: ArrayLike) -> Examples:
    """A stretch counts by its length in time, and by the `worth` of its middle beat."""
    scored, rows = features(np.round(interval).astype(np.int64), np.ones(len(interval), bool))
    beats = scored[: len(scored) // STRETCH * STRETCH].reshape(-1, STRETCH)
    cells = rows[: beats.size] + ROWS * (np.arange(beats.size) // STRETCH)[:, None]
    counts = np.bincount(cells.ravel(), minlength=ROWS * len(beats)).reshape(-1, ROWS)
    middle, seconds = beats[:, STRETCH // 2], interval[beats].mean(axis=1) / FRAME_HZ
    weight = seconds * np.broadcast_to(worth, len(interval))[middle]
    return Examples(counts / STRETCH, true[middle], weight)


def examples_of(record: Path) -> Examples:
    """Flutter is left out."""
    time_s, frames = afib.read_intervals(record)
    true, flutter = (
        during(afib.labelled(record, max(time_s, default=0), label), time_s)
        for label in (afib.FIBRILLATION, afib.FLUTTER)
    )
    interval, random = frames.astype(float), np.random.default_rng(list(record.name.encode()))
    other = interval[~true & ~flutter][:MIMIC_BEATS]
    parts = [
        stretches(interval, true, 1.0 * ~flutter),
        stretches(SLOWED * interval, true, SLOWED_WORTH * ~flutter),
        *(stretches(mimic(other, random), other < 0, worth) for mimic, worth in MIMICS.items()),
    ]
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def fit(examples: Sequence[Examples]) -> Ints:
    """Each feature's shares add up to one, so the weights need no bias beside them."""
    shares, truth, weight = map(np.concatenate, zip(*examples, strict=True))
    if truth.all() or not truth.any():
        raise VitalvoteError("each fold needs stretches both with and without the label AFIB")
    weights = np.round(spec.LOGIT * logistic(shares, truth, weight, np.full(ROWS, RIDGE)))
    return weights.clip(-spec.MOST_WEIGHT, spec.MOST_WEIGHT).astype(np.int64)


def source_of(weights: Ints) -> str:
    lines = []
    for name, own in zip(spec.FEATURES, np.split(weights, spec.BASES[1:]), strict=True):
        rows = ("   " + "".join(f"{w:4}," for w in row) for row in own.reshape(-1, 8))
        lines += [f"    # {name}", *rows]
    return SOURCE.format("\n".join(lines) + "\n")


def main(folder: Path, out: Path | None = None) -> None:
    records = records_with(folder, ".qrs", "beat times (.qrs)")
    if len(records) < FOLDS:
        raise VitalvoteError(f"{folder} has under {FOLDS} records with beat times (.qrs)")
    examples = list(map(examples_of, records))
    text = source_of(fit(examples))
    if out:
        out.write_text(text)
    else:
        print(text)

    rows = []
    for fold in range(FOLDS):
        weights = fit([own for n, own in enumerate(examples) if n % FOLDS != fold]).tolist()
        for record in records[fold::FOLDS]:
            time_s, interval = afib.read_intervals(record)
            verdicts = afib_detector(interval, np.ones(len(interval), bool), weights)
            rows.append(
                afib.durations(record, max(time_s, default=0), spans_where(verdicts, time_s))
            )
    print(f"In {FOLDS} folds, each with weights of its own:")
    print(afib.totals(pd.DataFrame(rows)).to_string(index=False))


if __name__ == "__main__":
    run_tool(lambda: main(*map(Path, sys.argv[1:])), __doc__, len(sys.argv) in (2, 3))
