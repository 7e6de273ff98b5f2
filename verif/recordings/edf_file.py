"""EDF and BDF files, with or without the plus. Their samples stay on disk until they are wanted."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ...golden.spec.text import decoded
from .recording import Recording, Signal, check_length, distinct_names, notice, tidy_name
from .series import buffered
from .start import start_at

PIECE_BYTES = 1 << 22


def read_edf(path: Path, salvage: bool = False) -> Recording:
    """The time between the data records of a discontinuous file is missing samples."""
    with _reading(path):
        file = _File(path, salvage)
        first = file.decode(0, 1)
        signals = first.signals
    if not signals:
        raise VitalvoteError(f"{path} holds no signals")
    names = distinct_names([tidy_name(s.label) or f"signal {i}" for i, s in enumerate(signals, 1)])
    found = []
    for at, (name, signal) in enumerate(zip(names, signals, strict=True)):
        size, fs = signal.samples_per_data_record, signal.sampling_frequency
        length = round(file.onsets[-1] * fs) + size
        values = buffered(length, partial(file.read, at, size, fs))
        found.append(Signal(name, values, fs, _unit(signal)))
    return Recording(path.stem, tuple(found), _start(first))


def _start(edf: Any) -> datetime | None:
    """An anonymous file has no date, and a careless one no time."""
    day = None
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        day = edf.startdate
    with suppress(ValueError, LookupError):
        return start_at(day, edf.starttime)
    return None


def is_edf(path: Path) -> bool:
    if path.suffix.lower() in (".edf", ".bdf", ".rec"):
        return True
    with suppress(OSError), path.open("rb") as raw:
        start = raw.read(256)
        return start[:8] in (b"0       ", b"\xffBIOSEMI") and b"\n" not in start
    return False


def _unit(signal: Any) -> str:
    """A signal whose ranges give no gain is in counts."""
    with suppress(ValueError):
        if signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max:
            return decoded(signal.physical_dimension.encode("latin-1").rstrip(b"\0 "))
    return "counts"


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # a signal without a gain stays as counts
            yield
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except VitalvoteError:
        raise
    except Exception as error:  # edfio reports a damaged file by whatever fails first
        raise VitalvoteError(
            f"{path} is not an EDF or BDF file, or its header is damaged"
        ) from error


def _miscount(held: int, rest: int, stated: int) -> str:
    """A recorder writes -1 for the count until it closes the file."""
    if held < stated:
        return f"is truncated: it ends after {held} of its {stated} data records"
    if stated < 0 and rest:
        return f"was not closed, and is truncated after {held} data records"
    return f"holds {held} data records, but its header says {stated}" if held > stated >= 0 else ""


class _File:
    """edfio holds a whole file in memory, so it is handed a few data records at a time."""

    def __init__(self, path: Path, salvage: bool) -> None:
        self.path = path
        with path.open("rb") as raw:
            start = raw.read(256)
            count = int(start[252:256])
            header = bytearray(start + raw.read(256 * count))
        # A record's duration and the signals' ranges may have decimal commas.
        for field in (slice(244, 252), slice(256 + 104 * count, 256 + 136 * count)):
            header[field] = header[field].replace(b",", b".")
        self.header, self.bdf = bytes(header), start.startswith(b"\xff")
        fields = self.header[256 + 216 * count : 256 + 224 * count]
        sizes = [(2 + self.bdf) * int(fields[8 * at : 8 * at + 8]) for at in range(count)]
        self.record_bytes, stated, seconds = sum(sizes), int(start[236:244]), float(header[244:252])
        held, rest = divmod(path.stat().st_size - len(self.header), self.record_bytes)
        check_length(path, (held if salvage else stated) * seconds)
        if fault := _miscount(held, rest, stated):
            if not salvage:
                raise VitalvoteError(f"{path} {fault}; --salvage reads the whole ones")
            lost_s = max(stated - held, rest / self.record_bytes) * seconds
            notice(f"{path} {fault}; read: {held * seconds:g} s, lost: {lost_s:.3g} s")
        if held < 1 or seconds <= 0:
            raise VitalvoteError(f"{path} holds no samples")
        self.onsets: Floats = np.arange(held, dtype=np.float64) * seconds
        if start[192:197] in (b"EDF+D", b"BDF+D"):
            notes = self.header.index(b"DF Annotations", 256) // 16 - 16
            self.onsets = self._stated_onsets(held, sum(sizes[:notes]), seconds)
        check_length(path, self.onsets[-1] + seconds)

    def _stated_onsets(self, records: int, offset: int, seconds: float) -> Floats:
        onsets = np.empty(records)
        with self.path.open("rb") as raw:
            for at in range(records):
                raw.seek(len(self.header) + at * self.record_bytes + offset)
                onsets[at] = float(re.split(rb"[\x14\x15]", raw.read(40))[0])
        back = np.flatnonzero(np.diff(onsets) < 0.99 * seconds)
        if len(back):
            raise VitalvoteError(f"{self.path}: time runs backwards at data record {back[0] + 2}")
        return onsets - onsets[0]

    def decode(self, first: int, end: int) -> Any:
        with self.path.open("rb") as raw:
            raw.seek(len(self.header) + first * self.record_bytes)
            records = raw.read((end - first) * self.record_bytes)
        piece = self.header[:236] + b"%-8d" % (end - first) + self.header[244:] + records
        return (edfio.read_bdf if self.bdf else edfio.read_edf)(piece, header_encoding="latin-1")

    def read(self, signal: int, size: int, fs: float, first: int, end: int) -> Floats:
        starts = np.round(self.onsets * fs).astype(np.int64)
        low, high = np.searchsorted(starts, [first - size + 1, end]).tolist()
        values, step = np.full(end - first, np.nan), max(PIECE_BYTES // self.record_bytes, 1)
        for at in range(low, high, step):
            stop = min(at + step, high)
            with _reading(self.path):
                samples = self.decode(at, stop).signals[signal].data
            places = (starts[at:stop, None] + np.arange(size) - first).ravel()
            inside = (places >= 0) & (places < len(values))
            values[places[inside]] = samples[inside]
        return values
