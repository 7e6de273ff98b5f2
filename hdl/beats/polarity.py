"""Which way up a pulse wave is. A monitor's pleth rises at systole, and raw light falls."""

from ...golden.spec import beats
from ...golden.spec import pulses as spec
from ..arith.compiler import State


class Polarity(State):
    """`inverted`: the steepest slopes have been falls. `turned`: that has just changed."""

    def __init__(self) -> None:
        self.inverted = self.turned = False
        self.record = self.age = 0  # the steepest slope lately, and the frames since it was zero
        self.majority = spec.FIRST_MAJORITY

    def step(self, rise: int) -> None:
        """`rise` is the smoothed slope before its division."""
        self.turned = False
        steepness = (~rise if rise < 0 else rise) >> beats.FILTER_SHIFT
        self.age = self.age + 1 if self.record else 0
        if steepness > self.record:
            self.record = steepness
            if steepness >= spec.VOTING_SLOPE and self.age > spec.RAMP_FRAMES + 1:
                self.vote(rise)
        elif not self.age & spec.RECORD_FRAMES - 1:
            self.record >>= 1
        if self.age == 2 * spec.RECORD_FRAMES:
            self.age = spec.RECORD_FRAMES

    def vote(self, rise: int) -> None:
        if (rise < 0) == self.inverted:
            if self.majority <= spec.MOST_MAJORITY - spec.INCUMBENT_WEIGHT:
                self.majority += spec.INCUMBENT_WEIGHT
        elif self.majority:
            self.majority -= 1
        else:
            self.inverted = rise < 0
            self.turned = True
            self.majority = spec.FIRST_MAJORITY
