"""What stands between a pin and the clocked logic."""

from myhdl import always, always_seq, block, concat

from ...golden.spec.front_ends import DEBOUNCE_FRAMES
from ..signals import Clock, Instances, Wire, flag, unsigned

RESET_BITS = 8  # an iCE40's block RAM is not ready for the first 3 µs


@block
def synchroniser(clk: Wire, pin: Wire, level: Wire) -> Instances:
    """`level` follows a pin that keeps no time with the clock, two cycles late."""
    unsettled = flag()

    @always(clk.posedge)
    def settle() -> None:
        unsettled.next = pin
        level.next = unsettled

    return (settle,)


@block
def debouncer(clock: Clock, frame: Wire, pin: Wire, pressed: Wire) -> Instances:
    """`pressed` changes once the pin has read the same in four frames running."""
    EVERY, OLDER = (1 << DEBOUNCE_FRAMES) - 1, DEBOUNCE_FRAMES - 1
    level, history = flag(), unsigned(DEBOUNCE_FRAMES)

    @always_seq(clock.clk.posedge, clock.rst)
    def look() -> None:
        if frame:
            history.next = concat(history[OLDER:], level)
        pressed.next = history == EVERY or (pressed and history != 0)

    return synchroniser(clock.clk, pin, level), look


@block
def power_on_reset(clk: Wire, button: Wire, rst: Wire) -> Instances:
    """`rst` is high for 128 cycles after the FPGA is configured, and after the button is let go.

    The converter starts every register whose name ends in `from_zero` at zero.
    """
    TOP = RESET_BITS - 1
    pressed, waited_from_zero = flag(), unsigned(RESET_BITS)

    @always(clk.posedge)
    def wait() -> None:
        rst.next = not waited_from_zero[TOP]
        if pressed:
            waited_from_zero.next = 0
        elif not waited_from_zero[TOP]:
            waited_from_zero.next = waited_from_zero + 1

    return synchroniser(clk, button, pressed), wait
