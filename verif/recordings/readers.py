"""Opening a recording by its path, or making one of arrays."""

import glob
import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.errors import VitalvoteError
from . import physionet, series
from .csv_file import read_csv
from .edf_file import read_edf
from .recording import Kind, Recording, Signal, check_length, distinct_names
from .scale import in_unit
from .text_table import name_and_unit
from .units import calibration
from .wfdb_record import files_named, read_wfdb

Source = str | Path | Mapping[str, ArrayLike]


def read_recording(
    source: Source,
    fs: float | None = None,
    *,
    units: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    decimal: str | None = None,
) -> Recording:
    """Read a WFDB record, an EDF, BDF or CSV file, or arrays under the headings of a CSV.

    `fs` is for arrays, and for a CSV whose times do not settle it. `units` replace the file's.
    """
    if fs is not None and not 0 < fs < math.inf:
        raise VitalvoteError(f"nothing is sampled at {fs:g} Hz; --fs must be above 0")
    if isinstance(source, str) and source.startswith(physionet.PREFIX):
        source = physionet.local_copy(source)
    if isinstance(source, str | Path):
        recording = _of_file(Path(source), fs, decimal)
    else:
        recording = _of_arrays(source, fs)
    ignored = {recording.find(name).name for name in ignore}
    given = {recording.find(name).name: unit for name, unit in (units or {}).items()}
    signals = [replace(s, foreign=True) for s in recording.signals if s.name not in ignored]
    if not signals:
        raise VitalvoteError(f"--ignore leaves {recording.name} with no signal")
    for at, signal in enumerate(signals):
        if signal.name in given or calibration(signal.unit):
            signals[at] = in_unit(signal, given.get(signal.name, signal.unit))
    if sum(len(signal.values) for signal in signals) <= 4 * series.SHORT:
        signals = [s if s.kind == Kind.OTHER else replace(s, values=s.values[:]) for s in signals]
    return replace(recording, signals=tuple(signals))


def _of_file(path: Path, fs: float | None, decimal: str | None) -> Recording:
    if os.path.isdir(path):  # noqa: PTH112  It never raises.
        raise VitalvoteError(f"{path} is a folder; name one record in it")
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv", ".txt"):
        return read_csv(path, fs, decimal)
    base = path.with_suffix("") if suffix in (".hea", ".dat", ".mat") else path
    is_edf = suffix in (".edf", ".bdf", ".rec")
    if not is_edf and not os.path.isfile(f"{base}.hea"):  # noqa: PTH113
        if base == path and os.path.exists(path):  # noqa: PTH110
            raise VitalvoteError(f"{path} is no .csv, .edf or .bdf file, nor a WFDB header (.hea)")
        raise VitalvoteError(f"no such record: {base}.hea does not exist")
    if fs is not None:
        raise VitalvoteError(f"--fs is for CSV files; {path} states its own sampling rate")
    return read_edf(path) if is_edf else read_wfdb(base)


def _of_arrays(arrays: Mapping[str, ArrayLike], fs: float | None) -> Recording:
    if not hasattr(arrays, "items"):
        raise VitalvoteError('give the arrays by their names, as in {"II": ecg, "PLETH": ppg}')
    if fs is None:
        raise VitalvoteError("arrays need their sampling rate, as fs")
    labels = [name_and_unit(str(heading)) for heading in arrays]
    names, signals = distinct_names([name for name, _ in labels]), []
    for name, (_, unit), (_, given) in zip(names, labels, arrays.items(), strict=True):
        try:
            values = np.ma.filled(np.ma.asarray(given, np.float64), np.nan)
        except (TypeError, ValueError):
            raise VitalvoteError(f"{name} is not an array of numbers") from None
        if values.ndim != 1 or not len(values):
            raise VitalvoteError(f"{name} must be one row of samples, not of shape {values.shape}")
        check_length(name, len(values) / fs)
        signals.append(Signal(name, values, fs, unit))
    if len({len(signal.values) for signal in signals}) != 1:
        raise VitalvoteError("give one or more arrays, all of one length; NaN is a missing sample")
    return Recording("arrays", tuple(signals))


def files_of(path: Path) -> set[Path]:
    """Every file that reading `path` may open: its namesakes, and what their headers name."""
    if path.is_dir():
        return {file for file in path.rglob("*") if file.is_file()}
    found: set[Path] = set()
    stem = glob.escape(path.name.removesuffix(".hea"))
    waiting = [path, *path.parent.glob(f"{stem}.*"), *path.parent.glob(f"{stem}n.*")]
    while waiting:
        file = waiting.pop()
        if file not in found and os.path.isfile(file):  # noqa: PTH113  It never raises.
            found.add(file)
            with suppress(OSError):
                text = file.read_text("latin-1") if file.suffix == ".hea" else ""
                waiting += [file.parent / name for name in files_named(text)]
    return found
