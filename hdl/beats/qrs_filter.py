"""The QRS band-pass and its envelope."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import Q, WordLengths
from ..arith.compiler import State
from ..arith.delay_line import DelayLine
from ..arith.instructions import Size
from ..arith.moving_sum import MovingSum
from ..arith.processor import processor
from ..part import part
from ..ports import Wave
from ..signals import Bit, Clock, Instances, Wire, flag
from .pulse_filter import DETECTOR_BITS


class QrsBand(State):
    """From the rise on: a moving sum and a comb, then a moving sum of magnitudes."""

    def __init__(self, words: WordLengths) -> None:
        self.words, self.band = words, 0
        self.smooth, self.comb = MovingSum(spec.QRS_SUMS[1]), DelayLine(spec.QRS_COMB)
        self.envelope = MovingSum(spec.QRS_WINDOW)

    def step(self, rise: int) -> None:
        FRAC = self.words.filter_frac
        self.smooth.add(rise)
        earlier = self.comb.exchange(self.smooth.total)
        self.band = self.smooth.total - earlier >> spec.FILTER_SHIFT - FRAC
        broad = self.smooth.total + earlier >> spec.QRS_SLOPE_SHIFT + 1 - FRAC
        self.envelope.add(size(self.band) + size(broad))

    def wave(self) -> int:
        return self.smooth.total >> spec.QRS_WAVE_SHIFT


def size(x: int) -> int:
    """The ones' complement mirrors the rounding of positive values."""
    return ~x if x < 0 else x


@part(
    slope=Q(True, spec.ECG.slope_bits),
    band=lambda words: spec.qrs_formats(words)[0],
    envelope=lambda words: spec.qrs_formats(words)[1],
    wide=False,
)
@block
def qrs_filter(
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
    """Nothing here can overflow, and the only rounding is that of the outputs and magnitudes."""
    rise, own = MovingSum(spec.QRS_SUMS[0]), QrsBand(words)

    def step() -> None:
        rise.add(slope)
        own.step(rise.total)
        band.next = own.band
        envelope.next = own.envelope.total
        wave.next = own.wave()

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(DETECTOR_BITS), wide=wide),
    )
