"""The respiration rate against labelled breaths, minute by minute."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...replay.wiring import wire
from ..notes import read_notes
from ..suite import Scored, Setup, Suite, percent, records_with

TOLERANCE = 2  # breaths a minute


def labelled_rates(record: Path) -> pd.Series:
    """By minute: the mean over the annotators of the rate from the first breath to the last."""
    notes = read_notes(record, ".breath")
    breaths = pd.DataFrame({"time_s": notes.time_s, "who": notes.text})
    times = breaths.groupby([(breaths.time_s // 60).astype(int), "who"]).time_s
    return (60 * (times.size() - 1) / (times.max() - times.min())).dropna().groupby(level=0).mean()


def score(record: Path, setup: Setup) -> Scored:
    vitals = setup.replay(wire(setup.read(record))).vitals
    reference = labelled_rates(record)[lambda rates: rates.index < len(vitals) // 60]
    shown = vitals.resp.groupby((vitals.time_s - 1) // 60).mean().reindex(reference.index)
    errors = np.abs(shown - reference)
    row = {"record": record.name, "minutes": len(errors), "right": (errors <= TOLERANCE).sum()}
    return Scored([row | {"mean_error": round(errors.mean(), 2)}])


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    total = rows[["minutes", "right"]].sum().to_frame().T
    mean_error = round(rows.mean_error.mean(), 2)
    return total.assign(right_percent=percent(total.right, total.minutes), mean_error=mean_error)


SUITE = Suite(
    lambda folder: records_with(folder, ".breath", "labelled breaths (.breath)"),
    score,
    totals,
    needs_monitor=True,
)
