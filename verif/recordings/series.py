"""Signals too long for memory. They are worked out, or read from disk, a slice at a time."""

import tempfile
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats

SHORT = 1 << 20  # samples, or 70 minutes of frames: a series up to this long is a plain array
BLOCK = 256_000  # samples that are handled at once

Reader = Callable[[int, int], Floats]  # the samples from the first to before the second


@dataclass(frozen=True)
class Lazy:
    """A slice of it is an array."""

    length: int
    read: Reader

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice) -> Floats:
        first, end, step = span.indices(self.length)
        return self.read(first, end)[::step] if first < end else np.empty(0)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Floats:
        return np.asarray(self[:], dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self[:],)


Series = Floats | Lazy


def series(length: int, read: Reader) -> Series:
    lazy = Lazy(length, read)
    return lazy[:] if length <= SHORT else lazy


def mapped(values: Series, change: Callable[[Floats], Floats]) -> Series:
    return series(len(values), lambda first, end: change(values[first:end]))


def stretch(values: Series, low: int, high: int) -> Series:
    length = max(min(high, len(values)) - low, 0)
    return series(length, lambda first, end: values[low + first : low + end])


def blocks(values: Series) -> Iterator[Floats]:
    return (values[first : first + BLOCK] for first in range(0, len(values), BLOCK))


def first_where(values: Series, wanted: Callable[[Floats], Any], count: int) -> Floats:
    """The first `count` of the samples that are wanted, or all of them."""
    found = np.empty(0)
    for block in blocks(values):
        found = np.r_[found, block[wanted(block)]]
        if len(found) >= count:
            break
    return found[:count]


def spans(values: Series, fs: float, count: int = 32, seconds: float = 2) -> list[Floats]:
    """Stretches from all over a signal, without their missing samples. Flat ones are left out."""
    size = max(round(seconds * fs), 2)
    starts = np.linspace(0, max(len(values) - size, 0), count).astype(int).tolist()
    found = (span[np.isfinite(span)] for span in (values[at : at + size] for at in starts))
    return [span for span in found if len(span) and np.ptp(span)]


def buffered(length: int, read: Reader) -> Lazy:
    """For a reader that is slow to start: small slices are cut from whole blocks."""

    @lru_cache(2)
    def block(start: int) -> Floats:
        return read(start, min(start + BLOCK, length))

    def cut(first: int, end: int) -> Floats:
        if end - first > BLOCK or end - first == length:
            return read(first, end)
        starts = range(first - first % BLOCK, end, BLOCK)
        return np.concatenate([block(at)[max(first - at, 0) : end - at] for at in starts])

    return Lazy(length, cut)


class Spool:
    """Samples in a temporary file. Those that were never written are missing, and take no room."""

    _MISSING = np.array(np.nan).view(np.uint64)  # stored as zero, which is what a hole reads as

    def __init__(self) -> None:
        self.length = 0
        try:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115  It lives as long as the spool.
        except OSError as error:
            raise _no_room(error) from error
        weakref.finalize(self, self._file.close)

    def write(self, values: Floats, at: int | None = None) -> None:
        at = self.length if at is None else at
        try:
            self._file.seek(8 * at)
            self._file.write((values.view(np.uint64) ^ self._MISSING).data)
            self._file.flush()
        except OSError as error:
            raise _no_room(error) from error
        self.length = max(self.length, at + len(values))

    def read(self, first: int, end: int) -> Floats:
        self._file.seek(8 * first)
        stored = np.frombuffer(self._file.read(8 * (end - first)), np.uint64)
        return (stored ^ self._MISSING).view(np.float64)

    def values(self) -> Lazy:
        return Lazy(self.length, self.read)


def _no_room(error: OSError) -> VitalvoteError:
    return VitalvoteError(f"cannot write a temporary file: {error.strerror}; set TMPDIR")
