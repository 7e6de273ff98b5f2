"""One tick's work: from what the sources saw to the alarms that stand."""

from myhdl import always_comb, block

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ..arith.choose import choose
from ..ports import Reading, Settings, Vote
from ..safety.twin import compare_twins
from ..signals import Clock, Instances, Wire, flag, flags
from .default_rules import default_rules
from .ecg_watch import ecg_watch
from .fusion import fusion
from .ports import (
    Confirmed,
    Fused,
    Fusing,
    Lead,
    Oximetry,
    Policy,
    Rulings,
    Standing,
    Testimony,
    Within,
    alarm_mask,
)
from .published_rules import published_rules
from .pulse_watch import pulse_watch
from .rate_confirmation import rate_confirmation
from .rate_watch import rate_watch
from .source_choice import source_choice
from .validator import validator


@block
def judge(
    clock: Clock,
    start: Wire,
    leads: list[Lead],
    pulses: list[Testimony],
    readings: list[Reading],
    oximetry: Oximetry,
    voted: tuple[Reading, Reading, Vote],
    diagnosed: Wire,
    settings: Settings,
    policy: Policy,
    done: Wire,
    choice: Fusing,
    hr: Confirmed,
    pr: Confirmed,
    standing: Standing,
    rulings: Rulings,
    differs: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`readings` are those of all five sources; `diagnosed` is a mask of further conditions.

    Every input holds until `done`, about 180 cycles on. The two watches and the published rules
    end sooner than the blocks that run beside them. The validator runs twice, and from `done`
    to the next `start`, `differs` says that the two do not match.
    """
    PPG2, ABP = int(Source.PPG2), int(Source.ABP)
    (lead1, lead2), (ppg1, ppg2, abp) = leads, pulses
    lead, finger, pulse = Lead(), Testimony(), Testimony()
    ecg_rate, finger_rate, pulse_rate = (Reading(words) for _ in range(3))
    fused, clear, ours, theirs = Fused(), Within(), Rulings(), Rulings()
    fused.viable = choice.viable
    from_ecg, from_pulse, from_rates, conditions = (alarm_mask() for _ in range(4))
    chosen, summed, confirmed, watched, ruled, validated = flags(6)
    check = Standing()
    is_ppg2, is_abp, ecg_credible, desaturated = flags(4)

    @always_comb
    def connect() -> None:
        is_ppg2.next = choice.pulse == PPG2
        is_abp.next = choice.pulse == ABP
        ecg_credible.next = lead1.testimony.credible or lead2.testimony.credible
        conditions.next = from_ecg | from_pulse | from_rates | diagnosed

    # fmt: off
    return (
        source_choice(clock, start, lead1, lead2, ppg1, ppg2, abp, chosen, choice),
        choose(choice.lead, lead1, lead2, lead),
        choose(choice.lead, readings[Source.ECG1], readings[Source.ECG2], ecg_rate),
        choose(is_ppg2, ppg1, ppg2, finger),
        choose(is_abp, finger, abp, pulse),
        choose(is_ppg2, readings[Source.PPG1], readings[Source.PPG2], finger_rate),
        choose(is_abp, finger_rate, readings[Source.ABP], pulse_rate),
        ecg_watch(clock, chosen, lead1, lead2, choice.lead, policy.pvcs_per_minute, flag(),
                  from_ecg),
        pulse_watch(clock, chosen, ppg1, ppg2, abp, ecg_credible, flag(), from_pulse),
        fusion(clock, chosen, lead, pulse, oximetry, summed, fused, desaturated),
        rate_confirmation(clock, summed, ecg_rate, pulse_rate, fused.viable, settings.published,
                          confirmed, hr, pr, words=words),
        rate_watch(clock, confirmed, ecg_rate, hr, *voted, settings, policy, watched, from_rates,
                   clear, words=words),
        default_rules(clock, watched, lead1, lead2, ppg1, ppg2, abp, desaturated, choice,
                      hr.replaced, clear, policy.asystole_s, ruled, ours),
        published_rules(clock, watched, fused, hr.replaced, clear, choice.pulse, flag(), theirs),
        choose(settings.published, ours, theirs, rulings),
        validator(clock, ruled, conditions, rulings, settings.published, validated, standing),
        validator(clock, validated, conditions, rulings, settings.published, done, check),
        compare_twins(standing, check, differs),
        connect,
    )
    # fmt: on
