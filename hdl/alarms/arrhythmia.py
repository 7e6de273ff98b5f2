"""The rhythms that one lead's beats show in each tick."""

from ...golden.spec import alarms as spec
from ...golden.spec.codes import BeatKind, Shape
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Complex, ShapeCode
from ..signals import Bit
from .ports import Intervals, Rhythms
from .stopwatch import Stopwatch

MOST_PVCS = 3  # that are counted in a tick


@calculated("arrhythmia")
class Arrhythmia(State):
    """One frame. `rhythms` is whole after one with `tick` high.

    A pause grows only while the lead is `readable`.
    """

    def __init__(self) -> None:
        self.watch, self.ticked, self.silence = Stopwatch(), False, 0
        self.normal = self.pvc = self.after_normal = self.after_pvc = False
        self.whole = False  # this interval is not the first, and the sensor has not been out in it
        self.slow = self.fast = self.unhurried = self.rapid = self.in_a_row = self.alternating = 0
        self.was_sinus, self.evens, self.jumps, self.slot = False, 0, 0, 0
        self.jumped = [False] * spec.IRREGULAR_OF

    def step(
        self,
        tick: Bit,
        qrs: Complex,
        shape: ShapeCode,
        connected: Bit,
        readable: Bit,
        limits: Intervals,
        rhythms: Rhythms,
    ) -> None:
        if self.ticked:
            rhythms.pvcs.next = rhythms.settled.next = rhythms.brady.next = rhythms.tachy.next = 0
            rhythms.vtach.next = rhythms.run.next = rhythms.couplet.next = rhythms.pause.next = 0
            rhythms.bigeminy.next = rhythms.missed.next = rhythms.irregular.next = 0
            rhythms.still.next = 0
        self.ticked = tick
        self.watch.step(qrs.found, qrs.late)
        if not connected:
            self.silence = self.whole = False
        elif self.silence != spec.LONGEST:
            self.silence += readable
        if qrs.found:
            self.normal = qrs.kind == BeatKind.NORMAL
            self.pvc = qrs.kind == BeatKind.VENTRICULAR
            self.rates(self.watch.interval, shape, limits, rhythms)
            self.ventricular(self.watch.interval, limits, rhythms)
            self.ectopy(rhythms)
            self.regularity(self.watch.interval, self.watch.previous, rhythms)
            self.after_normal = self.normal
            self.after_pvc = self.pvc
            self.whole = True
            self.silence = 0
        if self.silence + (limits.pause >> 2) >= limits.pause:
            rhythms.pause.next = True
            if self.silence >= limits.pause:
                rhythms.still.next = True

    def rates(self, interval: int, shape: int, limits: Intervals, rhythms: Rhythms) -> None:
        if shape == Shape.SAME and interval >= limits.tachy:
            rhythms.settled.next = True
        if not (self.whole and interval > limits.brady):
            self.slow = 0
        elif self.slow == spec.BRADY_INTERVALS - 1:
            rhythms.brady.next = True
        else:
            self.slow += 1
        if self.whole and interval < limits.tachy:
            self.fast = min(self.fast + 1, spec.TACHY_MOST)
        else:
            self.fast = max(self.fast - 2, 0)
        if self.fast >= spec.TACHY_INTERVALS:
            rhythms.tachy.next = True

    def ventricular(self, interval: int, limits: Intervals, rhythms: Rhythms) -> None:
        if rhythms.pvcs != MOST_PVCS:
            rhythms.pvcs.next += self.pvc
        if interval < limits.vtach:
            self.unhurried = 0
        elif self.unhurried != spec.UNHURRIED_INTERVALS:
            self.unhurried += 1
        rhythms.unhurried.next = self.unhurried == spec.UNHURRIED_INTERVALS
        if self.normal or self.unhurried or not self.whole:
            self.rapid = self.pvc
        elif self.rapid != spec.VTACH_BEATS - 1:
            self.rapid += self.pvc
        elif self.pvc:
            rhythms.vtach.next = True

    def ectopy(self, rhythms: Rhythms) -> None:
        """Unknown beats do not end a run."""
        if self.normal:
            if self.in_a_row == 2:
                rhythms.couplet.next = True
            self.in_a_row = 0
        elif self.in_a_row + self.pvc >= spec.RUN_BEATS:
            self.in_a_row = spec.RUN_BEATS
            rhythms.run.next = True
        else:
            self.in_a_row = self.pvc and self.in_a_row + 1
        if not ((self.pvc and self.after_normal) or (self.normal and self.after_pvc)):
            self.alternating = 0
        elif self.alternating != spec.BIGEMINY_BEATS - 2:
            self.alternating += 1
        elif self.pvc:
            rhythms.bigeminy.next = True

    def regularity(self, interval: int, previous: int, rhythms: Rhythms) -> None:
        sinus = self.whole and self.normal and self.after_normal
        long = interval + (previous >> 2) > previous + previous
        if sinus and long and self.evens == spec.REGULAR_CHANGES:
            rhythms.missed.next = True
        change = abs(interval - previous)
        jump = False
        if not (sinus and self.was_sinus):
            self.evens = 0
        elif change > previous >> spec.TIMELY_SHIFT:
            self.evens = 0
            jump = change > spec.JUMP_FRAMES
        elif self.evens != spec.REGULAR_CHANGES:
            self.evens += 1
        self.was_sinus = sinus
        self.slot = self.slot - 1 if self.slot else spec.IRREGULAR_OF - 1
        self.jumps += jump - self.jumped[self.slot]
        self.jumped[self.slot] = jump
        if self.jumps >= spec.IRREGULAR_CHANGES:
            rhythms.irregular.next = True
