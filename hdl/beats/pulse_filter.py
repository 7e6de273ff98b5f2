"""The slope sum of a pulse wave, whichever way up the wave is."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WAVE, Q, WordLengths
from ...golden.spec.pulses import UPSTROKE_FRAMES
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.moving_sum import MovingSum
from ..arith.processor import processor
from ..part import part
from ..ports import Wave
from ..signals import Bit, Clock, Instances, Wire, flag
from .polarity import Polarity

DETECTOR_BITS = 28  # hold any sum of either classical detector, and the products in a logarithm


class PulseFilter(State):
    """`systolic` is the smoothed slope with systole positive, and has `filter_frac` fraction bits.

    `rose` is set in a frame that is well into an upstroke, which hum never is.
    """

    def __init__(self, words: WordLengths) -> None:
        self.DROP = spec.FILTER_SHIFT - words.filter_frac
        self.rise, self.upstroke = MovingSum(spec.PULSE_RISE), MovingSum(spec.PULSE_WINDOW)
        self.polarity, self.systolic, self.run, self.rose = Polarity(), 0, 0, False

    def step(self, slope: int) -> None:
        self.rise.add(slope)
        upright = ~self.rise.total if self.polarity.inverted else self.rise.total
        self.systolic = upright >> self.DROP
        if self.systolic < 0:
            self.run = 0
        elif self.run < UPSTROKE_FRAMES - 1:
            self.run += 1
        else:
            self.rose = True
        self.polarity.step(self.rise.total)

    def envelope(self) -> int:
        """Call this once in each frame, or never."""
        self.upstroke.add(max(self.systolic, 0))
        return self.upstroke.total

    def wave(self) -> int:
        return min(max(self.rise.total >> spec.PULSE_WAVE_SHIFT, WAVE.lowest), WAVE.highest)


@part(
    slope=Q(True, spec.PULSE.slope_bits),
    band=lambda words: spec.pulse_formats(words)[0],
    envelope=lambda words: spec.pulse_formats(words)[1],
    wide=False,
)
@block
def pulse_filter(
    clock: Clock,
    start: Bit,
    slope: Wire,
    done: Bit,
    band: Wire,
    envelope: Wire,
    wave: Wave,
    *,
    words: WordLengths,
    wide: bool = False,
) -> Instances:
    """`band` is the smoothed slope, and `envelope` the moving sum of its systolic part.

    Only `wave` can saturate, and the only rounding is that of `band` and `wave`.
    """
    own = PulseFilter(words)

    def step() -> None:
        own.step(slope)
        band.next = own.rise.total >> own.DROP
        envelope.next = own.envelope()
        wave.next = own.wave()

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(DETECTOR_BITS), wide=wide),
    )
