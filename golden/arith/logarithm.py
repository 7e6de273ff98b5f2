"""The base-2 logarithm, taken as zero below one."""

import numpy as np
from numpy.typing import ArrayLike

from ..spec.formats import OCTAVE, Floats, Ints


def logarithm(x: Floats) -> Floats:
    return np.log2(np.maximum(x, 1))


def rough_log(x: ArrayLike) -> Ints:
    """In sixteenths of an octave, rounded down, and on a straight line between powers of two."""
    mantissa, exponent = np.frexp(np.maximum(x, 1))
    return OCTAVE * (exponent - 2) + (2 * OCTAVE * mantissa).astype(np.int64)
