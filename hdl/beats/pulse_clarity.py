"""Whether a pulse can be told from a limb's motion, which two sensors on one body share."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import pulses as spec
from ...golden.spec.formats import OCTAVE
from ...golden.spec.monitor import UNLIKENESS
from ..arith.compare import at_least
from ..part import part
from ..ports import Traits
from ..signals import Bit, Clock, Instances, counter, flag


@part()
@block
def pulse_clarity(
    clock: Clock,
    start: Bit,
    found: Bit,
    good: Bit,
    traits: Traits,
    rising: Bit,
    afresh: Bit,
    done: Bit,
    vague: Bit,
) -> Instances:
    """`vague`: too few of the latest pulses have been clear. `afresh` forgets them. Two cycles."""
    PRISTINE, WIDEST = UNLIKENESS.code(spec.PRISTINE), round(spec.WIDEST_PULSE * OCTAVE)
    CLEAR, FIRST, MOST = spec.CLEAR, spec.FIRST_CLARITY, spec.MOST_CLARITY
    LONGEST = spec.LONGEST_PHASE
    assert spec.LOPSIDED == (3, 5), "the shorter phase is under three eighths of the two"
    up, down, clarity = counter(LONGEST), counter(LONGEST), counter(MOST, reset=FIRST)
    counted, lopsided = flag(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        counted.next = start
        if start and rising and up != LONGEST:
            up.next = up + 1
        if start and not rising and down != LONGEST:
            down.next = down + 1
        if counted and found:
            up.next = 0
            down.next = 0

    @always_comb
    def compare() -> None:
        whole = intbv(0)[len(up) + 3 :]
        gap = intbv(0)[len(up) + 3 :]
        whole[:] = up + down
        if at_least(up, down):
            gap[:] = up - down
        else:
            gap[:] = down - up
        gap[:] = gap << 2
        lopsided.next = not at_least(whole, gap)
        vague.next = not at_least(clarity, CLEAR)

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        done.next = counted
        if counted and afresh:
            clarity.next = FIRST
        elif counted and found:
            pristine = not at_least(traits.unlikeness, PRISTINE)
            if good and not at_least(traits.width, WIDEST) and (pristine or lopsided):
                if clarity != MOST:
                    clarity.next = clarity + 1
            elif clarity != 0:
                clarity.next = clarity - 1

    return count, compare, weigh
