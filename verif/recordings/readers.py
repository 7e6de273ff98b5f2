"""Opening a recording by its path, or making one of arrays."""

import glob
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.errors import VitalvoteError
from . import physionet, series
from .capture_file import is_capture, read_capture
from .csv_file import read_csv
from .edf_file import is_edf, read_edf
from .mat_file import read_mat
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
    columns: Sequence[str] = (),
    salvage: bool = False,
) -> Recording:
    """Read a WFDB record, an EDF, BDF or MATLAB file, a table, a capture, or named arrays.

    `fs` is for arrays, and overrules a table's times. `units` and `columns` replace the file's.
    With `salvage`, what is whole of a damaged file is read.
    """
    return _amended(_as_stored(source, fs, decimal, columns, salvage), units or {}, ignore)


@dataclass(frozen=True)
class BatchReader:
    """The options of `read_recording`, for many records. Each applies to those that it fits."""

    units: tuple[tuple[str, str], ...] = ()
    ignore: tuple[str, ...] = ()
    fs: float | None = None
    decimal: str | None = None
    columns: tuple[str, ...] = ()
    salvage: bool = False

    @classmethod
    def of(
        cls, units: Mapping[str, str] | None, ignore: Sequence[str], **more: Any
    ) -> "BatchReader":
        return cls(tuple((units or {}).items()), tuple(ignore), **more)

    def _stored(self, source: Source) -> Recording:
        own_rate = isinstance(source, Path) and (_wfdb_base(source) or is_edf(source))
        fs, columns = (None, ()) if own_rate else (self.fs, self.columns)
        return _as_stored(source, fs, self.decimal, columns, self.salvage)

    def __call__(self, source: Source) -> Recording:
        recording = self._stored(source)
        units = {name: unit for name, unit in self.units if recording.named(name)}
        return _amended(recording, units, [*filter(recording.named, self.ignore)])

    def check_names(self, sources: Iterable[Source]) -> None:
        """A name that no record has is a slip."""
        unseen = {*dict(self.units), *self.ignore}
        for source in sources:
            if not unseen:
                break
            with suppress(VitalvoteError):
                unseen -= {*filter(self._stored(source).named, unseen)}
        if unseen:
            raise VitalvoteError(f"no record has a signal {min(unseen)!r}, for --unit or --ignore")


def _as_stored(
    source: Source,
    fs: float | None = None,
    decimal: str | None = None,
    columns: Sequence[str] = (),
    salvage: bool = False,
) -> Recording:
    if fs is not None and not 0 < fs < math.inf:
        raise VitalvoteError(f"nothing is sampled at {fs:g} Hz; --fs must be above 0")
    if isinstance(source, str) and source.startswith(physionet.PREFIX):
        source = physionet.local_copy(source)
    if not isinstance(source, str | Path):
        return _of_arrays(source, fs)
    path = Path(source)
    if os.path.isdir(path):  # noqa: PTH112  It never raises.
        raise VitalvoteError(f"{path} is a folder; name one record in it")
    base = _wfdb_base(path)
    headings = columns.split(",") if isinstance(columns, str) else columns
    if not base and path.suffix.lower() == ".mat":
        return read_mat(path, fs, headings)
    if not base and not is_edf(path) and not is_capture(path):
        return read_csv(path, fs, decimal, headings, salvage)
    if fs is not None:
        raise VitalvoteError(f"--fs is for CSV files; {path} states its own sampling rate")
    if columns:
        raise VitalvoteError(f"--columns is for CSV files; {path} names its own signals")
    if base:
        return read_wfdb(base, salvage)
    return read_edf(path, salvage) if is_edf(path) else read_capture(path)


def _wfdb_base(path: Path) -> Path | None:
    """None for a file that is not of a WFDB record."""
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv", ".txt", ".edf", ".bdf", ".rec"):
        return None
    base = path.with_suffix("") if suffix in (".hea", ".dat", ".mat") else path
    if os.path.isfile(f"{base}.hea"):  # noqa: PTH113  It never raises.
        return base
    with suppress(OSError), path.open("rb") as raw:
        if base == path or suffix == ".mat" or (suffix == ".dat" and b"\0" not in raw.read(4096)):
            return None
    raise VitalvoteError(f"no such record: {base}.hea does not exist")


def _amended(recording: Recording, units: Mapping[str, str], ignore: Sequence[str]) -> Recording:
    ignored = {recording.find(name).name for name in ignore}
    given = {recording.find(name).name: unit for name, unit in units.items()}
    signals = [replace(s, foreign=True) for s in recording.signals if s.name not in ignored]
    if not signals:
        raise VitalvoteError(f"--ignore leaves {recording.name} with no signal")
    for at, signal in enumerate(signals):
        if signal.name in given or calibration(signal.unit):
            signals[at] = in_unit(signal, given.get(signal.name, signal.unit))
    if sum(len(signal.values) for signal in signals) <= 4 * series.SHORT:
        signals = [s if s.kind == Kind.OTHER else replace(s, values=s.values[:]) for s in signals]
    return replace(recording, signals=tuple(signals))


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
            if file.suffix == ".hea":
                waiting += [file.parent / name for name in files_named(file)]
    return found
