"""The sum of the last `length` samples."""

import numpy as np

from ..spec.formats import Floats


def moving_sum(x: Floats, length: int) -> Floats:
    return np.convolve(x, np.ones(length))[: len(x)] if len(x) else x
