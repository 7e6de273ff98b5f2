"""Our validation rules: for each claim, the sources that refute it."""

from ..spec.alarm_codes import Reason, verdict_code
from ..spec.alarms import CLEAN_LEVEL, NOISY_LEVEL
from ..spec.machines import Circulation, Heart
from ..spec.sources import LEADS, LINE, PULSES
from ..voting.tracker import Signs
from .findings import Lead, Verdicts
from .patient import PatientState
from .rate_watch import Within
from .source_choice import Choice
from .suspicion import Suspicion


def prevailing(against: int, bearing_out: int) -> int:
    """The witnesses against an alarm that outweigh the sources that bear it out.

    The leads are one sensor, and lose to any pulse. A pulse loses to the leads and another pulse.
    """
    if not bearing_out & PULSES:
        return against
    return 0 if bearing_out & LEADS else against & PULSES


def against_arrest(
    signs: Signs, stopped: int, suspicion: Suspicion, patient: PatientState
) -> tuple[int, int]:
    """Of asystole, and of fibrillation. The worse the ECG looks, the more a pulse must show."""
    if patient.circulation == Circulation.STOPPED:
        felt = 0
    elif signs.usual & LEADS or patient.heart == Heart.MISREAD:
        felt = signs.beating
    elif signs.still & ~signs.stopped & LEADS or suspicion.fibrillating:
        felt = signs.steady | signs.usual & LINE  # motion can mimic a finger's pulse
    elif signs.quiet & LEADS or stopped or suspicion.likely:
        felt = signs.usual
    else:
        felt = signs.beating
    # While one lead is still or writhes, the other must show the usual beats, and not P waves.
    doubted = stopped & LEADS or suspicion.fibrillating
    beats = felt & PULSES | (signs.usual if doubted else signs.beating) & LEADS
    ordered = beats & (signs.usual | PULSES) if suspicion.likely else beats
    return (
        prevailing(beats & signs.fresh, stopped),
        prevailing(ordered, stopped | LEADS * suspicion.fibrillating),
    )


def default_rules(
    leads: tuple[Lead, Lead],
    signs: Signs,
    collapsed: bool,
    suspicion: Suspicion,
    patient: PatientState,
    choice: Choice,
    replaced: bool,
    within: Within,
) -> Verdicts:
    """`collapsed` is the line's. A verdict names the last of its witnesses."""
    stopped, regular = signs.still | LINE * collapsed, signs.regular & signs.beating
    clean = sum((lead.level <= CLEAN_LEVEL) << side for side, lead in enumerate(leads))
    asystole, vfib = against_arrest(signs, stopped, suspicion, patient)

    no_run = signs.beating if suspicion.live else signs.steady & regular & PULSES
    no_run *= not (suspicion.possible or (collapsed and not signs.usual & LEADS))
    slowed = signs.slow & (signs.beating | clean & ~signs.quiet) | stopped & PULSES
    brisk = signs.usual & PULSES | signs.beating & LEADS * (not slowed & LEADS)
    # A pulse may follow every other beat, so a legible lead in tachycardia overrules it.
    racing = any(x.rhythms.tachy and x.tally.fast and x.level < NOISY_LEVEL for x in leads)
    unhurried = signs.usual & regular * (suspicion.artefact or not racing)
    rate, other = 1 << (choice.pulse if replaced else choice.lead), 1 - choice.lead
    if signs.regular >> other & 1 and not leads[other].rhythms.pvcs:
        no_pvc = Reason.NORMAL_BEATS, 1 << other
    else:
        no_pvc = Reason.STEADY, regular & PULSES * (not clean >> choice.lead & 1)

    findings = (
        (Reason.BEATS, asystole),
        (Reason.BEATS, vfib),
        (Reason.NO_RUN if suspicion.live else Reason.STEADY, no_run),
        (Reason.FASTER_BEATS, prevailing(brisk & ~signs.slow, slowed)),
        (Reason.SLOWER_BEATS, unhurried & ~signs.fast),
        (Reason.RATE_WITHIN, rate * within.low),
        (Reason.RATE_WITHIN, rate * within.high),
        no_pvc,
        (Reason.STEADY, regular),
        (Reason.STEADY, regular),
        no_pvc,
    )
    return Verdicts._make(
        verdict_code(reason, witnesses.bit_length() - 1) if witnesses else 0
        for reason, witnesses in findings
    )
