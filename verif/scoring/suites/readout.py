"""Table 1 of Zilic and Radecka (2011), and recalibration on real traces with simulated sensors."""

import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from ....golden.spec.errors import VitalvoteError
from ...recordings.glucose_file import read_glucose
from ...replay.glucose import fuse
from ..suite import Row, Scored, Setup, Suite

RUNS, TRUE_MMOL_L = 100_000, 6.0
SIGMAS = (0.42, 0.52)  # the paper states the first; its table follows from the second
DRIFT = 0.25
DRIFTS = {"step up": (1, 0), "step down": (-1, 0), "ramp up": (1, 0.25), "ramp down": (-1, 0.25)}


def table_row(sigma: float, offset: int, sensors: int, setup: Setup, runs: int = RUNS) -> Row:
    """One sensor, chosen at random, is off by `offset`. The off-line scheme knows which."""
    random = np.random.default_rng([abs(setup.seed), sensors, offset, round(100 * sigma)])
    faulty = np.arange(sensors) == random.integers(sensors, size=(runs, 1))
    readings = TRUE_MMOL_L + random.normal(0, sigma, faulty.shape) + offset * faulty
    settings = replace(setup.settings, rules="published", glucose_faults=1)
    fused = fuse(readings, settings, setup.engine, maintain=False)
    wrong = fused["excluded"] != 1 << faulty.argmax(axis=1)
    estimates = {
        "readout": fused["mmol_l"],
        "mean": readings.mean(axis=1),
        "median": np.median(readings, axis=1),
        "offline": readings.mean(axis=1, where=~faulty),
    }
    row = {"case": "table 1", "sigma": sigma, "k": sensors, "delta": offset}
    row["misdiagnosis_percent"] = round(100 * wrong.mean(), 1)
    for name, estimate in estimates.items():
        row[f"bias_{name}"] = round(estimate.mean() - TRUE_MMOL_L, 3)
        row[f"error_{name}"] = round(np.abs(estimate - TRUE_MMOL_L).mean(), 3)
    return row


def drift_row(path: Path, kind: str, setup: Setup) -> Row:
    """Three sensors within ISO 15197. A quarter of the way in, one begins to drift.

    The second half of the trace is scored, by when the drift is complete.
    """
    true = read_glucose(path).iloc[:, 0].dropna().to_numpy()
    random = np.random.default_rng([abs(setup.seed), zlib.crc32(f"{path.name} {kind}".encode())])
    (sign, length), place = DRIFTS[kind], np.linspace(0, 1, len(true))
    gains = np.ones((len(true), 3))
    gains[:, random.integers(3)] += sign * DRIFT * np.clip((place - 0.25) / max(length, 1e-9), 0, 1)
    readings = true[:, None] * gains + random.normal(0, SIGMAS[0], gains.shape)
    fused = fuse(readings, replace(setup.settings, glucose_faults=1), setup.engine)["mmol_l"]
    estimates = {
        "readout": fused,
        "mean": readings.mean(axis=1),
        "median": np.median(readings, axis=1),
    }
    row = {"case": kind, "record": path.stem, "sigma": SIGMAS[0], "k": 3}
    errors = {name: np.abs(estimate - true)[place >= 0.5] for name, estimate in estimates.items()}
    row["no_value_percent"] = round(100 * np.isnan(errors["readout"]).mean(), 2)
    return row | {f"error_{name}": round(np.nanmean(error), 3) for name, error in errors.items()}


def cases(folder: Path) -> list[Callable[[Setup], Row]]:
    if not folder.is_dir():
        raise VitalvoteError(f"no such folder: {folder}")
    rows = [partial(table_row, *row) for row in product(SIGMAS, (2, 1), (3, 4, 5))]
    traces = product(sorted(folder.glob("*.csv")), DRIFTS)
    return [*rows, *(partial(drift_row, *trace) for trace in traces)]


def score(case: Callable[[Setup], Row], setup: Setup) -> Scored:
    return Scored([case(setup)])


def totals(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean error of each kind of case, and the readout's as a share of the plain mean's."""
    errors = rows.groupby("case", sort=False)[
        ["error_readout", "error_mean", "error_median"]
    ].mean()
    return errors.assign(share=errors.error_readout / errors.error_mean).round(3).reset_index()


SUITE = Suite(cases, score, totals, block="readout")
