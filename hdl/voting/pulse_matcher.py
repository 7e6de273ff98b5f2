"""Each pulse traced to its QRS complex, and the complexes that had none."""

from ...golden.spec import voting as spec
from ...golden.spec.codes import Shape
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Frames, ShapeCode
from ..signals import Bit
from .ports import Cycle

COMPLEXES, LONGEST = spec.COMPLEXES, spec.LONGEST


@calculated("pulse_matcher")
class PulseMatcher(State):
    """One frame. A pulse sets off one pass back through the complexes.

    `paired`: each of the latest complexes has had its pulse, and each pulse its complex.
    """

    def __init__(self) -> None:
        # Newest first: each complex's shape, and the interval before it.
        self.shapes, self.intervals = [int(Shape.STRANGE)] * COMPLEXES, [LONGEST] * COMPLEXES
        self.age = LONGEST  # of the newest
        self.traced = COMPLEXES  # the place of the last pulse's complex; past the end if none
        self.delay = self.lock = self.candidate = self.run = 0

    def step(
        self,
        qrs_found: Bit,
        qrs_late: Frames,
        shape: ShapeCode,
        pulse_found: Bit,
        pulse_late: Frames,
        cycle: Cycle,
        paired: Bit,
    ) -> None:
        cycle.missed.next = cycle.whole.next = False
        self.age += 1
        if self.age >= LONGEST:
            self.age = LONGEST
            self.run = 0
        if qrs_found:
            self.complex(qrs_late, shape)
        if pulse_found:
            self.trace(pulse_late, cycle)
            single = cycle.whole and not cycle.extras
            self.run = single and min(self.run + 1, spec.PAIRED_CYCLES)
        paired.next = self.run == spec.PAIRED_CYCLES

    def complex(self, late: int, shape: int) -> None:
        for n in range(COMPLEXES - 1):
            at = COMPLEXES - 2 - n
            self.shapes[at + 1] = self.shapes[at]
            self.intervals[at + 1] = self.intervals[at]
        self.shapes[0] = shape
        self.intervals[0] = max(self.age - late, 0)
        self.age = late
        self.traced = min(self.traced + 1, COMPLEXES)
        if self.traced >= spec.OUTSTANDING:
            self.run = 0

    def trace(self, late: int, cycle: Cycle) -> None:
        last = self.traced
        self.traced = COMPLEXES
        ago = self.age - late
        better = self.delay  # the next delay: this one, refined by a hit, or else the candidate's
        seen = 0
        for at in range(COMPLEXES):
            if at < last and abs(ago - self.delay) <= spec.DELAY_SLACK:
                self.traced = at
                better = self.delay + (ago - self.delay >> spec.FOLLOW_SHIFT)
                break
            if ago >= 0:
                if seen == self.candidate:
                    better = ago
                seen += 1
            ago += self.intervals[at]
        better = min(max(better, 0), LONGEST)
        if self.traced == COMPLEXES:
            cycle.missed.next = True
            self.lock = max(self.lock - spec.MISS_WEIGHT, 0)
            if not self.lock:
                self.delay = better
                self.candidate = self.candidate + 1 if self.candidate < spec.CANDIDATES - 1 else 0
            return
        self.delay = better
        self.lock = min(self.lock + 1, spec.LOCK_MOST)
        if self.lock == spec.LOCK_MOST:
            self.candidate = 0
        if last != COMPLEXES and self.lock >= spec.LOCKED:
            self.measure(self.traced, last, cycle)

    def measure(self, own: int, last: int, cycle: Cycle) -> None:
        cycle.whole.next = True
        cycle.extras.next = min(last - own - 1, 2)
        cycle.alike.next = self.shapes[own] == self.shapes[own + 1]
        cycle.length.next = cycle.strange.next = 0
        cycle.short.next = LONGEST
        for at in range(COMPLEXES):
            if at >= own and at < last:
                cycle.length.next = min(cycle.length + self.intervals[at], LONGEST)
                cycle.short.next = min(self.intervals[at], cycle.short)
                if self.shapes[at] == Shape.STRANGE:
                    cycle.strange.next = True
