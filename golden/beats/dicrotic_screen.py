"""Tells a pulse's second wave from a weak pulse, by its height and its place in the cycle."""

import math
from typing import NamedTuple

import numpy as np

from ..spec import beats
from ..spec import pulses as spec


class Shortfall(NamedTuple):
    """How far a wave is under the last main wave."""

    lesser: bool
    faint: bool
    tiny: bool


class Cycle:
    """The time from one main wave to the next."""

    def __init__(self) -> None:
        self.start, self.span = -2 * beats.LOST_FRAMES, spec.FIRST_SPAN
        self.lone = False  # the last pulse was the first after a silence
        self.guessed, self.young = True, False  # the span is not measured; the last one was not

    def minor(self, frame: int, under: Shortfall) -> bool:
        """If it is a pulse at all, it begins no cycle."""
        return under.lesser and frame - self.start < spec.DICROTIC_FRAMES

    def dicrotic(self, frame: int, under: Shortfall) -> bool:
        since = frame - self.start
        early = since < self.span >> 1
        if self.minor(frame, under) and (under.faint or (early and since < spec.STRONG_FRAMES)):
            return True
        return under.tiny and not early and since < self.span and self.span >= spec.SLOW_SPAN

    def pulse(self, frame: int, under: Shortfall, taller: bool) -> bool:
        """Take a wave for a pulse. True if that shows the last ones to have been miscounted.

        Either a second wave came first, or the first of some weak pulses was taken for one.
        """
        since = frame - self.start
        lost = since > beats.LOST_FRAMES
        mistaken, self.lone = self.lone and taller and not lost, lost
        if self.minor(frame, under):
            mistaken, self.young = self.young, False
        else:
            self.start, self.young, self.guessed = frame, self.guessed, lost or mistaken
            self.span = spec.FIRST_SPAN if self.guessed else since - (since >> spec.SPAN_SHIFT)
        return mistaken


class DicroticScreen:
    """Ask `hides` about each peak in turn, and call `learn` if it was taken for a pulse at once."""

    def __init__(self, length: int) -> None:
        self.cycle, self.main = Cycle(), 0
        self.settled = 0  # pulses for which the beat picker's levels have followed main waves
        self.faded, self.mistaken = np.zeros((2, length), dtype=bool)

    def hides(self, frame: int, height: float) -> bool:
        under = self._shortfall(height)
        self.faded[frame] = under.tiny and height >= beats.PULSE_THRESHOLDS.start_floor
        trusted = self.settled == spec.SETTLED_PULSES and self.cycle.span < spec.SLOW_SPAN
        dicrotic = self.cycle.dicrotic(frame, under)
        if dicrotic and self.main - _code(height) < spec.HARMLESS:
            self.settled = 0
        return dicrotic and not trusted

    def learn(self, frame: int, height: float) -> None:
        rise, under = _code(height) - self.main, self._shortfall(height)
        upset = self.cycle.dicrotic(frame, under) or rise >= spec.FAINT
        self.mistaken[frame] = self.cycle.pulse(frame, under, rise >= spec.LESSER)
        self.settled = 0 if upset or self.cycle.lone else min(self.settled + 1, spec.SETTLED_PULSES)
        if self.cycle.start == frame:
            self.main = _code(height)

    def _shortfall(self, height: float) -> Shortfall:
        drop = self.main - _code(height)
        return Shortfall(drop >= spec.LESSER, drop >= spec.FAINT, drop >= spec.TINY)


def _code(height: float) -> int:
    return math.floor(height * 2**spec.HEIGHT_FRAC)
