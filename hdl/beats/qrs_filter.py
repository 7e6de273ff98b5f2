"""The QRS band-pass and its envelope."""

from collections.abc import Sequence

from myhdl import always_comb, block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.comb import comb
from ..arith.moving_sum import moving_sum
from ..signals import Clock, Instances, Wire, flag, flags, signed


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
    first = spec.QRS_SUMS[0]
    rise, summed = signed(len(slope) + (first - 1).bit_length()), flag()
    return (
        moving_sum(clock, start, slope, summed, rise, corrupt[0], length=first),
        qrs_band(clock, summed, rise, done, band, envelope, rising, wave, corrupt[1:], words=words),
    )


@block
def qrs_band(
    clock: Clock,
    start: Wire,
    rise: Wire,
    done: Wire,
    band: Wire,
    envelope: Wire,
    rising: Wire,
    wave: Wire,
    corrupt: Sequence[Wire],
    *,
    words: WordLengths,
) -> Instances:
    """The same, from the first moving sum on. Takes five cycles."""
    DROP, WAVE_SHIFT = spec.FILTER_SHIFT - words.filter_frac, spec.QRS_WAVE_SHIFT
    twice, combed = signed(len(band) + DROP - 1), signed(len(band) + DROP)
    magnitude = signed(len(band))
    summed_twice, filtered = flags(2)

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
        moving_sum(clock, start, rise, summed_twice, twice, corrupt[0], length=spec.QRS_SUMS[1]),
        comb(clock, summed_twice, twice, filtered, combed, corrupt[1], length=spec.QRS_COMB),
        round_down,
        rectify,
        moving_sum(
            clock, filtered, magnitude, done, envelope, corrupt[2], rising, length=spec.QRS_WINDOW
        ),
    )
