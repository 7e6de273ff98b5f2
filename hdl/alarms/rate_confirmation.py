"""HR/PR confirmation (Su et al. 2018, section 2.4): a reliable rate replaces a false one."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.formats import WordLengths
from ..part import part
from ..ports import Reading
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flags, unsigned
from ..voting.ports import MatchedRate
from .ports import Confirmed


@part()
@block
def rate_confirmation(
    clock: Clock,
    start: Bit,
    ecg: Reading,
    pulse: Reading,
    matched: MatchedRate,
    viable: Bit,
    deficit: Bit,
    withheld: Bit,
    published: Bit,
    done: Bit,
    hr: Confirmed,
    pr: Confirmed,
    *,
    words: WordLengths,
) -> Instances:
    """One tick for each `start`, in seven cycles. While `withheld`, neither rate is given.

    A pulse in `deficit` neither replaces the heart's rate nor casts doubt on it.
    As published, a signal offers the rate of the `matched` beats, if there are any.
    """
    WIDE, NARROW, BITS = spec.PUBLISHED_PARTS, spec.DEFAULT_PARTS, words.rate.bits + 4
    x, y, gap, lower, trend, of_ecg, of_pulse = (fixed(words.rate) for _ in range(7))
    step, alike = counter(5), unsigned(3)  # from the top: the two rates; each and the trend
    agree, sure_ecg, sure_pulse, trust_ecg, trust_pulse, decided = flags(6)

    @always_comb
    def offer() -> None:
        of_ecg.next = matched.bpm if published and matched.valid else ecg.bpm
        of_pulse.next = matched.bpm if published and matched.valid else pulse.bpm

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        distance = intbv(0)[BITS:]
        if start:
            step.next = 1
            x.next = ecg.bpm
            y.next = pulse.bpm
        elif step == 5:
            step.next = 0
        elif step != 0:
            step.next = step + 1
            x.next = of_ecg if step == 1 else of_pulse
            y.next = trend
            gap.next = x - y if x >= y else y - x
            lower.next = y if x >= y else x
        if step > 1 and step < 5:
            if published:
                distance[:] = gap * WIDE
            else:
                distance[:] = gap * NARROW
            alike.next = concat(alike[2:], distance <= lower)

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        decided.next = step == 5
        done.next = decided
        if step == 5:
            close = ecg.valid and pulse.valid and alike[2]
            clean_ecg = ecg.valid and ecg.faults == 0
            clean_pulse = pulse.valid and pulse.faults == 0
            near_ecg = clean_ecg and alike[1]
            near_pulse = clean_pulse and alike[0]
            lenient = published or close
            agree.next = close
            trust_ecg.next = near_ecg
            trust_pulse.next = near_pulse
            sure_ecg.next = clean_ecg and (lenient or near_ecg or not (ecg.erratic or near_pulse))
            sure_pulse.next = clean_pulse and (
                lenient or near_pulse or not (pulse.erratic or near_ecg)
            )
        elif decided:
            together = agree and sure_ecg and sure_pulse and pulse.steady
            if ecg.steady and (together or (trust_ecg and not sure_pulse)):
                trend.next = ecg.bpm
            elif pulse.steady and trust_pulse and not sure_ecg:
                trend.next = pulse.bpm

    # fmt: off
    return (
        (offer, compare, weigh),
        _confirm(clock, decided, ecg, of_pulse, agree, sure_ecg, trust_pulse, viable, deficit,
                 withheld, published, hr),
        _confirm(clock, decided, pulse, of_ecg, agree, sure_pulse, trust_ecg, viable, False,
                 withheld, published, pr),
    )
    # fmt: on


@block
def _confirm(
    clock: Clock,
    step: Wire,
    own: Reading,
    offered: Wire,
    agree: Wire,
    reliable: Wire,
    other_trusted: Wire,
    viable: Wire,
    stands: Wire | bool,
    withheld: Wire,
    published: Wire,
    result: Confirmed,
) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def confirm() -> None:
        if step:
            replaced = viable and other_trusted and not (agree or reliable)
            replaced = replaced and not (withheld or (stands and own.valid))
            shown = own.valid and (published or agree or reliable or stands) and not withheld
            result.replaced.next = replaced
            result.valid.next = replaced or shown
            if replaced:
                result.bpm.next = offered
            elif shown:
                result.bpm.next = own.bpm
            else:
                result.bpm.next = 0

    return (confirm,)
