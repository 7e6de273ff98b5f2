"""A base-2 logarithm: a shifter finds the octave and a table the fraction."""

import numpy as np
from myhdl import always, always_comb, always_seq, block, concat

from ...golden.spec.beats import pulse_formats
from ...golden.spec.formats import Q
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, unsigned, wrapping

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
    *,
    x_frac: int,
    y_frac: int,
) -> Instances:
    """y = log2(x), both unsigned, to within y's last bit; zero for x under one.

    `x` is read in the cycle of `start` only. Takes two cycles, and one more for each leading zero.
    """
    TOP, OCTAVES, BELOW_TABLE = len(x) - 1, len(x) - 1 - x_frac, len(x) - TABLE_BITS
    if BELOW_TABLE < 0 or (OCTAVES + 1) << y_frac > y.max:
        raise ValueError(f"x needs {TABLE_BITS} bits or more, and y must hold its logarithm.")
    middles = (np.arange(1 << TABLE_BITS) + 0.5) / (1 << TABLE_BITS - 1)
    FRACTIONS = tuple(Q(False, 0, y_frac).codes(np.log2(middles)).tolist())
    shifted, octave, busy = wrapping(len(x)), counter(OCTAVES), flag()
    fraction, waking = unsigned(y_frac), flag(reset=True)  # a ROM's output has no reset

    @always_seq(clock.clk.posedge, clock.rst)
    def normalise() -> None:
        done.next = False
        waking.next = False
        if start:
            octave.next = OCTAVES
            shifted.next = x
            busy.next = True
        elif busy and (shifted[TOP] or octave == 0):
            busy.next = False
            done.next = True
        elif busy:
            shifted.next = concat(shifted[TOP:], False)
            octave.next = octave - 1

    @always(clock.clk.posedge)
    def look_up() -> None:
        if busy or waking:
            fraction.next = FRACTIONS[int(shifted[:BELOW_TABLE])]

    @always_comb
    def assemble() -> None:
        y.next = concat(octave, fraction)

    return normalise, look_up, assemble


def log2(x: int, x_frac: int, y_frac: int) -> int:
    """The same in a program, for x from 1 to 2**38. A cubic gives the fraction, to 0.001."""
    FRAC = 14
    ONE = 1 << FRAC
    m = x
    octave = FRAC - x_frac
    for _ in range(8):
        if m < 2 * ONE:
            break
        m >>= 3
        octave += 3
    for _ in range(FRAC):
        if m >= ONE:
            break
        m += m
        octave -= 1
    m -= ONE
    bow = ((ONE - m) * m >> 12) * (433 - (m * 163 >> FRAC)) >> 12
    return (m + bow + (1 << FRAC - 1 - y_frac) >> FRAC - y_frac) + octave * (1 << y_frac)
