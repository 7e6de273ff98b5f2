"""The QRS band-pass and its envelope."""

from collections.abc import Sequence

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import Q, WordLengths
from ..arith.comb import passing_comb
from ..arith.moving_sum import envelope_sum, moving_sum, passing_sum
from ..part import part
from ..ports import Wave
from ..signals import Bit, Clock, Instances, Wire, flag, flags, signed


@part(
    slope=Q(True, spec.ECG.slope_bits),
    band=lambda words: spec.qrs_formats(words)[0],
    envelope=lambda words: spec.qrs_formats(words)[1],
)
@block
def qrs_filter(
    clock: Clock,
    start: Bit,
    slope: Wire,
    done: Bit,
    band: Wire,
    envelope: Wire,
    rising: Bit | None,
    wave: Wave,
    corrupt: Sequence[Wire] = (),
    *,
    words: WordLengths,
) -> Instances:
    """Two moving sums and a comb, then a moving sum of magnitudes. Takes five cycles.

    Nothing here can overflow, and the only rounding is that of `band`, `wave` and those.
    `corrupt` has a port for each stage, or none.
    """
    corrupt = corrupt or flags(4)
    first = spec.QRS_SUMS[0]
    rise, summed = signed(len(slope) + (first - 1).bit_length()), flag()
    return (
        passing_sum(clock, start, slope, summed, rise, corrupt[0], length=first),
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
    rising: Wire | None,
    wave: Wire,
    corrupt: Sequence[Wire],
    *,
    words: WordLengths,
) -> Instances:
    """The same, from the first moving sum on. Takes four cycles."""
    DROP, WAVE_SHIFT = spec.FILTER_SHIFT - words.filter_frac, spec.QRS_WAVE_SHIFT
    twice, combed = signed(len(band) + DROP - 1), signed(len(band) + DROP)
    fresh, magnitude = signed(len(band)), signed(len(band))
    SLOPE_DROP = spec.QRS_SLOPE_SHIFT + 1 - words.filter_frac
    SPAN, WIDEST = 1 << len(band) - 1, 1 << len(combed) - 1
    summed_twice = flag()

    @always_comb
    def round_down() -> None:
        fresh.next = combed >> DROP
        wave.next = twice >> WAVE_SHIFT

    @always_seq(clock.clk.posedge, clock.rst)
    def show() -> None:
        if summed_twice:
            band.next = fresh

    # The ones' complement needs no adder, and mirrors the rounding of positive values. The sum
    # fits, since the band-pass has only two thirds of the gain that its format allows for.
    @always_comb
    def rectify() -> None:
        sharp = intbv(0, min=-SPAN, max=SPAN)
        broad = intbv(0, min=-SPAN, max=SPAN)
        both = intbv(0, min=-WIDEST, max=WIDEST)
        sharp[:] = fresh
        both[:] = twice << 1
        both[:] = both - combed  # the sum of the comb's two taps, which is as late as the band
        broad[:] = both >> SLOPE_DROP
        if sharp < 0:
            sharp[:] = ~sharp
        if broad < 0:
            broad[:] = ~broad
        magnitude.next = sharp + broad

    return (
        moving_sum(clock, start, rise, summed_twice, twice, corrupt[0], length=spec.QRS_SUMS[1]),
        passing_comb(clock, summed_twice, twice, combed, corrupt[1], length=spec.QRS_COMB),
        round_down,
        show,
        rectify,
        envelope_sum(
            clock,
            summed_twice,
            magnitude,
            done,
            envelope,
            corrupt[2],
            rising,
            length=spec.QRS_WINDOW,
        ),
    )
