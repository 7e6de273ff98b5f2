"""QRS complexes in an ECG, by the method of Pan and Tompkins (1985)."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State, variables
from ..arith.instructions import Size
from ..arith.moving_sum import MovingSum
from ..part import part
from ..ports import Beat, Health, Sample, Wave, Waves
from ..signals import Bit, Clock, Instances, Wire
from .beat_picker import BeatPicker
from .ecg_front_end import EcgFrontEnd, ecg_front_end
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
    other peak, and beats come PACER_DELAY frames sooner.
    """
    own, front = PanTompkins(spec.QRS_THRESHOLDS, words), EcgFrontEnd()
    summed, waves, SCREENED = MovingSum(spec.QRS_SUMS[0]), variables(Waves()), screened

    def step() -> None:
        if SCREENED:
            rise = front.step(waves)
        else:
            front.intake.step()
            summed.add(front.intake.slope)
            rise = summed.total
        own.step(rise, beat)
        wave.next = own.band.wave()

    ports = clock, start, sample, marked, done, health
    return (ecg_front_end(*ports, own=front, program=step, size=Size(DETECTOR_BITS), wide=wide),)
