"""The vote on the heart rate in `monitor`: two sources, compared beat by beat and then by rate."""

from myhdl import always_comb, always_seq, block, concat

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.sources import SourceState
from ..arith.choose import choose
from ..clock_enable import enable
from ..io.wiring import pack
from ..ports import Reading
from ..safety.fail_safe import ahead_of
from ..signals import Instances, Wire, flags
from ..voting.lead_stand_in import lead_stand_in
from ..voting.pairing import pairing
from ..voting.ports import source_mask
from ..voting.stand_in import stand_in
from ..voting.voter import voter
from .links import Frame, HeartVote, Sources
from .monitor_ports import MonitorPorts
from .source_switch import source_switch

ECG1, ECG2 = int(Source.ECG1), int(Source.ECG2)


@block
def heart_vote(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    withheld: Wire,
    heart: HeartVote,
    *,
    words: WordLengths,
) -> Instances:
    """From `frame.vote`, it votes on the rates, by what the calculator has made of the beats.

    `a` and `b` are what each source alone shows.
    With no ECG to check it, a pulse whose beats are not credible has evidence against it.
    """
    clock, load, settings = io.clock, frame.vote, io.settings
    source_a, source_b, a, b, deficit = io.source_a, io.source_b, io.a, io.b, io.pulse_deficit
    leads, pulses = [x.marks for x in sources.leads], [x.pulse for x in sources.pulses]
    readings, vote, state = [x.reading for x in sources.all], heart.vote, io.state
    UNREADABLE, rated, doubted = int(SourceState.UNREADABLE), source_mask(), source_mask()
    own = ahead_of(vote, "alarm")
    ecg, pulse, other, ecg_vote, pulse_vote, a_vote, b_vote = (Reading(words) for _ in range(7))
    a_paired, b_paired = Reading(words), Reading(words)
    tracing, context, between = heart.tracing, heart.context, heart.between
    in_step, leads_in_step, together, paired = flags(4)
    two_leads, swapped, borne_out_a, borne_out_b, past_limit = flags(5)
    ask, a_is_ecg, b_is_ecg, second_lead, enabled, weighed, slow = flags(7)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        ask.next = load
        if load:
            a_is_ecg.next = source_a <= ECG2 and source_b > ECG2
            b_is_ecg.next = source_b <= ECG2 and source_a > ECG2
            swapped.next = source_a == ECG2
            both = source_a <= ECG2 and source_b <= ECG2 and source_a != source_b
            two_leads.next = both and not settings.published
            second_lead.next = source_a == ECG2 or source_b == ECG2

    @always_comb
    def connect() -> None:
        enabled.next = (a_is_ecg or b_is_ecg) and not settings.published
        vote.alarm.next = own.alarm or slow or past_limit
        together.next = in_step or leads_in_step
        first = two_leads and between.first_borne_out
        second = two_leads and between.second_borne_out
        borne_out_a.next = second if swapped else first
        borne_out_b.next = first if swapped else second
        unaided = source_a > ECG2 and source_b > ECG2 and not settings.published
        doubted.next = concat(
            unaided and state.abp == UNREADABLE,
            unaided and state.ppg2 == UNREADABLE,
            unaided and state.ppg1 == UNREADABLE,
            False,
            False,
        )

    # fmt: off
    return (
        pack([reading.valid for reading in readings], rated),
        pairing(clock, load, source_a, source_b, rated, leads, pulses, heart.qrs, heart.pulse,
                heart.in_step, heart.paired),
        choose(b_is_ecg, a, b, ecg),
        choose(b_is_ecg, b, a, pulse),
        choose(second_lead, readings[ECG2], readings[ECG1], other),
        choose(b_is_ecg, ecg_vote, pulse_vote, a_paired),
        choose(b_is_ecg, pulse_vote, ecg_vote, b_paired),
        enable(clock, load, heart.done, (
            source_switch(clock, load, source_a, readings, doubted, a),
            source_switch(clock, load, source_b, readings, doubted, b),
            stand_in(clock, ask, ecg, pulse, other, tracing, enabled, settings.low_bpm, weighed,
                     ecg_vote, pulse_vote, deficit, slow, context, in_step, words=words),
            lead_stand_in(clock, weighed, a_paired, b_paired, borne_out_a, borne_out_b,
                          between.unequal, settings.low_bpm, settings.high_bpm, paired, a_vote,
                          b_vote, leads_in_step, past_limit, words=words),
            voter(clock, paired, a_vote, b_vote, settings, heart.done, own, heart.differs,
                  traced=together, withheld=withheld, words=words))),
        hold,
        connect,
    )
    # fmt: on
