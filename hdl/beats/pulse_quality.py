"""Each pulse good or bad by its likeness to recent ones, and the rhythm regular or not."""

from myhdl import block

from ...golden.spec import monitor as spec
from ...golden.spec.beats import FIRST_INTERVAL, TIMEOUT_FRAMES
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..part import part
from ..ports import Beat, Health, Traits, Wave
from ..signals import Bit, Clock, Instances, Wire, flag
from .pulse_template import TEMPLATE_BITS, PulseTemplate


class Recent(State):
    """How many of the last few pulses were marked."""

    def __init__(self) -> None:
        self.marks = self.count = 0

    def add(self, marked: int) -> None:
        self.count += marked - (self.marks >> spec.RECENT - 1)
        self.marks = self.marks + self.marks + marked & (1 << spec.RECENT) - 1


class PulseQuality(State):
    """`dead`: the sensor is out. The other flags, and the measures, are the latest pulse's."""

    def __init__(self, good: Wire, poor: Wire, regular: Wire, traits: Traits) -> None:
        self.GOOD, self.POOR, self.REGULAR, self.TRAITS = good, poor, regular, traits
        self.template, self.bad, self.on_time = PulseTemplate(), Recent(), Recent()
        self.since, self.usual, self.misses = TIMEOUT_FRAMES, FIRST_INTERVAL, spec.PULSE_MISSES
        self.before, self.settled = TIMEOUT_FRAMES, FIRST_INTERVAL
        self.dead = self.good = self.surplus = False

    def step(self, wave: int, found: bool, late: int, health: Health, afresh: bool) -> None:
        """`afresh` forgets the recent pulses, as an outage does."""
        self.template.push(wave)
        self.since = min(self.since + 1, TIMEOUT_FRAMES)
        stopped = self.since == TIMEOUT_FRAMES and not found
        was_dead = self.dead
        self.dead = health.missing or health.railed or (stopped and health.flat)
        if self.dead or was_dead or afresh:
            self.bad.marks = self.bad.count = self.on_time.marks = self.on_time.count = 0
        if found:
            self.judge(late)
        self.POOR.next = self.bad.count >= spec.POOR and not self.dead
        timely = self.on_time.count >= spec.RECENT - spec.MOST_OFF_TIME
        self.REGULAR.next = timely and not (self.dead or stopped)

    def judge(self, late: int) -> None:
        TEMPLATE = self.template
        interval = max(self.since - late, 1)
        self.since = late
        was_good = self.good
        excess = interval - self.usual
        self.on_time.add(max(excess, -excess) <= self.usual >> spec.REGULAR_SHIFT)
        TEMPLATE.compare(late)
        self.good = self.GOOD.next = TEMPLATE.unlikeness < spec.UNLIKENESS.code(spec.SAME_PULSE)
        self.TRAITS.size.next = TEMPLATE.size
        self.TRAITS.width.next = TEMPLATE.width
        self.TRAITS.unlikeness.next = TEMPLATE.unlikeness
        self.bad.add(not self.good)
        crowded = self.before + interval - self.settled < self.settled >> spec.REGULAR_SHIFT
        self.surplus = crowded and not (was_good and self.good)
        self.before = TIMEOUT_FRAMES if self.surplus else interval
        self.misses = 0 if self.good else min(self.misses + 1, spec.PULSE_MISSES)
        if self.good:
            self.usual += excess >> 1
            self.settled += interval - self.settled >> spec.SETTLING_SHIFT
        if self.good or self.misses == spec.PULSE_MISSES:
            TEMPLATE.learn(not self.good)


@part(wide=False)
@block
def pulse_quality(
    clock: Clock,
    start: Bit,
    wave: Wave,
    beat: Beat,
    health: Health,
    done: Bit,
    good: Bit,
    poor: Bit,
    regular: Bit,
    dead: Bit,
    traits: Traits,
    surplus: Bit,
    *,
    wide: bool = False,
) -> Instances:
    """One frame from a pulse detector for each `start`. `poor`: half the recent pulses are bad.

    `surplus`: the latest pulse and the last came in the time of one, and either is bad.
    """
    own = PulseQuality(good, poor, regular, traits)

    def step() -> None:
        own.step(wave, beat.found, beat.late, health, False)
        dead.next = own.dead
        surplus.next = own.surplus

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(TEMPLATE_BITS), wide=wide),
    )
