"""Two readings in, one vote out."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.formats import WordLengths
from ..ports import Anchor, Correlation, Match, Reading, Service, Settings, Shown, Verdict, Vote
from ..signals import Clock, Instances, Wire, fixed, flag, flags, unsigned
from .agreement import agreement
from .alarm_logic import alarm_logic
from .correlator import correlator
from .degradation import degradation
from .limits import limits
from .selector import selector
from .self_test import self_test
from .truth_table import truth_table


@block
def voter(
    clock: Clock,
    start: Wire,
    a: Reading,
    b: Reading,
    settings: Settings,
    done: Wire,
    vote: Vote,
    a_leads: Wire | bool = False,
    b_leads: Wire | bool = False,
    *,
    words: WordLengths,
    slow: bool = False,
) -> Instances:
    """One vote for each `start`, which comes once a tick. Takes up to 780 cycles.

    A pulse comes about a tick after its QRS, so a channel that `leads` is correlated a tick late.
    A `slow` value is not correlated, and its tolerance is fixed; its vote takes 22 cycles.
    """
    correlation, match, anchor = Correlation(words), Match(), Anchor(words)
    verdict, service, shown = Verdict(), Service(), Shown(words)
    a_within, b_within, bad_a, bad_b = flags(4)
    correlated, matched, looked_up, degraded, selected = flags(5)
    bounds = (settings.low_bpm, settings.high_bpm)

    @always_comb
    def combine() -> None:
        bad_a.next = vote.evidence_a != 0
        bad_b.next = vote.evidence_b != 0

    @always_comb
    def publish() -> None:
        vote.bpm.next = shown.bpm
        vote.valid.next = shown.valid
        vote.r.next = correlation.r
        vote.r_defined.next = correlation.defined
        vote.case.next = verdict.case
        vote.code.next = verdict.code
        vote.severity.next = verdict.severity
        vote.mode.next = service.mode
        vote.fault.next = verdict.fault or bad_a or bad_b

    # fmt: off
    return (
        _uncorrelated(start, correlated, correlation) if slow else
        _correlate(clock, start, selected, a, b, a_leads, b_leads, settings.r_threshold,
                   correlated, correlation, words=words),
        limits(clock, start, a.bpm, a.valid, *bounds, flag(), a_within, words=words),
        limits(clock, start, b.bpm, b.valid, *bounds, flag(), b_within, words=words),
        agreement(clock, correlated, a, b, anchor, correlation, settings.tolerance_bpm,
                  settings.published, matched, match, words=words, slow=slow),
        truth_table(clock, matched, a_within, b_within, match.related, looked_up, verdict),
        self_test(clock, matched, a.faults, a.erratic, match.near_a, b.faults, match.near_b,
                  match.related, anchor.known, flag(), vote.evidence_a),
        self_test(clock, matched, b.faults, b.erratic, match.near_b, a.faults, match.near_a,
                  match.related, anchor.known, flag(), vote.evidence_b),
        degradation(clock, looked_up, bad_a, bad_b, match.related, verdict.fault,
                    settings.high_safety, degraded, service),
        selector(clock, degraded, a, b, match, service, bad_a, bad_b, selected, shown, anchor),
        alarm_logic(clock, selected, a_within, b_within, vote.evidence_a, vote.evidence_b, service,
                    verdict.alarm, shown.valid, settings.high_safety, done, vote.alarm),
        combine,
        publish,
    )
    # fmt: on


@block
def _correlate(
    clock: Clock,
    start: Wire,
    voted: Wire,
    a: Reading,
    b: Reading,
    a_leads: Wire | bool,
    b_leads: Wire | bool,
    threshold: Wire,
    done: Wire,
    correlation: Correlation,
    *,
    words: WordLengths,
) -> Instances:
    x, y, (x_valid, y_valid, pair_valid) = fixed(words.rate), fixed(words.rate), flags(3)

    @always_comb
    def combine() -> None:
        pair_valid.next = x_valid and y_valid

    return (
        _align(clock, voted, a, a_leads, x, x_valid),
        _align(clock, voted, b, b_leads, y, y_valid),
        correlator(clock, start, x, y, pair_valid, threshold, done, correlation, words=words),
        combine,
    )


@block
def _uncorrelated(start: Wire, done: Wire, correlation: Correlation) -> Instances:
    @always_comb
    def pass_on() -> None:
        done.next = start
        correlation.r.next = 0
        correlation.defined.next = False
        correlation.above.next = False
        correlation.varied.next = False

    return (pass_on,)


@block
def _align(
    clock: Clock, voted: Wire, reading: Reading, leads: Wire | bool, bpm: Wire, valid: Wire
) -> Instances:
    last_bpm, last_valid = unsigned(len(bpm)), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if voted:
            last_bpm.next = reading.bpm
            last_valid.next = reading.valid

    @always_comb
    def choose() -> None:
        if leads:
            bpm.next = last_bpm
            valid.next = last_valid
        else:
            bpm.next = reading.bpm
            valid.next = reading.valid

    return remember, choose
