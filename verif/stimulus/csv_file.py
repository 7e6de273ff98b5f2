"""CSV recordings: a header of signal names, then a row a sample."""

import csv
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats, Ints
from .recording import Recording, Signal, distinct_names
from .text_table import SEPARATORS, encoding_of, name_and_unit

TIME_COLUMN = "time_s"
LONGEST_S = 7 * 24 * 3600


def read_csv(path: Path, fs: float | None) -> Recording:
    try:
        headings, table = _read_table(path)
        labels = [name_and_unit(heading) for heading in headings]
        names = distinct_names([name for name, _ in labels])
        columns = {name: _numbers(table[i], name) for i, name in enumerate(names) if name}
        units = {name: unit for name, (_, unit) in zip(names, labels, strict=True)}
        time_name = next((name for name in columns if name.lower() == TIME_COLUMN), None)
        if time_name:
            slots, fs = _slots(columns.pop(time_name), fs)
        elif fs is None:
            raise VitalvoteError(f"there is no {TIME_COLUMN} column; add one, or give --fs")
        else:
            slots = np.arange(len(table))
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except (VitalvoteError, ValueError, csv.Error, pd.errors.ParserWarning) as error:
        raise VitalvoteError(f"{path}: {' '.join(str(error).split())}") from error

    signals = []
    for name, numbers in columns.items():
        values = np.full(slots[-1] + 1, np.nan)
        values[slots] = numbers
        signals.append(Signal(name, values, fs, units[name]))
    return Recording(path.stem, tuple(signals))


def _read_table(path: Path) -> tuple[list[str], pd.DataFrame]:
    encoding = encoding_of(path)
    with path.open(encoding=encoding, newline="") as text:
        header = text.readline()
    if not header.strip():
        raise VitalvoteError("the first line must name the columns")
    separator = max(SEPARATORS, key=header.count)
    headings = next(csv.reader([header], delimiter=separator, skipinitialspace=True))
    # A blank line is a missing sample, so it is kept. A row with too many cells only warns.
    with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
        table = pd.read_csv(
            path,
            sep=separator,
            encoding=encoding,
            skiprows=1,
            names=range(len(headings)),
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    if table.isna().all(axis=None):
        raise VitalvoteError("there are no samples under the header")
    if any(heading.strip().lower() == TIME_COLUMN for heading in headings):
        table = table.loc[: table.last_valid_index()]
    return headings, table


def _numbers(cells: pd.Series, name: str) -> Floats:
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=np.float64)
    wrong = np.flatnonzero(cells.notna().to_numpy() & ~np.isfinite(numbers))
    if len(wrong):
        cell = str(cells.iloc[wrong[0]])
        raise VitalvoteError(f"line {wrong[0] + 2}: {cell!r} under {name} is not a number")
    return numbers


def _slots(times: Floats, fs: float | None) -> tuple[Ints, float]:
    """Each row's sample number, and the rate. A jump in time leaves samples missing."""
    if np.isnan(times).any():
        raise VitalvoteError(f"line {np.isnan(times).argmax() + 2}: {TIME_COLUMN} is empty")
    steps = np.diff(times)
    if not len(steps):
        raise VitalvoteError("one row is too few to tell the sampling rate")
    if (steps <= 0).any():
        raise VitalvoteError(f"line {(steps <= 0).argmax() + 3}: {TIME_COLUMN} does not increase")
    if times[-1] - times[0] > LONGEST_S:
        raise VitalvoteError(f"{TIME_COLUMN} spans more than a week; is it in seconds?")
    # Rounded times make single steps uneven, so the period is the mean of the ordinary ones.
    period = steps[steps < 1.75 * np.median(steps)].mean()
    if fs is not None and abs(fs * period - 1) > 0.01:
        raise VitalvoteError(f"--fs is {fs:g}, but {TIME_COLUMN} steps at {1 / period:.6g} Hz")
    counts = np.where(steps < 1.75 * period, 1, np.round(steps / period)).astype(np.int64)
    slots = np.concatenate([[0], np.cumsum(counts)])
    measured = slots[-1] / (times[-1] - times[0])
    whole = abs(round(measured) / measured - 1) * slots[-1] < 0.5  # to within half a sample
    return slots, round(measured) if whole else measured
