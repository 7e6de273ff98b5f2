"""Settings that are staged, then put in force together; their parity, and their lock."""

from collections.abc import Mapping

from myhdl import always, always_comb, always_seq, block, intbv

from ...golden.spec import registers as spec
from ...golden.spec.ranks import FIXED
from ..signals import Clock, Instances, Wire, flag, flags
from .wiring import any_of


@block
def setting(
    clock: Clock,
    written: Wire,
    data: Wire,
    commit: Wire,
    discard: Wire,
    staged: Wire,
    in_force: Wire,
    error: Wire,
    initial: int,
) -> Instances:
    """Parity is made from the bus's data, and travels with the value. Both copies are checked."""
    BITS, ODD = len(staged), initial.bit_count() % 2
    staged_odd, in_force_odd = flags(2)

    @always(clock.clk.posedge)
    def keep() -> None:
        odd = intbv(0)[1:]
        for place in range(BITS):
            odd[:] = odd ^ data[place]
        if clock.rst:
            staged.next = initial
            staged_odd.next = ODD
            in_force.next = initial
            in_force_odd.next = ODD
        elif written:
            staged.next = data[BITS:]
            staged_odd.next = odd
        elif commit:
            in_force.next = staged
            in_force_odd.next = staged_odd
        elif discard:
            staged.next = in_force
            staged_odd.next = in_force_odd

    @always_seq(clock.clk.posedge, clock.rst)
    def check() -> None:
        one = intbv(0)[1:]
        other = intbv(0)[1:]
        for place in range(BITS):
            one[:] = one ^ staged[place]
            other[:] = other ^ in_force[place]
        error.next = one != staged_odd or other != in_force_odd

    return keep, check


@block
def lock(clock: Clock, written: Wire, data: Wire, locked: Wire, error: Wire) -> Instances:
    """Closed after reset. It is kept twice, once each way up, so no one flipped bit opens it."""
    KEY = spec.KEY
    closed, opened = flag(reset=True), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def turn() -> None:
        if written:
            closed.next = data != KEY
            opened.next = data == KEY

    @always_comb
    def show() -> None:
        locked.next = closed or not opened
        error.next = closed == opened

    return turn, show


@block
def consistency(clock: Clock, staged: Mapping[str, Wire], consistent: Wire) -> Instances:
    """Whether the staged settings agree with each other, a cycle after they change."""
    pairs = [(staged[low], staged[high]) for low, high in spec.ORDERED if low in staged]
    objections, objected = flags(len(pairs)), flag()
    checks = [_out_of_order(*pair, wire) for pair, wire in zip(pairs, objections, strict=True)]
    if "source_a" in staged:
        names = ("source_a", "source_b", "plan_members", "plan_quorum")
        objections.append(flag())
        checks.append(_unworkable(*(staged[name] for name in names), objections[-1]))
        objections.append(flag())
        checks.append(_muffled(staged["rank_high"], staged["rank_silent"], objections[-1]))

    @always_seq(clock.clk.posedge, clock.rst)
    def conclude() -> None:
        consistent.next = not objected

    return checks, any_of(objections, objected), conclude


@block
def _out_of_order(low: Wire, high: Wire, objection: Wire) -> Instances:
    @always_comb
    def compare() -> None:
        objection.next = low >= high

    return (compare,)


@block
def _unworkable(a: Wire, b: Wire, members: Wire, quorum: Wire, objection: Wire) -> Instances:
    """A source would always agree with itself. With no members there is no vote to lose."""

    @always_comb
    def compare() -> None:
        voters = intbv(0)[2:]
        voters[:] = members[0] + members[1] + members[2]
        objection.next = a == b or (voters != 0 and quorum > voters)

    return (compare,)


@block
def _muffled(high: Wire, silent: Wire, objection: Wire) -> Instances:
    """`monitor` would not obey, so the host is told."""

    @always_comb
    def compare() -> None:
        objection.next = (high & FIXED) != FIXED or (silent & FIXED) != 0

    return (compare,)
