"""A clock enable for blocks that have work only from a `start` to a `done`."""

from typing import Any

from myhdl import always_comb, always_seq, block

from .signals import Clock, Instances, Wire, flag, inline


@inline
@block
def enable(clock: Clock, start: Wire, done: Wire, inner: Any, also: Wire = False) -> Instances:
    """The blocks `inner` are clocked from `start` to `done`, and in any cycle with `also`.

    Each of their Verilog modules gets the port `ce`, and replay skips those in which it is low.
    MyHDL's simulator clocks them in every cycle, so the check of the Verilog against it shows that
    the enables change nothing. They cannot be nested.
    """
    ce = flag()
    for each in inner if isinstance(inner, list | tuple) else (inner,):
        each.enable = ce
    return clock_enable(clock, start, done, also, ce), inner


@block
def clock_enable(clock: Clock, start: Wire, done: Wire, also: Wire, ce: Wire) -> Instances:
    """`ce` is high from the cycle of `start` to that of `done`, and while `also` is."""
    busy = flag()

    @always_comb
    def show() -> None:
        ce.next = start or busy or also

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        busy.next = start or (busy and not done)

    return show, follow
