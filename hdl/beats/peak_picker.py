"""Peaks of an envelope."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.logarithm import logarithm
from ..arith.parity import odd
from ..part import part
from ..ports import Peak
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned


@part(envelope=lambda words: spec.pulse_formats(words)[1])
@block
def peak_picker(
    clock: Clock,
    start: Bit,
    envelope: Wire,
    rising: Bit | None,
    done: Bit,
    peak: Peak,
    corrupt: Wire | None = None,
    *,
    words: WordLengths,
) -> Instances:
    """Report a peak, with its height in octaves, once nothing higher has followed for PEAK_HOLD.

    Takes one cycle, or as long as the logarithm when there is a peak. `corrupt` pulses if the
    peak that is held has lost a bit. With no `rising`, `envelope` must hold until `done`: between
    peaks it is kept in the peak's register, so one comparison serves for both.
    """
    SMALL, LAST = spec.LOWEST_HEIGHT + words.filter_frac, spec.PEAK_HOLD - 1
    BITS, ODD_BITS = len(envelope), len(envelope) % 2 == 1
    best, age = unsigned(BITS, reset=(1 << BITS) - 1), counter(LAST)  # its complement
    holding, passed, convert, converted, best_odd, higher, load = flags(7)
    TRACKS, grown = rising is None, True if rising is None else rising
    parity, (bad_octave, bad_age) = Parities(age=age, found=peak.found), flags(2)
    corrupt = flag() if corrupt is None else corrupt

    @always_comb
    def compare() -> None:
        total = intbv(0)[BITS + 1 :]
        total[:] = envelope + best
        candidate = start and grown and envelope[:SMALL] != 0
        above = candidate and (not (TRACKS or holding) or total[BITS])
        higher.next = above
        load.next = above or (TRACKS and (converted or (start and not holding)))

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        older = intbv(0, min=0, max=LAST + 1)
        passed.next = start
        convert.next = False
        bad_best = (start or converted) and (odd(best) != ODD_BITS) != best_odd
        corrupt.next = bad_best or bad_octave or bad_age
        if load:
            best_odd.next = odd(envelope)
        if start:
            peak.found.next = False
            parity.found.next = True
            if higher:
                age.next = 0
                parity.age.next = True
                holding.next = True
            elif age != LAST:
                older[:] = age + 1
                age.next = older
                parity.age.next = not odd(older)
            elif holding:
                holding.next = False
                peak.found.next = True
                parity.found.next = False
                convert.next = True
                passed.next = False

    @always_comb
    def finish() -> None:
        done.next = passed or converted

    fractions = {"x_frac": words.filter_frac, "y_frac": words.height_frac}
    height = logarithm(
        clock, convert, envelope, converted, peak.height, load, best, bad_octave, **fractions
    )
    return compare, hold, height, finish, parity_guard(clock, parity, bad_age)
