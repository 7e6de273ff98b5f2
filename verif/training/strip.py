"""A stretch of one ECG lead with its truth, whether it was recorded or made."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cache
from typing import TypeVar

import numpy as np
import scipy
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.timing import FRAME_HZ, frames

T = TypeVar("T")


class Kind(IntEnum):
    NORMAL = 0  # conducted from the atria, however early or wide
    VENTRICULAR = 1
    PACED = 2
    UNKNOWN = 3
    WAVE = 4  # a cycle of a ventricular rhythm, with no one point that is its QRS


class Known:
    """What is known of a frame, as bits. Where the beats' kinds are known, VT follows from them."""

    COUNTED = 1  # every beat is labelled
    NO_VT = 2
    NO_VF = 4
    VT = 8
    VF = 16
    VT_NEAR = 32  # there is VT or VF somewhere in this span
    READABLE = 64
    UNREADABLE = 128
    PLAIN = COUNTED | NO_VF | READABLE


def _none() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Strip:
    uv: NDArray[np.floating]  # at the frame rate
    known: NDArray[np.integer]  # bytes
    beats: Ints = field(default_factory=_none)  # their frames, rising
    kinds: Ints = field(default_factory=_none)

    def __len__(self) -> int:
        return len(self.uv)

    def cut(self, start: int, end: int) -> "Strip":
        own = slice(*np.searchsorted(self.beats, [start, end]))
        return Strip(
            self.uv[start:end], self.known[start:end], self.beats[own] - start, self.kinds[own]
        )

    def then(self, other: "Strip") -> "Strip":
        """The two end to end, with no step between them."""
        return Strip(
            np.concatenate([self.uv, other.uv - other.uv[0] + self.uv[-1]]),
            np.concatenate([self.known, other.known]),
            np.concatenate([self.beats, other.beats + len(self)]),
            np.concatenate([self.kinds, other.kinds]),
        )

    def played(self, speed: float, length: int) -> "Strip":
        """So many frames of it at another speed. One that is too short goes round again."""
        strip, needed = self, int(length * speed) + 2
        if len(strip) < needed and len(self.beats) > 2:
            strip = self.cut(max(self.beats[0] - frames(0.1), 0), self.beats[-1] - frames(0.1))
        while len(strip) < needed:
            strip = strip.then(strip)
        strip, at = strip.cut(0, needed), np.arange(length) * speed
        beats = np.round(strip.beats / speed).astype(np.int64)
        uv, inside = np.interp(at, np.arange(needed), strip.uv), beats < length
        return Strip(uv, strip.known[at.astype(int)], beats[inside], strip.kinds[inside])

    def with_uv(self, uv: Floats) -> "Strip":
        return replace(self, uv=uv)


@cache
def butterworth(order: int, hz: float | tuple[float, float], kind: str) -> tuple[Floats, Floats]:
    return scipy.signal.butter(order, hz, kind, fs=FRAME_HZ)


def band(uv: NDArray[np.floating], low_hz: float = 3, high_hz: float = 25) -> Floats:
    """By default the band of a QRS. It has no delay."""
    return scipy.signal.filtfilt(*butterworth(2, (low_hz, high_hz), "bandpass"), uv, padlen=0)


def windows(uv: NDArray, at: Ints, before: int, after: int) -> NDArray:
    """A row for each of `at`."""
    return uv[np.clip(at[:, None] + np.arange(-before, after), 0, len(uv) - 1)]


def pick(random: Generator, odds: ArrayLike) -> int:
    """An index, by odds that need not add up to one."""
    edges = np.cumsum(odds)
    return int(np.searchsorted(edges, random.random() * edges[-1], "right"))


def one_of(random: Generator, things: Sequence[T]) -> T:
    return things[int(random.integers(len(things)))]


def spread(random: Generator, low: float, high: float) -> float:
    """Uniform in its logarithm."""
    return float(low * (high / low) ** random.random())


def wander(random: Generator, length: int, seconds: float) -> Floats:
    """Between -1 and 1, with a new value about this often."""
    points = random.uniform(-1, 1, int(length / frames(seconds)) + 2)
    return np.interp(np.arange(length) / frames(seconds), np.arange(len(points)), points)
