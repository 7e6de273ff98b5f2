"""QRS complexes in an ECG, by the method of Pan and Tompkins (1985)."""

from myhdl import always_seq, block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.pacing import RISE_BITS
from ..arith.compiler import State
from ..arith.moving_sum import MovingSum
from ..arith.processor import processor
from ..part import part
from ..ports import Beat, Health, Sample, Wave, Waves
from ..signals import Bit, Clock, Instances, Wire, flags, like, signed
from .beat_picker import BeatPicker
from .ecg_front_end import ecg_front_end
from .intake import intake
from .peak_picker import PeakPicker
from .pulse_filter import DETECTOR_BITS
from .qrs_filter import QrsBand


class PanTompkins(State):
    """From the rise on."""

    def __init__(self, rules: spec.Thresholds, words: WordLengths) -> None:
        self.band, self.peak = QrsBand(words), PeakPicker(words)
        self.picker = BeatPicker(rules, words)

    def step(self, rise: int, beat: Beat) -> None:
        self.band.step(rise)
        self.peak.step(self.band.envelope.total)
        self.picker.step(self.peak.found, self.peak.height, beat)


@part(wide=False)
@block
def qrs_detector(
    clock: Clock,
    start: Bit,
    sample: Sample,
    done: Bit,
    beat: Beat,
    health: Health,
    wave: Wave,
    marked: Wire | bool = False,
    *,
    words: WordLengths,
    screened: bool = True,
    wide: bool = False,
) -> Instances:
    """One frame of ECG in µV for each `start`. The QRS was QRS_DELAY + `beat.late` frames ago.

    `sample` is read in the cycle of `start` only, as is `marked`, a front end's sign of a pacer
    pulse. `wave` is the smoothed slope. Unless it is `screened`, pacer pulses are judged like any
    other peak, beats come PACER_DELAY frames sooner, and no parity is checked.
    """
    own, summed = PanTompkins(spec.QRS_THRESHOLDS, words), MovingSum(spec.QRS_SUMS[0])
    given = signed(spec.ECG.slope_bits + RISE_BITS * screened)
    rise, (unpaced, ready, corrupt) = like(given), flags(3)

    def step() -> None:
        if not screened:
            summed.add(given)
        own.step(given if screened else summed.total, beat)
        wave.next = own.band.wave()

    detect = processor(clock, ready, done, corrupt, programs=[step], bits=DETECTOR_BITS, wide=wide)
    if not screened:
        return intake(
            clock, start, sample, ready, given, health, sensor=spec.ECG, checked=False
        ), detect

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        ready.next = unpaced
        if unpaced:
            given.next = rise

    front = ecg_front_end(clock, start, sample, marked, unpaced, rise, Waves(), health, [corrupt])
    return front, hold, detect
