"""Tells a pulse's second wave from a weak pulse, by its height and its place in the cycle."""

from ...golden.spec import beats
from ...golden.spec import pulses as spec
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State

LONGEST = beats.LOST_FRAMES + 1


class Cycle(State):
    """The time from one main wave to the next.

    Its owner says how far each wave is under the last main one, and how long `since` that it came.
    """

    def __init__(self) -> None:
        self.lesser = self.faint = self.tiny = self.taller = False
        self.since, self.span = LONGEST, spec.FIRST_SPAN
        self.minor = self.dicrotic = self.mistaken = False
        self.lone = False  # the last pulse was the first after a silence
        self.guessed, self.young = True, False  # the span is not measured; the last one was not

    def judge(self) -> None:
        """A `minor` wave begins no cycle, if it is a pulse at all."""
        self.minor = self.lesser and self.since < spec.DICROTIC_FRAMES
        early = self.since < self.span >> 1
        echo = self.minor and (self.faint or (early and self.since < spec.STRONG_FRAMES))
        slow = self.span >= spec.SLOW_SPAN
        self.dicrotic = echo or (self.tiny and slow and not early and self.since < self.span)

    def pulse(self) -> None:
        """Take the wave for a pulse. `mistaken`: that shows the last ones were miscounted."""
        lost = self.since >= LONGEST
        if self.minor:
            self.mistaken = self.young
            self.young = False
        else:
            self.mistaken = self.lone and self.taller and not lost
            self.young = self.guessed
            self.guessed = lost or self.mistaken
            span = self.since - (self.since >> spec.SPAN_SHIFT)
            self.span = spec.FIRST_SPAN if self.guessed else span
        self.lone = lost


class DicroticScreen(State):
    """`faded`: this frame's peak is tiny, but is more than noise."""

    def __init__(self, words: WordLengths) -> None:
        self.cycle, self.words, self.faded = Cycle(), words, False
        self.main = self.drop = 0  # the last main wave's height, and how far this is under it
        self.settled = 0  # pulses for which the beat picker's levels have followed main waves

    def passes(self, peaked: bool, height: int) -> bool:
        """Call this in each frame. False unless there is a peak that may be a pulse."""
        CYCLE = self.cycle
        EXTRA = self.words.height_frac - spec.HEIGHT_FRAC
        CYCLE.since = min(CYCLE.since + 1, LONGEST)
        self.faded = CYCLE.mistaken = False
        if not peaked:
            return False
        self.drop = self.main - (height >> EXTRA if EXTRA >= 0 else height * (1 << -EXTRA))
        CYCLE.lesser = self.drop >= spec.LESSER
        CYCLE.faint = self.drop >= spec.FAINT
        CYCLE.tiny = self.drop >= spec.TINY
        CYCLE.taller = self.drop <= -spec.LESSER
        if height >= self.words.height.code(beats.PULSE_THRESHOLDS.start_floor):
            self.faded = CYCLE.tiny
        CYCLE.judge()
        if not CYCLE.dicrotic:
            return True
        trusted = self.settled == spec.SETTLED_PULSES and CYCLE.span < spec.SLOW_SPAN
        if self.drop < spec.HARMLESS:
            self.settled = 0
        return trusted

    def learn(self) -> None:
        """The peak was taken for a pulse at once."""
        CYCLE = self.cycle
        CYCLE.pulse()
        self.settled = min(self.settled + 1, spec.SETTLED_PULSES)
        if CYCLE.dicrotic or CYCLE.lone or self.drop <= -spec.FAINT:
            self.settled = 0
        if not CYCLE.minor:
            self.main -= self.drop
            CYCLE.since = 0
