"""One tick's work: from what the sources saw to the alarms that stand."""

from typing import Annotated

from myhdl import always_comb, block

from ...golden.spec.alarm_codes import ARREST, Alarm
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.witnesses import FINGERS, LEADS
from ..arith.choose import choose
from ..diagnosis.ports import Measure
from ..part import part
from ..ports import Reading, Traits, Vote, VoterSettings
from ..safety.twin import compare_twins
from ..signals import Bit, Clock, Instances, flag, flags
from .cuff_watch import cuff_watch
from .default_rules import default_rules
from .ecg_watch import ecg_watch
from .evidence import evidence
from .fusion import fusion
from .patient import patient
from .ports import (
    AlarmMask,
    AlarmMasks,
    BeatHistory,
    Confirmed,
    Cuff,
    Fused,
    Fusing,
    Lead,
    Line,
    Oximetry,
    PatientState,
    Policy,
    Signs,
    Suspicion,
    Verdicts,
    Within,
    alarm_mask,
    source_mask,
)
from .published_rules import published_rules
from .rate_confirmation import rate_confirmation
from .rate_watch import rate_watch
from .source_choice import source_choice
from .validator import validator


@part()
@block
def judge(
    clock: Clock,
    start: Bit,
    leads: Annotated[list[Lead], 2],
    pulses: Annotated[list[BeatHistory], 3],
    traits: Annotated[list[Traits], len(Source)],
    line: Line,
    readings: Annotated[list[Reading], len(Source)],
    oximetry: Oximetry,
    a: Reading,
    b: Reading,
    vote: Vote,
    diagnosed: AlarmMask,
    afib: Bit,
    cuff_pressure: Measure,
    settings: VoterSettings,
    policy: Policy,
    done: Bit,
    choice: Fusing,
    hr: Confirmed,
    pr: Confirmed,
    masks: AlarmMasks,
    verdicts: Verdicts,
    withheld: Bit,
    state: PatientState,
    renewed: Bit,
    differs: Bit,
    *,
    words: WordLengths,
) -> Instances:
    """`traits` and `readings` are of all five sources; `diagnosed` is a mask of further conditions.

    `withheld`: the patient is in arrest, so no rate is to be vouched for. `renewed`: a new
    episode of it has begun.

    Every input holds until `done`, about 300 cycles on. `ecg_watch` and the published rules
    end sooner than the blocks that run beside them. The validator runs twice, and from `done`
    to the next `start`, `differs` says that the two do not match.
    """
    PPG2, ABP, NO_PULSE = int(Source.PPG2), int(Source.ABP), int(Alarm.NO_PULSE)
    (lead1, lead2), (ppg1, ppg2, abp) = leads, pulses
    lead, finger, pulse = Lead(), BeatHistory(), BeatHistory()
    ecg_rate, finger_rate, pulse_rate = (Reading(words) for _ in range(3))
    fused, clear, ours, theirs = Fused(), Within(), Verdicts(), Verdicts()
    fused.viable = choice.viable
    from_ecg, from_rates, conditions, held = (alarm_mask() for _ in range(4))
    signs, suspicion, present, cuff = Signs(), Suspicion(), source_mask(), Cuff()
    chosen, summed, confirmed, weighed, watched, holding, ruled, validated = flags(8)
    check = AlarmMasks()
    is_ppg2, is_abp, arrested, suspect, felt = flags(5)

    @always_comb
    def connect() -> None:
        is_ppg2.next = choice.pulse == PPG2
        is_abp.next = choice.pulse == ABP
        suspect.next = suspicion.possible or suspicion.fibrillating
        felt.next = (signs.beating & FINGERS) != 0
        conditions.next = from_ecg | from_rates | diagnosed

    @always_comb
    def arrest() -> None:
        arrested.next = (masks.kept & held & ARREST) != 0
        pulseless = masks.kept[NO_PULSE] and (signs.returned & LEADS) == 0
        withheld.next = ((masks.kept & ARREST) != 0 or pulseless) and not settings.published

    # fmt: off
    return (
        source_choice(clock, start, lead1, lead2, ppg1, ppg2, abp, chosen, choice),
        choose(choice.lead, lead1, lead2, lead),
        choose(choice.lead, readings[Source.ECG1], readings[Source.ECG2], ecg_rate),
        choose(is_ppg2, ppg1, ppg2, finger),
        choose(is_abp, finger, abp, pulse),
        choose(is_ppg2, readings[Source.PPG1], readings[Source.PPG2], finger_rate),
        choose(is_abp, finger_rate, readings[Source.ABP], pulse_rate),
        fusion(clock, chosen, lead, pulse, oximetry, summed, fused),
        rate_confirmation(clock, summed, ecg_rate, pulse_rate, fused.viable, settings.published,
                          confirmed, hr, pr, words=words),
        evidence(clock, confirmed, leads, pulses, traits, line, masks.kept,
                 policy.asystole_s, weighed, present, signs, suspicion),
        ecg_watch(clock, weighed, lead1, lead2, choice.lead, signs, suspicion,
                  policy.pvcs_per_minute, afib, flag(), from_ecg),
        rate_watch(clock, weighed, ecg_rate, hr, a, b, vote, settings, policy, watched,
                   from_rates, clear, words=words),
        cuff_watch(clock, weighed, cuff_pressure, felt, flag(), cuff),
        patient(clock, watched, conditions, masks.kept, present, signs, line, cuff, suspect,
                settings.published, holding, held, state, renewed),
        default_rules(clock, holding, lead1, lead2, ppg1, ppg2, abp, signs, line, suspicion,
                      arrested, choice, hr.replaced, clear, ruled, ours),
        published_rules(clock, watched, fused, hr.replaced, clear, choice.pulse, flag(), theirs),
        choose(settings.published, ours, theirs, verdicts),
        validator(clock, ruled, held, verdicts, settings.published, validated, masks),
        validator(clock, validated, held, verdicts, settings.published, done, check),
        compare_twins(masks, check, differs),
        connect,
        arrest,
    )
    # fmt: on
