"""The rate that is shown, if any, and the anchor that follows it."""

from myhdl import always_seq, block, intbv

from ..part import part
from ..ports import Anchor, Match, Reading, Service, Shown
from ..signals import Bit, Clock, Instances, flags


@part()
@block
def selector(
    clock: Clock,
    start: Bit,
    a: Reading,
    b: Reading,
    match: Match,
    service: Service,
    bad_a: Bit,
    bad_b: Bit,
    withheld: Bit,
    done: Bit,
    shown: Shown,
    anchor: Anchor,
) -> Instances:
    """The mean of the channels that can be believed; none if they are `withheld`. Three cycles."""
    BITS = len(a.bpm) + 1
    chosen, averaged, use_a, use_b = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        chosen.next = start
        if start:
            backed_a = match.related or bad_b or (match.near_a and not service.b)
            backed_b = match.related or bad_a or (match.near_b and not service.a)
            heard_a = service.a and not bad_a and backed_a and not withheld
            heard_b = service.b and not bad_b and backed_b and not withheld
            if heard_a and heard_b and not match.close and match.near_a != match.near_b:
                use_a.next = match.near_a
                use_b.next = match.near_b
            else:
                use_a.next = heard_a
                use_b.next = heard_b

    @always_seq(clock.clk.posedge, clock.rst)
    def average() -> None:
        first = intbv(0)[BITS:]
        second = intbv(0)[BITS:]
        total = intbv(0)[BITS:]
        averaged.next = chosen
        if chosen:
            if use_a:
                first[:] = a.bpm
            elif use_b:
                first[:] = b.bpm
            if use_b:
                second[:] = b.bpm
            elif use_a:
                second[:] = a.bpm
            total[:] = first + second
            shown.bpm.next = total >> 1
            shown.valid.next = use_a or use_b

    @always_seq(clock.clk.posedge, clock.rst)
    def move_anchor() -> None:
        done.next = averaged
        if averaged:
            by_both = use_a and use_b and match.close and a.steady and b.steady
            by_a = use_a and not use_b and match.near_a and a.steady and not a.erratic
            by_b = use_b and not use_a and match.near_b and b.steady and not b.erratic
            if by_both or by_a or by_b:
                anchor.bpm.next = shown.bpm
                anchor.known.next = True

    return choose, average, move_anchor
