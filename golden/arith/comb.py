"""y[n] = x[n] - x[n - length]."""

from ..series import delayed
from ..spec.formats import Floats


def comb(x: Floats, length: int) -> Floats:
    return x - delayed(x, length)
