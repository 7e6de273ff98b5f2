"""MATLAB's files: a variable for each signal, or one matrix with a column for each."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from ...golden.spec.errors import VitalvoteError
from . import units
from .csv_layout import time_unit
from .csv_rows import with_gaps
from .csv_times import Stamps, Timeline, check_span, fit_timeline
from .recording import Recording, Signal, distinct_names
from .series import Lazy
from .text_table import labels_of

MOST_NUMBERS = 100_000_000  # a file is read whole
RATES = r"fs|f_s|s_?rate|sampl\w*?_?(rate|freq\w*)|freq(uency)?|hz"
NAMES, UNITS = r"labels?|names?|titles?|channels?|(sig(nal)?|chan(nel)?)_?names?", r"units?"


def read_mat(path: Path, fs: float | None, columns: Sequence[str]) -> Recording:
    try:
        return Recording(path.stem, _signals(dict(_variables(_loaded(path))), fs, columns))
    except VitalvoteError as error:
        raise VitalvoteError(f"{path}: {error}") from error


def _loaded(path: Path) -> Mapping[str, Any]:
    try:
        with path.open("rb") as file:
            if sum(math.prod(shape) for _, shape, _ in scipy.io.whosmat(file)) <= MOST_NUMBERS:
                return scipy.io.loadmat(file, simplify_cells=True)
    except NotImplementedError:
        raise VitalvoteError("version 7.3 is not read; in MATLAB, save it with '-v7'") from None
    except Exception as error:  # scipy reports a damaged file by whatever fails first
        cause = getattr(error, "strerror", None) or "it is no MATLAB file, or is damaged"
        raise VitalvoteError(cause) from error
    raise VitalvoteError(f"it holds over {MOST_NUMBERS:,} numbers; split it")


def _variables(group: Mapping[str, Any]) -> Iterator[tuple[str, np.ndarray]]:
    """A structure's fields count as variables."""
    for name, value in group.items():
        if isinstance(value, Mapping):
            yield from _variables(value)
        elif not name.startswith("__"):
            yield name, np.asarray(value, object if isinstance(value, list) else None)


def _named(variables: Mapping[str, np.ndarray], pattern: str, kinds: str) -> list[Any]:
    found = (x for name, x in variables.items() if re.fullmatch(pattern, name, re.IGNORECASE))
    return next((x.ravel().tolist() for x in found if x.dtype.kind in kinds and x.size), [])


def _columns(variables: Mapping[str, np.ndarray], given: Sequence[str]) -> list[tuple[str, Any]]:
    """Those as long as the longest, by their headings."""
    numeric = {
        name: x for name, x in variables.items() if x.dtype.kind in "fiu" and x.ndim in (1, 2)
    }
    if not numeric:
        raise VitalvoteError("it has no vector or matrix of numbers")
    length, found = max(max(x.shape) for x in numeric.values()), list[tuple[str, Any]]()
    stated = [str(name).strip() for name in _named(variables, NAMES, "UO")]
    for name, x in numeric.items():
        if max(x.shape) == length:
            rows = np.atleast_2d(x if x.shape[-1] == length else x.T)
            numbered = [name] if x.ndim == 1 else [f"{name}{n + 1}" for n in range(len(rows))]
            labelled = len(stated) == len(rows) and time_unit(name) is None
            found += zip(stated if labelled else numbered, rows, strict=True)
    if given and len(given) != len(found):
        names = ", ".join(name for name, _ in found)
        raise VitalvoteError(f"--columns names {len(given)}, but it has {len(found)}: {names}")
    return [(n.strip("- "), x) for n, (_, x) in zip(given, found, strict=True)] if given else found


def _signals(
    variables: Mapping[str, np.ndarray], fs: float | None, columns: Sequence[str]
) -> tuple[Signal, ...]:
    if variables.keys() == {"val"} and not columns:
        raise VitalvoteError(
            "it is part of a WFDB record; put its .hea beside it, or give --columns"
        )
    headings, rows = zip(*_columns(variables, columns), strict=True)
    given = [str(unit).strip() for unit in _named(variables, UNITS, "UO")]
    labels = labels_of(list(headings), given if len(given) == len(rows) else [])
    stated = next(iter(_named(variables, RATES, "fiu")), None)
    if period := _named(variables, "isi", "fiu"):  # BIOPAC's
        unit = units.plain(str(next(iter(_named(variables, "isi_units", "U")), "ms")))
        stated = period[0] and 1 / (period[0] * units.SECONDS.get(unit, 1e-3))
    stated = stated if stated and 0 < stated < math.inf else None
    timeline, signals = Timeline(fs or stated or 0), []
    for (name, unit), row in zip(labels, (np.asarray(x, np.float64) for x in rows), strict=True):
        if (scale := time_unit(name, unit)) is not None:
            times = Lazy(len(row), lambda first, end, row=row: row[first:end])  # type: ignore[misc]
            timeline = fit_timeline(Stamps(times, name, scale, lambda n: n + 1), fs, stated, False)
        elif name:
            signals.append((name, unit, np.where(np.isinf(row), np.nan, row)))
    if not signals or not timeline.fs:
        raise VitalvoteError(
            "no variable gives its rate; give --fs" if signals else "it has no signal"
        )
    check_span(len(rows[0]) / timeline.fs, f"at {timeline.fs:g} Hz, it")
    names = distinct_names([name for name, *_ in signals])
    return tuple(
        Signal(name, with_gaps(values, timeline), timeline.fs, unit)
        for name, (_, unit, values) in zip(names, signals, strict=True)
    )
