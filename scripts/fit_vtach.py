"""Fit the weight table against ventricular tachycardia, and cross-validate the challenge score.

    python -m vitalvote.scripts.fit_vtach FOLDER

FOLDER holds cases.csv, with a `truth` column, and its records. The counts come from the golden
model. The weights that this prints are those of golden/spec/alarms.py.
"""

import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit, logsumexp, softmax

from ..golden.alarms.judge import Judge, Judgement
from ..golden.spec import alarms as spec
from ..golden.spec.alarm_codes import Alarm
from ..golden.spec.errors import VitalvoteError
from ..golden.spec.formats import Floats
from ..golden.spec.settings import DEFAULT_SETTINGS
from ..golden.tops.monitor import monitor
from ..verif.replay.controls import inputs_for
from ..verif.replay.verdicts import wire_case
from ..verif.scoring.batch import run_cases
from ..verif.scoring.suite import Setup
from ..verif.scoring.suites import alarms
from ..verif.stimulus.cases import Case
from .tool import run_tool

WINDOW = spec.TIMINGS[Alarm.VTACH].window + spec.FOREIGN_TICKS
RIDGE = 3
SHARPNESS = 2  # of the soft maximum over a window's ticks
FOLDS, REPEATS = 10, 10


class Example(NamedTuple):
    case: Case
    counts: Floats  # a row for each tick of the window in which the table had a say
    kept: bool  # whatever the weights are, if it is ventricular tachycardia


class _Watched(Judge):
    def __init__(self) -> None:
        super().__init__(DEFAULT_SETTINGS)
        self.ticks: list[tuple[spec.VtachCounts | None, int]] = []

    def step(self, *arguments: Any) -> Judgement:
        judgement = super().step(*arguments)
        self.ticks.append((self.rules.weighed, judgement.rulings.vtach))
        return judgement


def example(case: Case, setup: Setup) -> Example:
    inputs, judge = inputs_for(wire_case(case), setup.settings), _Watched()
    result = monitor(**inputs.arguments(), judge=judge)
    ticks = judge.ticks[-WINDOW:]
    counts = np.reshape([c for c, _ in ticks if c], (-1, len(spec.VTACH_WEIGHTS)))
    if case.alarm != Alarm.VTACH:
        return Example(case, counts[:0], not result.alarms[-1].refuted >> case.alarm & 1)
    return Example(case, counts, len(ticks) < WINDOW or any(not (c or r) for c, r in ticks))


def fit(examples: list[Example]) -> Floats:
    """Logistic regression on each window's worst tick, rounded to eighths.

    The bias is then the one with the best challenge score, and of several the safest.
    """
    used = [e for e in examples if len(e.counts) and not (e.kept and e.case.truth)]
    x = np.array([np.resize(e.counts, (WINDOW, e.counts.shape[1])) for e in used])
    y = np.array([e.case.truth for e in used])
    cost, ridge = np.where(y, alarms.LOSS_COST, 1), np.r_[np.full(x.shape[2] - 1, RIDGE), 0]

    def loss(weights: Floats) -> tuple[float, Floats]:
        scores = SHARPNESS * x @ weights
        worst = logsumexp(scores, axis=1) / SHARPNESS
        slopes = np.einsum("nt,ntk->nk", softmax(scores, axis=1), x)
        value = cost @ (np.logaddexp(0, worst) - y * worst) + ridge @ weights**2 / 2
        return value, (cost * (expit(worst) - y)) @ slopes + ridge * weights

    weights = np.round(8 * minimize(loss, np.zeros(x.shape[2]), jac=True).x)
    worst, open_false = (x @ weights).max(axis=1), ~y & ~np.array([e.kept for e in used])
    weights[-1] -= min(
        np.arange(worst.min(), worst.max()),
        key=lambda cut: (
            alarms.LOSS_COST * np.sum(worst[y] <= cut) + np.sum(worst[open_false] > cut)
        ),
    )
    return weights


def verdicts(examples: list[Example], weights: Floats) -> list[dict[str, Any]]:
    return [
        {
            "record": e.case.record,
            "alarm": e.case.alarm.name.lower(),
            "truth": e.case.truth,
            "verdict": "kept" if e.kept or (e.counts @ weights > 0).any() else "rejected",
        }
        for e in examples
    ]


def cross_validated(examples: list[Example], seed: int) -> pd.DataFrame:
    folds, rows = np.random.default_rng(seed).permutation(len(examples)) % FOLDS, []
    for fold in range(FOLDS):
        weights = fit([examples[i] for i in np.flatnonzero(folds != fold)])
        rows += verdicts([examples[i] for i in np.flatnonzero(folds == fold)], weights)
    return pd.DataFrame(rows)


def main(folder: Path) -> None:
    examples = []
    setup = Setup(DEFAULT_SETTINGS, "golden", "monitor")
    for result in run_cases(example, alarms.cases(folder), setup, None):
        if isinstance(result, VitalvoteError):
            raise result
        examples.append(result)
    if len({e.case.truth for e in examples if len(e.counts) and not e.kept}) < 2:
        raise VitalvoteError(f"{folder} needs both true and false vtach alarms")
    weights = fit(examples)
    print(spec.VtachCounts(*map(int, weights)))
    print(f"\nFitted on all {len(examples)} alarms:")
    print(alarms.totals(pd.DataFrame(verdicts(examples, weights))).to_string(index=False))
    runs = [cross_validated(examples, seed) for seed in range(REPEATS)]
    totals = pd.concat(map(alarms.totals, runs)).groupby("alarm", sort=False)
    print(f"\nThe mean of {REPEATS} cross-validations, each in {FOLDS} folds:")
    print(totals.mean().round(1).to_string())
    print(f"Scores from {totals.score.min()['all']} to {totals.score.max()['all']}")
    lost = pd.concat(runs).query("truth and verdict == 'rejected'").record.value_counts()
    print("True alarms lost, and how often:", ", ".join(f"{r} {n}" for r, n in lost.items()))


if __name__ == "__main__":
    run_tool(lambda: main(Path(sys.argv[1])), __doc__, len(sys.argv) == 2)
