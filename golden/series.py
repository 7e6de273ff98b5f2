"""Helpers for signals that are arrays with one row a frame."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .spec.formats import Flags, Ints
from .spec.timing import TICK_FRAMES


def delayed(x: NDArray, rows: int) -> NDArray:
    """`x` as it was `rows` ago; zero before the start."""
    return np.concatenate([np.zeros(rows, x.dtype), x])[: len(x)]


def held(at: ArrayLike, values: ArrayLike, length: int) -> NDArray:
    """A register that starts at zero and takes each of `values` in its row of `at`."""
    taken = np.asarray(values)
    rows = np.diff(np.concatenate([[0], np.asarray(at), [length]])).astype(np.int64)
    return np.repeat(np.concatenate([np.zeros(1, taken.dtype), taken]), rows)


def run_lengths(flags: Flags) -> Ints:
    """For each row, how many rows in a row have been true, itself included."""
    row = np.arange(1, len(flags) + 1)
    return row - np.maximum.accumulate(np.where(flags, 0, row))


def tick_flags(length: int) -> Flags:
    return np.arange(1, length + 1) % TICK_FRAMES == 0


def at_ticks(x: NDArray) -> NDArray:
    """`x` on the last frame of each tick."""
    return x[TICK_FRAMES - 1 :: TICK_FRAMES]


def tick_rows(*columns: NDArray) -> Iterator[tuple[Any, ...]]:
    """The values of some columns on the last frame of each tick."""
    return zip(*(at_ticks(column).tolist() for column in columns), strict=True)


def each_tick(frames: ArrayLike, marked: ArrayLike, length: int) -> Ints:
    """How many of the events in `frames` are marked, in each whole tick of `length` frames."""
    ticks = np.asarray(frames, np.int64)[np.asarray(marked, bool)] // TICK_FRAMES
    return np.bincount(ticks, minlength=length // TICK_FRAMES)[: length // TICK_FRAMES]


def since_last(taken: Flags, values: NDArray) -> NDArray:
    """A register that takes `values` in the rows where `taken` is true."""
    return held(np.flatnonzero(taken), values[taken], len(taken))
