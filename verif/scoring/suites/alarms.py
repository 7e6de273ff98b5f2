"""Verdicts on another monitor's alarms, against the experts' in FOLDER/cases.csv."""

from pathlib import Path

import pandas as pd

from ...replay.verdicts import ask
from ...stimulus.cases import Case, read_cases
from ..suite import Scored, Setup, Suite, percent

LOSS_COST = 5  # in the 2015 challenge, a true alarm lost weighs as much as five false ones kept


def cases(folder: Path) -> list[Case]:
    return read_cases(folder / "cases.csv", with_truth=True)


def score(case: Case, setup: Setup) -> Scored:
    row = {"record": case.record, "alarm": case.alarm.name.lower(), "truth": case.truth}
    return Scored([row | ask(case, setup.settings, setup.engine)])


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    kept, true = rows.verdict == "kept", rows.truth
    outcomes = {"tp": true & kept, "fn": true & ~kept, "tn": ~true & ~kept, "fp": ~true & kept}
    n = pd.DataFrame(outcomes).groupby(rows.alarm).sum()
    n.loc["all"] = n.sum()
    return n.assign(
        true_kept_percent=percent(n.tp, n.tp + n.fn),
        false_rejected_percent=percent(n.tn, n.tn + n.fp),
        score=percent(n.tp + n.tn, n.tp + n.tn + n.fp + LOSS_COST * n.fn),
    ).reset_index()


SUITE = Suite(cases, score, totals, needs_monitor=True)
