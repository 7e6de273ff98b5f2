"""What one source's beats, a lead's or a pulse's, were like in each tick."""

from ...golden.spec import alarms as spec
from ...golden.spec.sources import SOUND_LONGEST, SOUND_SHORTEST
from ..alarms.ports import Intervals
from ..alarms.stopwatch import Stopwatch
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Frames, Tally
from ..signals import Bit

MOST = 3  # of each count


@calculated("beat_tally")
class BeatTally(State):
    """One frame. `tally` is whole after one with `tick` high. `fit`: a beat's shape is familiar."""

    def __init__(self) -> None:
        self.watch, self.ticked, self.disturbed = Stopwatch(), False, False
        self.usual = self.rise = self.last_rise = self.untroubled = 0

    def step(
        self,
        tick: Bit,
        found: Bit,
        late: Frames,
        fit: Bit,
        rising: Bit,
        dead: Bit,
        limits: Intervals,
        tally: Tally,
    ) -> None:
        if self.ticked:
            tally.beats.next = tally.unfit.next = tally.off_time.next = tally.jumps.next = 0
            tally.abnormal.next = self.disturbed = False
        if self.rise != spec.LONGEST:
            self.rise += rising
        self.watch.step(found, late)
        if found:
            self.judge(self.watch.interval, fit, limits, tally)
        self.ticked = tick
        if self.ticked:
            tally.present.next = 1 - dead
            tally.lapsed.next = dead or self.watch.since > self.usual + (self.usual >> 1)
            self.untroubled = min(self.untroubled + 1, spec.REGULAR_TICKS)
            if tally.lapsed or self.disturbed:
                self.untroubled = 0
            tally.regular.next = self.untroubled == spec.REGULAR_TICKS

    def judge(self, interval: int, fit: Bit, limits: Intervals, tally: Tally) -> None:
        tally.interval.next = interval
        if tally.beats != MOST:
            tally.beats.next += 1
        if not fit and tally.unfit != MOST:
            tally.unfit.next += 1
        if abs(interval - self.usual) > self.usual >> spec.TIMELY_SHIFT:
            self.disturbed = True
            if tally.off_time != MOST:
                tally.off_time.next += 1
        if fit and interval >= SOUND_SHORTEST and interval <= SOUND_LONGEST:
            self.usual = interval
        else:
            self.disturbed = True

        change = abs(interval - self.watch.previous)
        if change > spec.JUMP_FRAMES and tally.jumps != MOST:
            tally.jumps.next += 1
        if max(abs(self.rise - self.last_rise), change) > interval >> spec.ABNORMAL_SHIFT:
            tally.abnormal.next = True
        self.last_rise = self.rise
        self.rise = 0

        mean = interval + self.watch.previous >> 1
        tally.slow.next = mean + (limits.brady >> spec.MARGIN_SHIFT) >= limits.brady
        tally.fast.next = limits.tachy + (limits.tachy >> spec.MARGIN_SHIFT) >= interval
