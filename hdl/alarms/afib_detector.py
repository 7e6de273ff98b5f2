"""Atrial fibrillation, from the intervals between normal beats."""

from ...golden.spec import afib as spec
from ...golden.spec.afib_weights import WEIGHTS
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Frames
from ..signals import Bit

_, PACE, TIGHT, LOOSE, PAIRS = spec.BASES


@calculated("afib_detector")
class AfibDetector(State):
    """One beat, with the interval before it."""

    def __init__(self) -> None:
        self.history, self.were_near = [0] * spec.HISTORY, [False] * spec.HISTORY  # latest first
        self.after_normal, self.filled, self.last_step, self.doubt = False, 0, 0, 0

    def step(self, interval: Frames, normal: Bit, fibrillating: Bit) -> None:
        weight = spec.SKIPPED
        if normal and self.after_normal and interval < spec.LONGEST_INTERVAL:
            if self.filled == spec.HISTORY:
                weight = self.weigh(interval)
            else:
                self.filled += 1
            newer = interval
            for n in range(spec.HISTORY):
                older = self.history[n]
                self.history[n] = newer
                newer = older
        self.after_normal = normal
        self.doubt = max(self.doubt - weight if fibrillating else self.doubt + weight, 0)
        if self.doubt >= (spec.OFFSET if fibrillating else spec.ONSET):
            fibrillating.next = not fibrillating
            self.doubt = 0

    def weigh(self, interval: int) -> int:
        """The sum of the weights of its features."""
        tight = loose = pairs = step = 0
        for n in range(spec.HISTORY):
            apart = abs(interval - self.history[n])
            near = apart <= interval >> spec.NEAR_SHIFT
            if apart <= interval >> spec.LOOSE_SHIFT:
                loose += 1
            if apart <= interval >> spec.TIGHT_SHIFT:
                tight += 1
            pairs += near & self.were_near[n]
            self.were_near[n] = near
            if n == 0:
                step = 3 - tight - near - loose
        if step and interval < self.history[0]:
            step += 4
        steps = 8 * step + self.last_step
        self.last_step = step
        pace = min(interval >> spec.PACE_SHIFT, spec.FEATURES["pace"] - 1)
        counted = WEIGHTS[tight + TIGHT] + WEIGHTS[loose + LOOSE] + WEIGHTS[pairs + PAIRS]
        return counted + WEIGHTS[steps] + WEIGHTS[pace + PACE]
