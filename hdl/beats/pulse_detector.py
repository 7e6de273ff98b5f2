"""Pulses in a PPG or an arterial pressure wave, by the slope sum of Zong et al. (2003)."""

from myhdl import always_comb, block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..part import part
from ..ports import Beat, Health, Sample
from ..signals import Bit, Clock, Instances, Wire, flag, flags
from .beat_picker import BeatPicker
from .dicrotic_screen import DicroticScreen
from .intake import Intake, sensor_port
from .peak_picker import PeakPicker
from .pulse_filter import DETECTOR_BITS, PulseFilter


class PulseWires:
    """What passes between one source's hardware and its program."""

    def __init__(self, beat: Beat, health: Health, counted: Health) -> None:
        self.beat, self.health, self.counted = beat, health, counted
        self.intake, (self.mistaken, self.faded) = Intake(spec.PULSE), flags(2)


class SlopeSum(State):
    """Its delay is PULSE_DELAY."""

    BITS = DETECTOR_BITS

    def __init__(self, wires: PulseWires, words: WordLengths) -> None:
        self.wires, self.filter, self.peak = wires, PulseFilter(words), PeakPicker(words)
        self.screen, self.beat = DicroticScreen(words), BeatPicker(spec.PULSE_THRESHOLDS, words)
        self.mistaken = False

    def step(self) -> None:
        self.wires.intake.step()
        self.filter.step(self.wires.intake.slope)
        self.peak.step(self.filter.envelope())
        peaked = False
        if self.peak.found:
            peaked = self.filter.rose
            self.filter.rose = False
        shown = self.screen.passes(peaked, self.peak.height)
        self.beat.step(shown, self.peak.height, self.wires.beat)
        if shown and self.beat.found:
            self.screen.learn()
        self.mistaken = self.filter.polarity.turned or self.screen.cycle.mistaken
        self.wires.mistaken.next = self.mistaken
        self.wires.faded.next = self.screen.faded


@block
def pulse_intake(
    clock: Clock, start: Wire, sample: Sample, wires: PulseWires, corrupt: Wire
) -> Instances:
    """`counted` is the health as `rate_counter` is to take it.

    The count starts afresh, as after a gap, if pulses were `mistaken`. It also does if one is
    overdue and there is a wave too `faded` to count, as on a flat line.
    """
    health, counted = wires.health, wires.counted

    @always_comb
    def combine() -> None:
        counted.missing.next = health.missing or wires.mistaken
        counted.railed.next = health.railed
        counted.corrupt.next = health.corrupt
        counted.flat.next = health.flat or wires.faded

    return sensor_port(clock, start, sample, corrupt, wires.intake, health), combine


@part(detector=lambda _: SlopeSum, wide=False)
@block
def pulse_detector(
    clock: Clock,
    start: Bit,
    sample: Sample,
    done: Bit,
    beat: Beat,
    health: Health,
    counted: Health,
    *,
    words: WordLengths,
    detector: type = SlopeSum,
    wide: bool = False,
) -> Instances:
    """One frame for each `start`, in whose cycle `sample` is read. `counted` is for `rate_counter`.

    The upstroke was `beat.late` frames ago, plus the detector's delay.
    """
    wires, corrupt = PulseWires(beat, health, counted), flag()
    own = detector(wires, words)
    return (
        pulse_intake(clock, start, sample, wires, corrupt),
        processor(clock, start, done, corrupt, programs=[own.step], size=Size(own.BITS), wide=wide),
    )
