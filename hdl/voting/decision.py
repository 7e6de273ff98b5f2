"""From two readings and their correlation to a vote."""

from myhdl import always_comb, block

from ...golden.spec.formats import WordLengths
from ..ports import (
    Anchor,
    Correlation,
    Match,
    Reading,
    Service,
    Shown,
    TableCase,
    Vote,
    VoterSettings,
)
from ..signals import Clock, Instances, Wire, flag, flags, redundant
from .agreement import agreement
from .alarm_logic import alarm_logic
from .channel_evidence import channel_evidence
from .degradation import degradation
from .limits import limits
from .selector import selector
from .truth_table import truth_table


@redundant
@block
def decision(
    clock: Clock,
    start: Wire,
    a: Reading,
    b: Reading,
    correlation: Correlation,
    settings: VoterSettings,
    withheld: Wire | bool,
    done: Wire,
    vote: Vote,
    *,
    words: WordLengths,
) -> Instances:
    """Takes 116 cycles, and gives all of `vote` but its r."""
    match, anchor = Match(), Anchor(words)
    verdict, service, shown = TableCase(), Service(), Shown(words)
    a_within, b_within, bad_a, bad_b = flags(4)
    matched, looked_up, degraded, selected = flags(4)
    bounds = (settings.low_bpm, settings.high_bpm)

    @always_comb
    def combine() -> None:
        bad_a.next = vote.evidence_a != 0
        bad_b.next = vote.evidence_b != 0

    @always_comb
    def publish() -> None:
        vote.bpm.next = shown.bpm
        vote.valid.next = shown.valid
        vote.case.next = verdict.case
        vote.code.next = verdict.code
        vote.severity.next = verdict.severity
        vote.mode.next = service.mode
        vote.fault.next = verdict.fault or bad_a or bad_b

    # fmt: off
    return (
        limits(clock, start, a.bpm, a.valid, *bounds, flag(), a_within, words=words),
        limits(clock, start, b.bpm, b.valid, *bounds, flag(), b_within, words=words),
        agreement(clock, start, a, b, anchor, correlation, settings.tolerance_bpm,
                  settings.published, matched, match, words=words),
        truth_table(clock, matched, a_within, b_within, match.related, looked_up, verdict),
        channel_evidence(clock, matched, a.faults, a.erratic, match.near_a, b.faults, match.near_b,
                  match.related, anchor.known, flag(), vote.evidence_a),
        channel_evidence(clock, matched, b.faults, b.erratic, match.near_b, a.faults, match.near_a,
                  match.related, anchor.known, flag(), vote.evidence_b),
        degradation(clock, looked_up, bad_a, bad_b, match.related, verdict.fault,
                    settings.high_safety, degraded, service),
        selector(clock, degraded, a, b, match, service, bad_a, bad_b, withheld, selected, shown,
                 anchor),
        alarm_logic(clock, selected, a_within, b_within, vote.evidence_a, vote.evidence_b, service,
                    verdict.alarm, shown.valid, settings.high_safety, done, vote.alarm),
        combine,
        publish,
    )
    # fmt: on
