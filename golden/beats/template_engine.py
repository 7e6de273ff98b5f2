"""Beat shapes, compared with learned templates."""

import math
from typing import NamedTuple

import numpy as np

from ..spec import monitor as spec
from ..spec.formats import Floats

UNLIKE = spec.UNLIKENESS.highest * spec.UNLIKENESS.lsb


class Likeness(NamedTuple):
    unlikeness: float  # −2·log2(r); UNLIKE if r is a quarter or less, or the template is empty
    size: float  # log2 of the beat's energy
    width: float  # and of that over the energy of its differences


class TemplateEngine:
    """One template. `frame` is the present one, and the beat was reported `late` frames ago."""

    def __init__(self, wave: Floats, window: spec.Window) -> None:
        self.wave = np.concatenate([np.zeros(spec.HISTORY_FRAMES), wave])
        self.template = np.zeros(spec.POINTS)
        # How far back each point lies, for each alignment. Both run from the newest.
        steps = np.add.outer(np.arange(window.shifts), np.arange(spec.POINTS))
        self.back = window.lag + window.stride * steps
        self.aligned = np.zeros(spec.POINTS)

    def compare(self, frame: int, late: int) -> Likeness:
        shapes = self._shapes(frame, late)
        products = shapes @ self.template
        self.aligned, product = shapes[products.argmax()], products.max()
        energy, size = _log_energy(self.template), _log_energy(self.aligned)
        unlikeness = energy + size - 2 * math.log2(product) if product >= 1 else UNLIKE
        # A wider wave has less of its energy in its differences.
        width = size - _log_energy(self.aligned[1:] - self.aligned[:-1])
        return Likeness(min(max(unlikeness, 0), UNLIKE), size, within_ratio(width))

    def learn(self) -> None:
        """Move the template towards the beat as it was last aligned."""
        self.template += (self.aligned - self.template) / 2**spec.TEMPLATE_SHIFT

    def replace(self, frame: int, late: int) -> None:
        self.template = self._shapes(frame, late)[len(self.back) // 2]

    def _shapes(self, frame: int, late: int) -> Floats:
        return self.wave[spec.HISTORY_FRAMES + frame - late - self.back]


def within_ratio(octaves: float) -> float:
    return min(
        max(octaves, spec.RATIO.lowest * spec.RATIO.lsb), spec.RATIO.highest * spec.RATIO.lsb
    )


def _log_energy(x: Floats) -> float:
    return math.log2(max(float(x @ x), 1))
