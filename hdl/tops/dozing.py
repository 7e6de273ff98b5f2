"""A clock enable for a block that has work only from its `start` to its `done`."""

from typing import Any

from myhdl import always_comb, always_seq, block

from ..signals import Clock, Instances, Wire, flag


@block
def dozing(clock: Clock, start: Wire, done: Wire, inner: Any, rouse: Wire = False) -> Instances:
    """`inner` is clocked from `start` to `done`, and in any cycle with `rouse`. Do not nest these.

    MyHDL has no clock enable, so it runs `inner` in every cycle. The converter adds `awake` to
    each process inside, and the check of the Verilog against MyHDL shows that nothing changes.
    Replay then skips whatever is dozing, which is most of `monitor` in any one cycle.
    """
    busy, awake = flag(), flag()

    @always_comb
    def wake() -> None:
        awake.next = start or busy or rouse

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_watch() -> None:
        busy.next = start or (busy and not done)

    return wake, keep_watch, inner
