"""The QRS band-pass and its envelope."""

from collections.abc import Sequence

from myhdl import always_comb, block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.comb import comb
from ..arith.moving_sum import moving_sum
from ..signals import Clock, Instances, Wire, flags, signed


@block
def qrs_filter(
    clock: Clock,
    start: Wire,
    slope: Wire,
    done: Wire,
    band: Wire,
    envelope: Wire,
    rising: Wire,
    wave: Wire,
    corrupt: Sequence[Wire] = (),
    *,
    words: WordLengths,
) -> Instances:
    """Two moving sums and a comb, then the moving sum of the magnitude. Takes seven cycles.

    Nothing here can overflow, and the only rounding is that of `band` and `wave`.
    `corrupt` has a port for each stage, or none.
    """
    corrupt = corrupt or flags(4)
    first, second = spec.QRS_SUMS
    DROP, WAVE_SHIFT = spec.FILTER_SHIFT - words.filter_frac, spec.QRS_WAVE_SHIFT
    once = signed(len(slope) + (first - 1).bit_length())
    twice, combed = signed(len(band) + DROP - 1), signed(len(band) + DROP)
    magnitude = signed(len(band))
    summed_once, summed_twice, filtered = flags(3)

    @always_comb
    def round_down() -> None:
        band.next = combed >> DROP
        wave.next = twice >> WAVE_SHIFT

    # The ones' complement needs no adder, and mirrors the rounding of positive values.
    @always_comb
    def rectify() -> None:
        if band < 0:
            magnitude.next = ~band
        else:
            magnitude.next = band

    return (
        moving_sum(clock, start, slope, summed_once, once, corrupt[0], length=first),
        moving_sum(clock, summed_once, once, summed_twice, twice, corrupt[1], length=second),
        comb(clock, summed_twice, twice, filtered, combed, corrupt[2], length=spec.QRS_COMB),
        round_down,
        rectify,
        moving_sum(
            clock, filtered, magnitude, done, envelope, corrupt[3], rising, length=spec.QRS_WINDOW
        ),
    )
