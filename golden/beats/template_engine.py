"""Beat shapes, compared with learned templates."""

import math
from typing import NamedTuple

import numpy as np

from ..spec import monitor as spec
from ..spec.formats import Floats

UNLIKE = spec.UNLIKENESS.highest * spec.UNLIKENESS.lsb
WIDEST = spec.WIDENING.highest * spec.WIDENING.lsb


class Likeness(NamedTuple):
    unlikeness: float  # −2·log2(r); UNLIKE if r is a quarter or less, or the template is empty
    widening: float
    size: float  # log2 of the beat's energy
    growth: float  # and of that over the template's
    width: float  # and of that over the energy of its differences


class TemplateEngine:
    """Some templates. `frame` is the present one, and the beat was reported `late` frames ago."""

    def __init__(self, wave: Floats, window: spec.Window, banks: int = 2) -> None:
        self.wave = np.concatenate([np.zeros(spec.HISTORY_FRAMES), wave])
        self.templates = np.zeros((banks, spec.POINTS))
        # How far back each point lies, for each alignment. Both run from the newest.
        steps = np.add.outer(np.arange(window.shifts), np.arange(spec.POINTS))
        self.back = window.lag + window.stride * steps
        self.aligned = np.zeros(spec.POINTS)

    def compare(self, frame: int, late: int, bank: int) -> Likeness:
        shapes, template = self._shapes(frame, late), self.templates[bank]
        products = shapes @ template
        self.aligned, product = shapes[products.argmax()], products.max()
        energy, own_energy = _log_energy(template), _log_energy(self.aligned)
        unlikeness = energy + own_energy - 2 * math.log2(product) if product >= 1 else UNLIKE
        # A wider wave has less of its energy in its differences.
        sharp, own_sharp = (_log_energy(x[1:] - x[:-1]) for x in (template, self.aligned))
        width = own_energy - own_sharp
        return Likeness(
            min(max(unlikeness, 0), UNLIKE),
            min(max(width - (energy - sharp), -2), WIDEST),
            own_energy,
            within_ratio(own_energy - energy),
            within_ratio(width),
        )

    def learn(self, bank: int) -> None:
        """Move a template towards the beat as it was last aligned."""
        self.templates[bank] += (self.aligned - self.templates[bank]) / 2**spec.TEMPLATE_SHIFT

    def centre(self, frame: int, late: int) -> None:
        """Take the beat as its detector timed it, in place of the last alignment."""
        self.aligned = self._shapes(frame, late)[len(self.back) // 2]

    def replace(self, frame: int, late: int, bank: int) -> None:
        self.templates[bank] = self._shapes(frame, late)[len(self.back) // 2]

    def _shapes(self, frame: int, late: int) -> Floats:
        return self.wave[spec.HISTORY_FRAMES + frame - late - self.back]


def within_ratio(octaves: float) -> float:
    return min(
        max(octaves, spec.RATIO.lowest * spec.RATIO.lsb), spec.RATIO.highest * spec.RATIO.lsb
    )


def _log_energy(x: Floats) -> float:
    return math.log2(max(float(x @ x), 1))
