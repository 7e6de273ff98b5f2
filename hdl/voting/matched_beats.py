"""The beats that the matcher excluded, and the rate of the rest (Su et al. 2018, section 2.4)."""

from ...golden.spec import published as spec
from ...golden.spec.beats import MOST_INTERVALS, WINDOW_FRAMES
from ...golden.spec.formats import WordLengths
from ...golden.spec.timing import FRAMES_PER_MINUTE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..signals import Bit
from .ports import Cycle, MatchedRate, Unmatched


@calculated("matched_beats")
class MatchedBeats(State):
    """One frame. The outputs change in a tick's. A pulse with no complex starts the rate afresh."""

    def __init__(self, words: WordLengths) -> None:
        self.MINUTE = FRAMES_PER_MINUTE << words.rate_frac
        self.lengths, self.known = [0] * MOST_INTERVALS, 0  # newest first
        self.complexes = self.pulses = self.idle = 0

    def step(self, tick: Bit, cycle: Cycle, unmatched: Unmatched, matched: MatchedRate) -> None:
        if cycle.missed:
            self.pulses += 1
            self.known = 0
        if cycle.whole:
            self.complexes += cycle.extras
            self.add(max(cycle.length, spec.MATCHED_SHORTEST))
        if tick:
            unmatched.complexes.next = min(self.complexes, spec.MOST_UNMATCHED)
            unmatched.pulses.next = min(self.pulses, spec.MOST_UNMATCHED)
            self.complexes = self.pulses = matched.bpm.next = 0
            if self.idle < spec.MATCHED_STALE_TICKS:
                self.idle += 1
            else:
                self.known = 0
            matched.valid.next = self.known >= 2
            if matched.valid:
                matched.bpm.next = self.rate()

    def add(self, length: int) -> None:
        for n in range(MOST_INTERVALS - 1):
            at = MOST_INTERVALS - 2 - n
            self.lengths[at + 1] = self.lengths[at]
        self.lengths[0] = length
        self.known = min(self.known + 1, MOST_INTERVALS)
        self.idle = 0

    def rate(self) -> int:
        minutes = span = 0
        for at in range(MOST_INTERVALS):
            if at == self.known or span >= WINDOW_FRAMES:
                break
            minutes += self.MINUTE
            span += self.lengths[at]
        return minutes // span
