"""A base-2 logarithm: a shifter finds the octave and a table the fraction."""

import numpy as np
from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec.beats import pulse_formats
from ...golden.spec.formats import Q
from ..part import part
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, counter, flag, unsigned, wrapping
from .parity import odd

TABLE_BITS = 9  # a table this deep goes into one block RAM


@part(
    x=lambda words: pulse_formats(words)[1],
    y=lambda words: words.height,
    x_frac=lambda words: words.filter_frac,
    y_frac=lambda words: words.height_frac,
)
@block
def logarithm(
    clock: Clock,
    start: Bit,
    x: Wire,
    done: Bit,
    y: Wire,
    load: Wire | None = None,
    held: Wire | None = None,
    corrupt: Wire | None = None,
    *,
    x_frac: int,
    y_frac: int,
) -> Instances:
    """y = log2(x), both unsigned, to within y's last bit; zero for x under one.

    `x` is read in the cycle of `start` only. Takes two cycles, and one more for each leading zero.
    A caller that has to hold `x` anyway can share the register: `x` is then read at `load`, and
    its complement, which a carry chain can compare without inverters, is in `held` until `start`.
    After that `held` is shifted, which keeps its parity. `corrupt` is the octave's parity error.
    """
    TOP, OCTAVES, BELOW_TABLE = len(x) - 1, len(x) - 1 - x_frac, len(x) - TABLE_BITS
    if BELOW_TABLE < 0 or (OCTAVES + 1) << y_frac > y.max:
        raise ValueError(f"x needs {TABLE_BITS} bits or more, and y must hold its logarithm.")
    middles = (np.arange(1 << TABLE_BITS) + 0.5) / (1 << TABLE_BITS - 1)
    FLIPPED = held is not None
    FRACTIONS = tuple(Q(False, 0, y_frac).codes(np.log2(middles)).tolist()[:: -1 if FLIPPED else 1])
    shifted, load = (wrapping(len(x)), start) if held is None else (held, load)
    octave, busy = counter(OCTAVES), flag()
    fraction, waking = unsigned(y_frac), flag(reset=True)  # a ROM's output has no reset
    parity, EVEN = Parities(octave=octave), OCTAVES.bit_count() % 2 == 0

    @always_seq(clock.clk.posedge, clock.rst)
    def normalise() -> None:
        lower = intbv(0, min=0, max=OCTAVES + 1)
        done.next = False
        waking.next = False
        if start:
            octave.next = OCTAVES
            parity.octave.next = EVEN
            busy.next = True
        elif busy and (shifted[TOP] != FLIPPED or octave == 0):
            busy.next = False
            done.next = True
        elif busy:
            shifted.next = concat(shifted[TOP:], FLIPPED)
            lower[:] = octave - 1
            octave.next = lower
            parity.octave.next = not odd(lower)
        if load and FLIPPED:
            shifted.next = ~x
        elif load:
            shifted.next = x

    @always(clock.clk.posedge)
    def look_up() -> None:
        if busy or waking:
            fraction.next = FRACTIONS[int(shifted[:BELOW_TABLE])]

    @always_comb
    def assemble() -> None:
        y.next = concat(octave, fraction)

    return (
        normalise,
        look_up,
        assemble,
        () if corrupt is None else parity_guard(clock, parity, corrupt),
    )
