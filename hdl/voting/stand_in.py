"""What the voter is given, once the beats of an ECG and a pulse have been compared."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WordLengths
from ..arith.choose import choose
from ..ports import Reading
from ..safety.fail_safe import ahead_of
from ..signals import Clock, Instances, Wire, counter, fixed, flags
from .ports import Context, Tracing


@block
def stand_in(
    clock: Clock,
    start: Wire,
    ecg: Reading,
    pulse: Reading,
    other: Reading,
    tracing: Tracing,
    enabled: Wire,
    low_bpm: Wire,
    done: Wire,
    ecg_vote: Reading,
    pulse_vote: Reading,
    deficit: Wire,
    slow: Wire,
    context: Context,
    *,
    words: WordLengths,
) -> Instances:
    """One tick for each `start`, in five cycles. The votes follow the readings, which must hold.

    `other` is the second lead. In a `deficit`, the pulse votes for the rate that it bears out, and
    `slow` says that its own is at or under the low limit.
    """
    NOISY, SHIFT, FRAC = int(Evidence.NOISY), spec.TOLERANCE_SHIFT, words.rate_frac
    OTHER_FAULTS, BITS = (1 << len(pulse.faults)) - 1 - NOISY, len(low_bpm) + FRAC
    BACKING = spec.BACKING_SHIFT
    x, y, turn = fixed(words.rate), fixed(words.rate), counter(4)
    near, far_under, with_ecg, with_pulse, backing, close, astray = flags(7)
    noisy = ahead_of(ecg, "faults")

    @always_comb
    def operands() -> None:
        noisy.faults.next = ecg.faults | NOISY
        x.next = pulse.bpm if turn == 2 else ecg.bpm
        y.next = pulse.bpm if turn == 3 else other.bpm

    @always_comb
    def compare() -> None:
        gap = intbv(0)[len(x) :]
        share = intbv(0)[len(x) :]
        gap[:] = x - y if x >= y else y - x
        share[:] = y >> SHIFT
        near.next = gap <= share
        share[:] = y >> BACKING
        far_under.next = x < y and gap > share

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        done.next = turn == 4
        if start:
            turn.next = 1
        elif turn == 4:
            turn.next = 0
        elif turn != 0:
            turn.next = turn + 1
        witness = other.valid and other.faults == 0
        if turn == 1:
            with_ecg.next = witness and near
        if turn == 2:
            with_pulse.next = witness and near
            backing.next = with_ecg and far_under
        if turn == 3:
            close.next = near

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        low = intbv(0)[BITS:]
        if turn == 4:
            low[:] = low_bpm << FRAC
            both = enabled and ecg.valid and pulse.valid
            sound = both and ecg.faults == 0 and (pulse.faults & OTHER_FAULTS) == 0
            possible = sound and (with_ecg or not with_pulse)
            missing = possible and tracing.pulseless and ecg.bpm > pulse.bpm
            steady_pulse = both and pulse.faults == 0 and not pulse.erratic
            alone = ecg.erratic and not (with_ecg or close)
            context.possible.next = possible
            context.backed.next = backing
            deficit.next = missing
            slow.next = missing and pulse.bpm <= low
            astray.next = steady_pulse and tracing.untraced and alone and not missing

    votes = choose(astray, ecg, noisy, ecg_vote), choose(deficit, pulse, ecg, pulse_vote)
    return votes, operands, compare, advance, decide
