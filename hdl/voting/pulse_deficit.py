"""Whether the ECG counts more beats than the pulse because some of them eject nothing."""

from ...golden.spec import voting as spec
from ...golden.spec.voting import Finding
from ..arith.calculator import calculated
from ..arith.compiler import State
from .ports import Context, Cycle, Tracing


@calculated("pulse_deficit")
class PulseDeficit(State):
    """One frame. The golden model gives the reason for each rule."""

    def __init__(self) -> None:
        self.score = self.doubling = self.untraced = self.steps = 0
        self.usual = self.recent = 0  # of the cycles with no extra complex; 0 if there was none
        self.paired, self.since_paired = 0, spec.FRESH_CYCLES  # how many in a row; how long ago
        self.before, self.was_suspect, self.was_for = 0, False, False  # of the last cycle
        self.single = self.regular = self.as_before = self.even = False  # of this one

    def step(self, cycle: Cycle, context: Context, tracing: Tracing) -> None:
        self.score = context.possible and self.score
        if cycle.missed:
            self.score = max(self.score - 1, 0)
            self.untraced = min(self.untraced + 1, spec.UNTRACED_MOST)
            self.steps = max(self.steps - spec.STUMBLE_WEIGHT, 0)
        elif cycle.whole:
            self.describe(cycle.length, cycle.short, cycle.extras)
            self.weigh(cycle, self.find(cycle, context.backed))
            self.follow(cycle)
            self.score = context.possible and self.score
        tracing.pulseless.next = self.score >= spec.DEFICIT_SCORE
        tracing.untraced.next = self.untraced >= spec.UNTRACED
        tracing.in_step.next = self.steps >= spec.IN_STEP

    def describe(self, length: int, short: int, extras: int) -> None:
        self.single = extras == 1
        self.regular = abs(length - self.before) <= self.before >> spec.REGULAR_SHIFT
        self.as_before = abs(length - self.usual) <= self.usual >> spec.REGULAR_SHIFT
        self.even = self.single and (short >> spec.EVEN_SHIFT) + short + short >= length

    def find(self, cycle: Cycle, backed: bool) -> int:
        """The first rule that applies."""
        short = cycle.short
        holds = self.score >= spec.DEFICIT_SCORE
        doubled = self.single and self.doubling >= spec.DOUBLED
        doubt = Finding.AGAINST if self.regular else Finding.UNCLEAR
        if not cycle.extras:
            return Finding.UNCLEAR
        if cycle.strange or (short < spec.REFRACTORY_FRAMES and not self.even):
            return Finding.AGAINST
        if holds and self.regular and self.was_for and (backed or not doubled):
            return Finding.FOR
        timely = max(self.single and cycle.length >> 1, self.usual)
        if short >= max(timely - (timely >> spec.EARLY_SHIFT), spec.FAST_FRAMES):
            return Finding.AGAINST
        if doubled and not (backed and (cycle.alike or self.even)):
            return Finding.AGAINST
        if self.as_before and not (backed and (self.even or not self.single)):
            return doubt
        close = short < spec.ECHO_FRAMES + (cycle.length >> spec.ECHO_SHIFT)
        echo = self.single and close and not cycle.alike
        two_to_one = self.regular and cycle.alike and self.usual and short < spec.TWO_TO_ONE_FRAMES
        if self.even and (echo or not (backed or two_to_one)):
            return Finding.UNCLEAR
        pause = self.since_paired < spec.FRESH_CYCLES and cycle.length > self.recent * 3 >> 1
        return doubt if echo and not (pause or holds) else Finding.FOR

    def weigh(self, cycle: Cycle, found: int) -> None:
        """A count looks doubled if the rhythm goes on as it was, or is split alike as it varies."""
        suspect = self.even or (self.single and not cycle.alike)
        if self.single and (self.as_before if self.regular else suspect and self.was_suspect):
            self.doubling = min(self.doubling + 1, spec.DOUBLED_MOST)
        elif not self.single or (self.regular and not cycle.alike):
            self.doubling = max(self.doubling - 1, 0)
        self.was_for = found == Finding.FOR
        if found == Finding.AGAINST:
            self.score = max(self.score - spec.AGAINST_WEIGHT, 0)
        self.score = min(self.score + self.was_for, spec.SCORE_MOST)
        self.untraced = max(self.untraced - spec.TRACED_WEIGHT, 0)
        if self.was_for or not cycle.extras:
            self.steps = min(self.steps + 1, spec.STEPS_MOST)
        else:
            self.steps = max(self.steps - spec.STUMBLE_WEIGHT, 0)
        self.before = cycle.length
        self.was_suspect = suspect

    def follow(self, cycle: Cycle) -> None:
        if cycle.extras:
            self.paired = 0
            self.since_paired = min(self.since_paired + 1, spec.FRESH_CYCLES)
            return
        self.recent = cycle.length
        change = self.recent - self.usual
        self.usual += min(max(change, -spec.USUAL_STEP), spec.USUAL_STEP) if self.usual else change
        self.paired = min(self.paired + 1, spec.FLUSHED_CYCLES)
        self.since_paired = 0
        if self.paired == spec.FLUSHED_CYCLES:
            self.score = 0
