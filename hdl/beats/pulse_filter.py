"""The slope sum of a pulse wave, whichever way up the wave is."""

from collections.abc import Sequence

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.moving_sum import moving_sum
from ..arith.saturate import saturate
from ..signals import Clock, Instances, Wire, flags, signed


@block
def pulse_filter(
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
    """`band` is the smoothed slope, `envelope` the moving sum of its systolic part. Four cycles.

    Only `wave` can saturate, and the only rounding is that of `band` and `wave`.
    `corrupt` has a port for each stage, or none.
    """
    corrupt = corrupt or flags(2)
    DROP, LOW, HIGH = spec.FILTER_SHIFT - words.filter_frac, band.min, band.max
    END = spec.POLARITY_FRAMES
    rise, upstroke = signed(len(band) + DROP), signed(len(band))
    balance = signed(END.bit_length() + 1)
    smoothed, inverted = flags(2)

    @always_comb
    def round_down() -> None:
        band.next = rise >> DROP

    @always_comb
    def rectify() -> None:
        upright = intbv(0, min=LOW, max=HIGH)
        if inverted:
            upright[:] = ~band
        else:
            upright[:] = band
        if upright < 0:
            upstroke.next = 0
        else:
            upstroke.next = upright

    @always_seq(clock.clk.posedge, clock.rst)
    def find_polarity() -> None:
        step = intbv(0, min=-1, max=2)
        if smoothed and rise != 0:
            if rise < 0:
                step[:] = -1
            else:
                step[:] = 1
            if (rise < 0 and balance == -END) or (rise >= 0 and balance == END):
                inverted.next = rise >= 0
            else:
                balance.next = balance + step

    return (
        moving_sum(clock, start, slope, smoothed, rise, corrupt[0], length=spec.PULSE_RISE),
        round_down,
        saturate(rise, wave, shift=spec.PULSE_WAVE_SHIFT),
        rectify,
        find_polarity,
        moving_sum(
            clock, smoothed, upstroke, done, envelope, corrupt[1], rising, length=spec.PULSE_WINDOW
        ),
    )
