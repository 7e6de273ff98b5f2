"""Fixed-point formats."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np
from fxpmath import Fxp
from numpy.typing import ArrayLike, NDArray

from .errors import VitalvoteError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Q:
    """A format: `whole` bits before the point, a sign bit among them, and `frac` after it."""

    signed: bool
    whole: int
    frac: int = 0

    def __str__(self) -> str:
        return f"{'' if self.signed else 'U'}Q{self.whole}.{self.frac}"

    @property
    def bits(self) -> int:
        return self.whole + self.frac

    @property
    def lsb(self) -> float:
        return 2.0**-self.frac

    @property
    def lowest(self) -> int:
        return -(1 << self.bits - 1) if self.signed else 0

    @property
    def highest(self) -> int:
        return self.lowest + (1 << self.bits) - 1

    def codes(self, values: ArrayLike) -> Ints:
        """The nearest codes, saturating."""
        # Fxp saturates element by element in Python, so the clipping is done first.
        inside = np.clip(values, self.lowest * self.lsb, self.highest * self.lsb)
        fixed = Fxp(inside, self.signed, self.bits, self.frac, rounding="around", overflow="wrap")
        return np.asarray(fixed.val, dtype=np.int64)

    @cache  # noqa: B019  Formats are few and live as long as the process.
    def code(self, value: float) -> int:
        return int(self.codes(value))

    def values(self, codes: ArrayLike) -> Floats:
        return np.asarray(codes, dtype=np.float64) * self.lsb


OCTAVE = 16  # the steps in a factor of two, where a logarithm is a whole number
SAMPLE = Q(True, 24)  # ECG in µV, PPG in counts
WAVE = Q(True, 16)  # a detector's smoothed slope, from which beat shapes are taken
LIMIT = Q(False, 9)  # alarm limits and the tolerance, in bpm
LEVEL = Q(False, 5, 8)  # a detector's running levels, in octaves

WORD_LENGTH_RANGES = {
    "filter_frac": range(6),
    "height_frac": range(2, LEVEL.frac + 1),
    "rate_frac": range(7),
    "r_frac": range(4, 15),
    "correlator_frac": range(7),
    "weight_frac": range(2, 6),
    "activation_frac": range(4, 10),
}


@dataclass(frozen=True)
class WordLengths:
    """Fraction bits at the places where the hardware drops any."""

    filter_frac: int = 3
    height_frac: int = 6
    rate_frac: int = 4
    r_frac: int = 10
    correlator_frac: int = 6
    weight_frac: int = 5
    activation_frac: int = 9

    def __post_init__(self) -> None:
        for field in fields(self):
            bits, allowed = getattr(self, field.name), WORD_LENGTH_RANGES[field.name]
            if type(bits) is not int or bits not in allowed:
                raise VitalvoteError(
                    f"{field.name} must be a whole number from {allowed[0]} to {allowed[-1]}, "
                    f"not {bits!r}"
                )

    @property
    def height(self) -> Q:
        return Q(False, LEVEL.whole, self.height_frac)

    @property
    def rate(self) -> Q:
        return Q(False, LIMIT.whole, self.rate_frac)

    @property
    def r(self) -> Q:
        return Q(True, 2, self.r_frac)

    @property
    def r_threshold(self) -> Q:
        return Q(False, 0, self.r_frac)

    @property
    def correlated(self) -> Q:
        """A rate as the correlator keeps it."""
        return Q(False, LIMIT.whole, min(self.correlator_frac, self.rate_frac))

    @property
    def weight(self) -> Q:
        return Q(True, 1, self.weight_frac)

    @property
    def activation(self) -> Q:
        return Q(True, 7, self.activation_frac)


DEFAULT_WORDS = WordLengths()
