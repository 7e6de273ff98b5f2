"""Pearson's r over a sliding window."""

import math
from collections import deque
from typing import NamedTuple

from ..spec import voting as spec


class Correlation(NamedTuple):
    r: float = 0.0  # zero unless defined
    defined: bool = False  # the window is full, and neither input is constant
    above: bool = False  # r > threshold
    varied: bool = False  # both inputs vary enough for r to mean something


class Correlator:
    def __init__(self) -> None:
        self.pairs: deque[tuple[float, float]] = deque(maxlen=spec.WINDOW)

    def step(self, x: float, y: float, valid: bool, threshold: float) -> Correlation:
        """Take one pair. An invalid one empties the window."""
        if valid:
            self.pairs.append((x, y))
        else:
            self.pairs.clear()
        if len(self.pairs) < spec.WINDOW:
            return Correlation()
        xs, ys = zip(*self.pairs, strict=True)
        if min(xs) == max(xs) or min(ys) == max(ys):
            return Correlation()
        dx, dy = _deviations(xs), _deviations(ys)
        var_x, var_y = _mean_product(dx, dx), _mean_product(dy, dy)
        r = _mean_product(dx, dy) / math.sqrt(var_x * var_y)
        return Correlation(r, True, r > threshold, min(var_x, var_y) > spec.VARIATION_BPM**2)


def _deviations(values: tuple[float, ...]) -> list[float]:
    mean = sum(values) / len(values)
    return [value - mean for value in values]


def _mean_product(p: list[float], q: list[float]) -> float:
    return sum(map(float.__mul__, p, q)) / len(p)
