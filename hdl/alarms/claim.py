"""One alarm's verdict, which names a witness only if that one held for the whole window."""

from myhdl import always_seq, block, intbv

from ...golden.spec.alarm_codes import VERDICT_BITS, Reason, verdict_code
from ...golden.spec.codes import Source
from ..signals import Clock, Instances, Wire, counter, unsigned


@block
def claim(
    clock: Clock,
    step: Wire,
    reason: Wire | int,
    witnesses: Wire,
    void: Wire,
    verdict: Wire,
    *,
    window: int,
) -> Instances:
    """`verdict` follows `step` by a cycle. `reason` is a verdict without its witness.

    The last of the `witnesses` is taken. While the claim is `void`, none is heard.
    """
    SOURCES, IN_TURN, WINDOW = len(Source), verdict_code(Reason.IN_TURN), window
    last, alike = unsigned(VERDICT_BITS), counter(WINDOW, reset=WINDOW)

    @always_seq(clock.clk.posedge, clock.rst)
    def rule() -> None:
        code = intbv(0)[VERDICT_BITS:]
        ticks = intbv(WINDOW, min=0, max=WINDOW + 1)
        if step:
            for source in range(SOURCES):
                if witnesses[source] and not void:
                    code[:] = reason | source
            if code != 0 and last != 0 and code != last:
                ticks[:] = 1
            elif code != 0 and last != 0 and alike != WINDOW:
                ticks[:] = alike + 1
            last.next = code
            alike.next = ticks
            verdict.next = code if ticks == WINDOW else IN_TURN

    return (rule,)
