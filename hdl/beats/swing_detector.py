"""The second pulse detector: turning points with hysteresis."""

from ...golden.spec import beats, pulses
from ...golden.spec import monitor as spec
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State
from ..part import part
from .beat_picker import LONGEST
from .dicrotic_screen import Cycle
from .pulse_detector import PulseWires, pulse_detector
from .pulse_filter import PulseFilter
from .qrs_filter import size

TURN_FRAMES = (LONGEST + 1) // spec.SWING_TURNS


class Latest(State):
    """Whether a pulse was found in this frame, and the frames since the last one."""

    def __init__(self) -> None:
        self.found, self.since = False, LONGEST


class Swing(State):
    """A pulse is a top that the wave has since fallen from by a share of its usual swing.

    Its delay is SWING_DELAY.
    """

    BITS = 32

    def __init__(self, wires: PulseWires, words: WordLengths) -> None:
        self.wires, self.filter, self.cycle = wires, PulseFilter(words), Cycle()
        self.ONE, self.beat = 1 << words.filter_frac, Latest()
        self.level = self.extreme = self.bottom = self.usual = 0
        self.lesser = 0  # three quarters of the last main wave
        self.rising = self.armed = self.mistaken = False
        # Frames since the last main wave and since the extreme, and from the last pulse to that.
        self.elapsed, self.age, self.spacing = LONGEST, 0, 0

    def step(self) -> None:
        self.wires.intake.step()
        self.filter.step(self.wires.intake.slope)
        self.level += self.filter.systolic - (self.level >> spec.SWING_LEAK_SHIFT)
        self.wires.faded.next = self.upstroke_ended() and self.too_low()
        self.beat.since = min(self.beat.since + 1, LONGEST)
        self.elapsed = min(self.elapsed + 1, LONGEST)
        self.age = min(self.age + 1, LONGEST)
        self.beat.found = False
        self.mistaken = self.filter.polarity.turned
        retreat = self.extreme - self.level if self.rising else self.level - self.extreme
        turned = retreat > spec.SWING_FLOOR * self.ONE and retreat > self.turn()
        if turned:
            if self.rising:
                self.judge_top()
            self.rising = not self.rising
            self.bottom = self.extreme
        elif self.beat.since > spec.SWING_WAIT:
            self.usual -= self.usual >> spec.SWING_FADE_SHIFT
        if turned or retreat < 0:
            self.extreme = self.level
            self.age = 0
            self.spacing = self.beat.since
            self.cycle.since = self.elapsed
        self.wires.beat.found.next = self.beat.found
        self.wires.mistaken.next = self.mistaken

    def upstroke_ended(self) -> bool:
        ended = self.armed and self.filter.systolic < 0 and self.filter.rise.total != 0
        if self.filter.systolic >= pulses.FADED_SLOPE * self.ONE:
            self.armed = True
        elif ended:
            self.armed = False
        return ended

    def too_low(self) -> bool:
        return size(self.level) < self.usual >> pulses.FADED_SHIFT

    def turn(self) -> int:
        """How far the wave must go back. That halves as the next pulse is waited for."""
        bound = self.usual >> spec.SWING_TURN_SHIFT
        for waits in range(spec.SWING_TURNS - 1):
            if self.beat.since < (waits + 1) * TURN_FRAMES:
                break
            bound >>= 1
        return bound

    def judge_top(self) -> None:
        CYCLE = self.cycle
        height = self.extreme - (self.bottom >> pulses.TROUGH_SHIFT)
        CYCLE.lesser = height < self.lesser
        CYCLE.faint = height < self.lesser >> 1
        CYCLE.tiny = height < self.lesser >> 2
        CYCLE.taller = height >> 1 >= self.lesser
        CYCLE.judge()
        echo = self.spacing <= beats.PEAK_HOLD or CYCLE.dicrotic
        self.beat.found = self.filter.rose and not echo and self.age <= beats.LOST_FRAMES
        self.filter.rose = False
        if self.beat.found:
            self.take(height)

    def take(self, height: int) -> None:
        swing = self.extreme - self.bottom
        self.cycle.pulse()
        # A swing this small passes only a lowered threshold, so others were missed.
        if self.cycle.mistaken or swing < self.usual >> spec.SWING_TURN_SHIFT:
            self.mistaken = True
        if not self.cycle.minor:
            self.lesser = height - (height >> 2)
            self.elapsed = self.age
        if self.spacing > beats.LOST_FRAMES:
            self.usual = swing
        elif swing < self.usual:
            self.usual += swing - self.usual >> spec.SWING_DOWN_SHIFT
        else:
            self.usual += swing - self.usual >> spec.SWING_UP_SHIFT
        self.beat.since = self.wires.beat.late.next = self.age
        self.wires.beat.faint.next = False


part("swing_detector", detector=lambda _: Swing, wide=False)(pulse_detector)
