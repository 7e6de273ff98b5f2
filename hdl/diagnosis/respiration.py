"""Breaths a minute, from the impedance wave."""

from typing import Annotated

from ...golden.spec import vitals as spec
from ...golden.spec.formats import SAMPLE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Sample
from ..signals import Bit, Wire
from .ports import Measure

NO_BEAT = -1


@calculated("respiration")
class Respiration(State):
    """One frame. `beat` marks a QRS. Breaths are sought in the sum of each 25 frames."""

    def __init__(self) -> None:
        self.frame = self.held = self.total = self.heard = 0
        self.running, self.quarter, self.breaths = False, NO_BEAT, _Breaths()

    def step(self, sample: Sample, beat: Bit, apnoea_s: Annotated[Wire, 6], rate: Measure) -> None:
        if sample.valid and sample.value != SAMPLE.lowest and sample.value != SAMPLE.highest:
            self.held = sample.value
            self.heard += 1
        self.total += self.held
        if beat:
            self.quarter = 4 * self.frame // spec.BREATH_STRIDE
        self.frame += 1
        if self.frame != spec.BREATH_STRIDE:
            return
        if self.running and self.heard:
            self.breaths.step(self.total, self.quarter, apnoea_s, rate)
        else:
            self.breaths.restart(self.total)
            rate.reading.next = rate.valid.next = 0
            self.running = self.heard == spec.BREATH_STRIDE
        self.frame = self.total = self.heard = 0
        self.quarter = NO_BEAT


class _Ripple(State):
    """The wave's height at the last few QRS complexes, back to the one before the last top."""

    def __init__(self) -> None:
        self.heights = [0] * spec.RIPPLE_BEATS
        self.slot = self.since = self.beats = self.run = 0

    def restart(self, level: int) -> None:
        self.forget(level)
        self.since = spec.RIPPLE_WAIT
        self.run = 0

    def forget(self, height: int) -> None:
        for n in range(spec.RIPPLE_BEATS):
            self.heights[n] = height
        self.beats = 0

    def step(self, before: int, level: int, quarter: int) -> None:
        self.since = min(self.since + 1, spec.RIPPLE_WAIT)
        if quarter != NO_BEAT:
            height = before
            if quarter & 2:
                height += level - before >> 1
            if quarter & 1:
                height += level - before >> 2
            self.slot = self.slot - 1 if self.slot else spec.RIPPLE_BEATS - 1
            self.heights[self.slot] = height
            self.beats = min(self.beats + 1, spec.RIPPLE_BEATS)
            self.since = 0

    def explains(self, rise: int, fall: int, usual: int) -> bool:
        """Asked once at each top. A rise that began before the heights is judged by its fall."""
        swing = fall if self.beats == spec.RIPPLE_BEATS else rise
        newest = highest = lowest = self.heights[self.slot]
        for n in range(spec.RIPPLE_BEATS):
            highest = max(self.heights[n], highest)
            lowest = min(self.heights[n], lowest)
        locked = self.since != spec.RIPPLE_WAIT and 2 * (highest - lowest) < swing
        if locked and self.beats <= 1:
            self.run = min(self.run + 1, spec.RIPPLE_MOST)
        else:
            self.run = max(self.run - 1, 0)
        self.forget(newest)
        return locked and ((usual >> 2) + swing < usual or self.run >= spec.RIPPLE_RUN)


class _Breaths(State):
    def __init__(self) -> None:
        self.rough = self.level = self.extreme = self.bottom = self.usual = self.since = 0
        self.rising = self.begun = False
        self.intervals, self.slot, self.count, self.span = [0] * spec.BREATHS, 0, 0, 0
        self.ripple = _Ripple()

    def restart(self, level: int) -> None:
        self.rough = self.level = self.extreme = self.bottom = level
        self.usual = self.rising = self.begun = self.count = self.span = False
        self.since = 1
        self.ripple.restart(level)

    def step(self, total: int, quarter: int, apnoea_s: int, rate: Measure) -> None:
        """`quarter` says where in this step a QRS came."""
        before = self.level
        self.rough += total - self.rough >> spec.BREATH_POLE_SHIFT
        self.level += self.rough - self.level >> spec.BREATH_POLE_SHIFT
        self.ripple.step(before, self.level, quarter)
        self.since = min(self.since + 1, spec.BREATH_LONGEST)
        back = self.extreme - self.level if self.rising else self.level - self.extreme
        floor = spec.BREATH_FLOOR * spec.BREATH_STRIDE
        turned = back > max(self.usual * spec.BREATH_TURN_EIGHTHS >> 3, floor)
        swing = self.extreme - self.bottom
        if turned and self.rising and not self.ripple.explains(swing, back, self.usual):
            self.breath(swing, rate)
        elif self.since > spec.BREATH_WAIT:
            if self.since < spec.BREATH_FADED:
                self.usual -= self.usual >> spec.BREATH_FADE_SHIFT
            if self.since > apnoea_s * spec.BREATH_HZ:
                self.begun = self.count = self.span = rate.reading.next = False
                rate.valid.next = True
        if turned:
            self.rising = not self.rising
            self.bottom = self.extreme
        if turned or back < 0:
            self.extreme = self.level

    def breath(self, swing: int, rate: Measure) -> None:
        """A swing counts as no more than twice the usual one. The first is taken whole."""
        if self.usual:
            self.usual += min(swing - self.usual, self.usual) >> spec.BREATH_SWING_SHIFT
        else:
            self.usual = swing
        if self.begun:
            self.slot = self.slot - 1 if self.slot else spec.BREATHS - 1
            if self.count == spec.BREATHS:
                self.span -= self.intervals[self.slot]
            else:
                self.count += 1
            self.intervals[self.slot] = self.since
            self.span += self.since
        if self.count >= 2:
            rate.reading.next = self.count * (60 * spec.BREATH_HZ << spec.MEASURE.frac) // self.span
            rate.valid.next = True
        self.since = 0
        self.begun = True
