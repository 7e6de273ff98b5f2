"""One tick's work: from what the sources saw to the alarms that stand, and which of them sound."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import ARREST, Alarm
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.machines import RENEWED
from ...golden.spec.sources import FINGERS, LEADS
from ..arith.choose import choose
from ..diagnosis.ports import Measure
from ..part import part
from ..ports import Reading, Tally, Traits, Vote, VoterSettings
from ..safety.twin import compare_twins
from ..signals import Bit, Clock, Instances, Wire, flag, flags, inline
from ..voting.ports import MatchedRate, Signs, SourceMask, States
from ..voting.tracker import tracker
from .cuff_watch import cuff_watch
from .default_rules import default_rules
from .ecg_watch import ecg_watch
from .fusion import fusion
from .holding import holding
from .life_cycle import Sounding, life_cycle
from .patient import patient as follow_patient
from .ports import (
    AlarmMask,
    AlarmMasks,
    Calls,
    Confirmed,
    Cuff,
    EcgShows,
    Fusing,
    Lead,
    Line,
    Met,
    Oximetry,
    PatientState,
    Policy,
    Ranks,
    Suspicion,
    Verdicts,
    Within,
    alarm_mask,
)
from .published_rules import published_rules
from .rate_confirmation import rate_confirmation
from .rate_watch import rate_watch
from .source_choice import source_choice
from .suspicion import suspicion


@part()
@block
def judge(
    clock: Clock,
    start: Bit,
    leads: Annotated[list[Lead], 2],
    pulses: Annotated[list[Tally], 3],
    traits: Annotated[list[Traits], len(Source)],
    readings: Annotated[list[Reading], len(Source)],
    line: Line,
    a: Reading,
    b: Reading,
    vote: Vote,
    deficit: Bit,
    paired: SourceMask,
    oximetry: Oximetry,
    diagnosed: AlarmMask,
    afib: Bit,
    cuff_pressure: Measure,
    answered: Bit,
    met: Met,
    matched: MatchedRate,
    settings: VoterSettings,
    policy: Policy,
    rank: Ranks,
    done: Bit,
    choice: Fusing,
    hr: Confirmed,
    pr: Confirmed,
    masks: AlarmMasks,
    verdicts: Verdicts,
    calls: Calls,
    patient: PatientState,
    state: States,
    withheld: Bit,
    differs: Bit,
    *,
    words: WordLengths,
) -> Instances:
    """`traits` and `readings` are of all five sources; `diagnosed` is a mask of further conditions.

    `withheld`: whatever can be counted is no heartbeat, so the next vote is to show none.

    Every input holds until `done`, about 400 cycles on. A block whose `done` is left open ends
    sooner than those that run beside it. The life cycle runs twice, and from `done` to the next
    `start`, `differs` says that the two do not match.
    """
    TACHYCARDIA = int(Alarm.TACHYCARDIA)
    ASYSTOLE, VFIB, VTACH, NO_PULSE = map(
        int, (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH, Alarm.NO_PULSE)
    )
    LINE_OPEN, kept, published = int(Alarm.LINE_OPEN), masks.kept, settings.published
    signs, suspected, shows, cuff, ecg_rate = (
        Signs(),
        Suspicion(),
        EcgShows(),
        Cuff(),
        Reading(words),
    )
    clear, ours, theirs, sounding = Within(), Verdicts(), Verdicts(), Sounding()
    check, check_calls = AlarmMasks(), Calls()
    sounding.rank, sounding.published = rank, published
    sounding.latching, sounding.pause_s = policy.latching, policy.audio_pause_s
    from_ecg, from_rates, conditions, held = (alarm_mask() for _ in range(4))
    chosen, confirmed, tracked, weighed, followed, watched, gathered, ruled, once = flags(9)
    alarmed, arrested, felt, unproven, renewed, masks_differ, calls_differ = flags(7)

    # The state machines are told of the last tick's conditions, which have been validated since.
    @always_comb
    def connect() -> None:
        mask = intbv(0)[len(conditions) :]
        alarmed.next = (kept & RENEWED) != 0
        arrested.next = (kept & held & ARREST) != 0
        felt.next = (signs.beating & FINGERS) != 0
        shows.asystole.next = from_ecg[ASYSTOLE] and kept[ASYSTOLE]
        shows.fibrillation.next = from_ecg[VFIB] and kept[VFIB]
        shows.tachycardia.next = from_ecg[VTACH] and kept[VTACH]
        shows.refuted.next = (from_ecg & (kept ^ ARREST) & ARREST) != 0
        shows.suspect.next = suspected.possible or suspected.fibrillating
        mask[:] = from_ecg | from_rates | diagnosed
        mask[LINE_OPEN] = mask[LINE_OPEN] or line.open
        conditions.next = mask
        differs.next = masks_differ or calls_differ

    @always_seq(clock.clk.posedge, clock.rst)
    def withhold() -> None:
        if once:
            pulseless = kept[NO_PULSE] and (signs.own & LEADS) == 0
            compressions = unproven and not kept[TACHYCARDIA]
            withheld.next = ((kept & ARREST) != 0 or pulseless or compressions) and not published

    # fmt: off
    return (
        # How is each source?
        tracker(clock, start, leads, pulses, traits, line, paired, alarmed, policy.asystole_s,
                tracked, state, signs, unproven),
        source_choice(clock, start, *leads, *pulses, chosen, choice),
        _confirm(clock, chosen, leads, pulses, readings, oximetry, choice, paired, matched,
                 deficit, withheld, published, confirmed, ecg_rate, hr, pr, words=words),
        rate_watch(clock, confirmed, ecg_rate, hr, a, b, vote, settings, policy, flag(),
                   from_rates, clear, words=words),
        suspicion(clock, tracked, *leads, signs, weighed, suspected),
        cuff_watch(clock, tracked, cuff_pressure, felt, flag(), cuff),
        # What is the heart doing, and does the blood move?
        follow_patient(clock, weighed, shows, signs, line, cuff, alarmed, followed, patient, flag(),
                       renewed),
        # Which conditions hold?
        ecg_watch(clock, followed, *leads, choice.lead, signs, suspected, policy.pvcs_per_minute,
                  afib, watched, from_ecg),
        holding(clock, watched, conditions, masks, patient, published, gathered, held),
        # Which alarms stand, and which sound?
        default_rules(clock, gathered, *leads, signs, line.collapsed, suspected, patient, choice,
                      hr.replaced, clear, arrested, ruled, ours),
        published_rules(clock, watched, choice.viable, met, hr.replaced, clear, choice.pulse,
                        flag(), theirs),
        choose(published, ours, theirs, verdicts),
        life_cycle(clock, ruled, held, verdicts, renewed, answered, sounding, once, masks, calls),
        life_cycle(clock, once, held, verdicts, renewed, answered, sounding, done, check,
                   check_calls),
        compare_twins(masks, check, masks_differ),
        compare_twins(*([x.raised, x.audible] for x in (calls, check_calls)), calls_differ),
        connect,
        withhold,
    )
    # fmt: on


@inline
@block
def _confirm(
    clock: Clock,
    start: Wire,
    leads: list[Lead],
    pulses: list[Tally],
    readings: list[Reading],
    oximetry: Oximetry,
    choice: Fusing,
    paired: Wire,
    matched: MatchedRate,
    deficit: Wire,
    withheld: Wire,
    published: Wire,
    done: Wire,
    ecg_rate: Reading,
    hr: Confirmed,
    pr: Confirmed,
    *,
    words: WordLengths,
) -> Instances:
    """Su's fusion of the chosen lead and pulse, and then of their rates."""
    PPG2, ABP, (ppg1, ppg2, abp) = int(Source.PPG2), int(Source.ABP), pulses
    lead, finger, pulse, (is_ppg2, is_abp, in_step, summed) = Lead(), Tally(), Tally(), flags(4)
    finger_rate, pulse_rate = Reading(words), Reading(words)

    @always_comb
    def decode() -> None:
        is_ppg2.next = choice.pulse == PPG2
        is_abp.next = choice.pulse == ABP
        in_step.next = paired != 0

    # fmt: off
    return (
        decode,
        choose(choice.lead, *leads, lead),
        choose(choice.lead, readings[Source.ECG1], readings[Source.ECG2], ecg_rate),
        choose(is_ppg2, ppg1, ppg2, finger),
        choose(is_abp, finger, abp, pulse),
        choose(is_ppg2, readings[Source.PPG1], readings[Source.PPG2], finger_rate),
        choose(is_abp, finger_rate, readings[Source.ABP], pulse_rate),
        fusion(clock, start, lead, pulse, oximetry, in_step, published, summed, choice.viable),
        rate_confirmation(clock, summed, ecg_rate, pulse_rate, matched, choice.viable, deficit,
                          withheld, published, done, hr, pr, words=words),
    )
    # fmt: on
