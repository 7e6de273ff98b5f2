"""Complexes that two leads both saw."""

from myhdl import always_seq, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.codes import BeatKind
from ..part import part
from ..ports import Complex
from ..signals import Bit, Clock, Instances, Wire, flag


@part()
@block
def lead_matcher(
    clock: Clock, start: Bit, first: Complex, second: Complex, done: Bit, pair: Complex
) -> Instances:
    """A pair comes with the later of its two reports; `late` refers to the first lead's complex.

    Its kind is what the leads agree on, or what one says where the other does not know. Two cycles.
    """
    UNKNOWN, LOW, HIGH = int(BeatKind.UNKNOWN), -spec.PAIR_FRAMES, spec.PAIR_FRAMES
    SPAN = 2 * pair.late.max
    one, other, noted = Complex(), Complex(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        apart = intbv(0, min=-SPAN, max=SPAN)
        noted.next = start
        done.next = noted
        if noted:
            apart[:] = one.late - other.late
            together = apart >= LOW and apart <= HIGH
            pair.found.next = one.found and other.found and together
            pair.late.next = one.late
            if one.kind == UNKNOWN:
                pair.kind.next = other.kind
            elif other.kind == UNKNOWN or other.kind == one.kind:
                pair.kind.next = one.kind
            else:
                pair.kind.next = UNKNOWN

    return (
        _wait(clock, start, first, pair.found, one),
        _wait(clock, start, second, pair.found, other),
        compare,
    )


@block
def _wait(clock: Clock, start: Wire, lead: Complex, paired: Wire, waiting: Complex) -> Instances:
    """A lead's latest complex, until it is paired or too old. Its `late` goes on counting."""
    LAST = spec.PAIR_PATIENCE - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if start and lead.found:
            waiting.found.next = True
            waiting.late.next = lead.late
            waiting.kind.next = lead.kind
        elif start and (paired or waiting.late == LAST):
            waiting.found.next = False
        elif start and waiting.found:
            waiting.late.next = waiting.late + 1

    return (hold,)
