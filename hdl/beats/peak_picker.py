"""Peaks of an envelope."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..arith.logarithm import logarithm
from ..arith.parity import odd
from ..ports import Peak
from ..signals import Clock, Instances, Wire, counter, flag, flags, wrapping


@block
def peak_picker(
    clock: Clock,
    start: Wire,
    envelope: Wire,
    rising: Wire,
    done: Wire,
    peak: Peak,
    corrupt: Wire | None = None,
    *,
    words: WordLengths,
) -> Instances:
    """Report a peak, with its height in octaves, once nothing higher has followed for PEAK_HOLD.

    Takes one cycle, or as long as the logarithm when there is a peak. `corrupt` pulses if the
    peak that is held has lost a bit.
    """
    SMALL, LAST = spec.LOWEST_HEIGHT + words.filter_frac, spec.PEAK_HOLD - 1
    best, age = wrapping(len(envelope)), counter(LAST)
    holding, passed, convert, converted, parity, higher = flags(6)
    corrupt = flag() if corrupt is None else corrupt

    @always_comb
    def compare() -> None:
        candidate = start and rising and envelope[:SMALL] != 0
        higher.next = candidate and (not holding or not at_least(best, envelope))

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        passed.next = start
        convert.next = False
        corrupt.next = False
        if start:
            peak.found.next = False
            corrupt.next = odd(best) != parity
            if higher:
                parity.next = odd(envelope)
                age.next = 0
                holding.next = True
            elif age != LAST:
                age.next = age + 1
            elif holding:
                holding.next = False
                peak.found.next = True
                convert.next = True
                passed.next = False

    @always_comb
    def finish() -> None:
        done.next = passed or converted

    fractions = {"x_frac": words.filter_frac, "y_frac": words.height_frac}
    height = logarithm(clock, convert, envelope, converted, peak.height, higher, best, **fractions)
    return compare, hold, height, finish
