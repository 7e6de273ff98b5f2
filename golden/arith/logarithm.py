"""The base-2 logarithm, taken as zero below one."""

import numpy as np

from ..spec.formats import Floats


def logarithm(x: Floats) -> Floats:
    return np.log2(np.maximum(x, 1))
