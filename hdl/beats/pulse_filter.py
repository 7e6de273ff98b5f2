"""The slope sum of a pulse wave, whichever way up the wave is."""

from collections.abc import Sequence

from myhdl import always_comb, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import Q, WordLengths
from ..arith.checked_register import checked_register
from ..arith.moving_sum import envelope_sum, passing_sum
from ..arith.saturate import saturate
from ..part import part
from ..ports import Wave
from ..signals import Bit, Clock, Instances, Wire, flag, flags, signed
from .polarity import polarity, upstroke_watch


class Direction:
    """The ports of `polarity` and `upstroke_watch` that a detector uses."""

    def __init__(self) -> None:
        self.turned, self.clear, self.rose = flags(3)


@part(
    slope=Q(True, spec.PULSE.slope_bits),
    band=lambda words: spec.pulse_formats(words)[0],
    envelope=lambda words: spec.pulse_formats(words)[1],
)
@block
def pulse_filter(
    clock: Clock,
    start: Bit,
    slope: Wire,
    done: Bit,
    band: Wire | None,
    envelope: Wire,
    rising: Bit | None,
    wave: Wave | None,
    corrupt: Sequence[Wire] = (),
    direction: Direction | None = None,
    *,
    words: WordLengths,
) -> Instances:
    """`band` is the smoothed slope, `envelope` the moving sum of its systolic part. Three cycles.

    Only `wave` can saturate, and the only rounding is that of `band` and `wave`.
    `corrupt` has a port for each stage, or none. Without `wave` there is no `band` either, and no
    register for them.
    """
    corrupt, watched = corrupt or flags(2), direction is not None
    DROP, BAND = spec.FILTER_SHIFT - words.filter_frac, spec.pulse_formats(words)[0]
    LOW, HIGH = BAND.lowest, BAND.highest + 1
    rise, upstroke = signed(BAND.bits + DROP), signed(BAND.bits)
    direction = direction or Direction()
    smoothed, inverted = flags(2)
    bad_sum = corrupt[0] if wave is None else flag()

    @always_comb
    def rectify() -> None:
        upright = intbv(0, min=LOW, max=HIGH)
        upright[:] = rise >> DROP
        if inverted:
            upright[:] = ~upright
        if upright < 0:
            upstroke.next = 0
        else:
            upstroke.next = upright

    return (
        passing_sum(clock, start, slope, smoothed, rise, bad_sum, length=spec.PULSE_RISE),
        []
        if wave is None
        else _shown(clock, smoothed, rise, band, wave, bad_sum, corrupt[0], drop=DROP),
        rectify,
        polarity(clock, smoothed, rise, inverted, direction.turned),
        upstroke_watch(clock, smoothed, rise, inverted, direction.clear, direction.rose)
        if watched
        else (),
        envelope_sum(
            clock, smoothed, upstroke, done, envelope, corrupt[1], rising, length=spec.PULSE_WINDOW
        ),
    )


@block
def _shown(
    clock: Clock,
    load: Wire,
    rise: Wire,
    band: Wire | None,
    wave: Wire,
    earlier: Wire,
    corrupt: Wire,
    *,
    drop: int,
) -> Instances:
    held = signed(len(rise))
    band = signed(len(rise) - drop) if band is None else band

    @always_comb
    def round_down() -> None:
        band.next = held >> drop

    return (
        checked_register(clock, load, rise, flag(), held, earlier, corrupt),
        round_down,
        saturate(held, wave, shift=spec.PULSE_WAVE_SHIFT),
    )
