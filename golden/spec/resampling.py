"""The filter that takes a converter's samples to the frame rate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .errors import VitalvoteError
from .formats import Floats, Q
from .timing import FRAME_HZ

SAMPLE_RATES = range(100, 2001)
# A sinc that cuts off at half the slower of the two rates, under a Kaiser window. It is flat to a
# third of that rate, and 60 dB down from two thirds of it, so nothing folds into the flat part.
REACH = 7  # to each side, in periods of the slower rate
KAISER_BETA = 7.0
# In such a period, so that half of the filter fits one of an iCE40's block RAMs. At rates that need
# more, a frame's time is rounded.
MOST_PHASES = 36
WEIGHT = Q(True, 1, 15)


@dataclass(frozen=True)
class Resampling:
    sample_hz: int

    def __post_init__(self) -> None:
        if type(self.sample_hz) is not int or self.sample_hz not in SAMPLE_RATES:
            raise VitalvoteError(
                f"the sample rate must be a whole number of Hz from {SAMPLE_RATES[0]} to "
                f"{SAMPLE_RATES[-1]}, not {self.sample_hz!r}"
            )

    @property
    def stretch(self) -> float:
        """Samples in a period of the slower rate."""
        return max(self.sample_hz / FRAME_HZ, 1.0)

    @property
    def delay(self) -> int:
        """In samples. The filter has twice as many taps."""
        return math.ceil(REACH * self.stretch)

    @property
    def phases(self) -> int:
        """The places between two samples at which a frame can lie."""
        exact = FRAME_HZ // math.gcd(FRAME_HZ, self.sample_hz)
        return min(exact, MOST_PHASES * FRAME_HZ // max(self.sample_hz, FRAME_HZ))

    def weights(self, offsets: ArrayLike) -> Floats:
        """Of the samples that lie so many sample periods from a frame."""
        at = np.asarray(offsets, dtype=np.float64) / self.stretch
        inside = np.maximum(1 - (at / REACH) ** 2, 0)
        window = np.i0(KAISER_BETA * np.sqrt(inside)) / np.i0(KAISER_BETA) * (inside > 0)
        return np.sinc(at) * window / self.stretch
