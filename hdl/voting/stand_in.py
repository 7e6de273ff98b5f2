"""What the voter is given, once the beats of an ECG and a pulse have been compared."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WordLengths
from ..arith.choose import choose
from ..part import part
from ..ports import Limit, Reading
from ..safety.fail_safe import ahead_of
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flags
from .ports import Context, Tracing


@part()
@block
def stand_in(
    clock: Clock,
    start: Bit,
    ecg: Reading,
    pulse: Reading,
    other: Reading,
    tracing: Tracing,
    enabled: Bit,
    low_bpm: Limit,
    done: Bit,
    ecg_vote: Reading,
    pulse_vote: Reading,
    deficit: Bit,
    slow: Bit,
    context: Context,
    traced: Bit,
    *,
    words: WordLengths,
) -> Instances:
    """One tick for each `start`, in five cycles. The votes follow the readings, which must hold.

    `other` is the second lead. In a `deficit`, the pulse votes for the rate that it bears out, and
    `slow` says that its own is at or under the low limit. Beats that a sound channel bears out are
    no noise. Where the two have nothing to do with each other, an erratic one is noisy.
    """
    NOISY, SHIFT, FRAC = int(Evidence.NOISY), spec.TOLERANCE_SHIFT, words.rate_frac
    OTHER_FAULTS, BITS = (1 << len(pulse.faults)) - 1 - NOISY, len(low_bpm) + FRAC
    BACKING = spec.BACKING_SHIFT
    x, y, turn = fixed(words.rate), fixed(words.rate), counter(4)
    near, far_under, with_ecg, with_pulse, backing, close = flags(6)
    cleared, ecg_astray, pulse_astray = flags(3)
    graded = ahead_of(pulse, "faults")

    @always_comb
    def operands() -> None:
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
            in_step = both and tracing.in_step
            astray = both and tracing.untraced and not (close or missing)
            steady_ecg = ecg.faults == 0 and not ecg.erratic
            steady_pulse = pulse.faults == 0 and not pulse.erratic
            context.possible.next = possible
            context.backed.next = backing
            deficit.next = missing
            slow.next = missing and pulse.bpm <= low
            traced.next = missing or in_step
            cleared.next = in_step and close and (ecg.faults == 0 or pulse.faults == 0)
            ecg_astray.next = astray and ecg.erratic and steady_pulse and not with_ecg
            pulse_astray.next = astray and pulse.erratic and steady_ecg and not with_pulse

    @always_comb
    def pass_on() -> None:
        ecg_vote.bpm.next = ecg.bpm
        ecg_vote.valid.next = ecg.valid
        ecg_vote.steady.next = ecg.steady
        ecg_vote.erratic.next = ecg.erratic

    return (
        _grade(ecg.faults, cleared, ecg_astray, ecg_vote.faults),
        _grade(pulse.faults, cleared, pulse_astray, graded.faults),
        choose(deficit, graded, ecg, pulse_vote),
        pass_on,
        operands,
        compare,
        advance,
        decide,
    )


@block
def _grade(faults: Wire, cleared: Wire, astray: Wire, graded: Wire) -> Instances:
    NOISY = int(Evidence.NOISY)
    OTHERS = (1 << len(faults)) - 1 - NOISY

    @always_comb
    def grade() -> None:
        if cleared:
            graded.next = faults & OTHERS
        elif astray:
            graded.next = faults | NOISY
        else:
            graded.next = faults

    return (grade,)
