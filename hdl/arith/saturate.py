"""Narrowing without wrapping."""

from myhdl import always_comb, block, intbv

from ..signals import Instances, Wire


@block
def saturate(x: Wire, y: Wire, *, shift: int = 0) -> Instances:
    """y = x >> shift, or the nearest value that `y` can hold. Both are signed. Combinational."""
    LOW, HIGH, WIDE = y.min, y.max - 1, x.max
    TOP, NARROW_SIGN = len(x), len(y) - 1 + shift
    SIGN, ONES = TOP - 1, (1 << TOP - NARROW_SIGN) - 1

    @always_comb
    def narrow() -> None:
        shifted = intbv(0, min=-WIDE, max=WIDE)
        shifted[:] = x >> shift
        if x[TOP:NARROW_SIGN] == 0 or x[TOP:NARROW_SIGN] == ONES:
            y.next = shifted
        elif x[SIGN]:
            y.next = LOW
        else:
            y.next = HIGH

    return (narrow,)
