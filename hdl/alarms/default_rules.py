"""Our validation rules: for each claim, the sources that refute it."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.alarm_codes import VERDICT_BITS, Reason, verdict_code
from ...golden.spec.alarms import CLEAN_LEVEL, NOISY_LEVEL
from ...golden.spec.codes import Source
from ...golden.spec.machines import Circulation, Heart
from ...golden.spec.sources import LEADS, LINE, PULSES
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, flag, inline, unsigned
from ..voting.ports import Signs, source_mask
from .ports import Choice, Lead, PatientState, Suspicion, Verdicts, Within

SOURCES = len(Source)
EVERY = (1 << SOURCES) - 1


def prevailing(against: Wire, bearing_out: Wire) -> int:
    """The witnesses against an alarm that outweigh the sources that bear it out.

    The leads are one sensor, and lose to any pulse. A pulse loses to the leads and another pulse.
    """
    winners = intbv(0)[5:]
    if (bearing_out & PULSES) == 0:
        winners[:] = against
    elif (bearing_out & LEADS) == 0:
        winners[:] = against & PULSES
    return winners


class Witnesses:
    """For each claim, a mask of the sources that refute it."""

    def __init__(self) -> None:
        self.asystole, self.vfib, self.vtach, self.brady, self.tachy = (
            source_mask() for _ in range(5)
        )
        self.low, self.high, self.pvc, self.missed = (source_mask() for _ in range(4))
        self.irregular, self.pvc_rate = self.missed, self.pvc


@part()
@block
def default_rules(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    signs: Signs,
    collapsed: Bit,
    suspicion: Suspicion,
    patient: PatientState,
    choice: Choice,
    replaced: Bit,
    clear: Within,
    arrested: Bit,
    done: Bit,
    verdicts: Verdicts,
) -> Instances:
    """One tick for each `start`, in two cycles. `collapsed` is the line's.

    `arrested`: our own alarm of asystole or fibrillation stands, so nothing is refuted.
    """
    NOISY, CLEAN = NOISY_LEVEL, CLEAN_LEVEL
    STEADY, NO_RUN, NORMAL = map(verdict_code, (Reason.STEADY, Reason.NO_RUN, Reason.NORMAL_BEATS))
    against, stopped, regular, weighed = Witnesses(), source_mask(), source_mask(), flag()
    vtach_reason, pvc_reason = unsigned(VERDICT_BITS), unsigned(VERDICT_BITS)

    @always_comb
    def connect() -> None:
        stopped.next = signs.still | LINE if collapsed else signs.still
        regular.next = signs.regular & signs.beating

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh_rhythms() -> None:
        mask = intbv(0)[SOURCES:]
        slowed = intbv(0)[SOURCES:]
        weighed.next = start
        done.next = weighed
        if start:
            vtach_reason.next = NO_RUN if suspicion.live else STEADY
            if suspicion.possible or (collapsed and (signs.usual & LEADS) == 0):
                against.vtach.next = 0
            elif suspicion.live:
                against.vtach.next = signs.beating
            else:
                against.vtach.next = signs.steady & regular & PULSES

            mask[:] = concat(lead2.level <= CLEAN, lead1.level <= CLEAN)
            mask[:] = signs.beating | (mask & (signs.quiet ^ EVERY))
            slowed[:] = (signs.slow & mask) | (stopped & PULSES)
            mask[:] = signs.usual & PULSES
            if (slowed & LEADS) == 0:
                mask[:] = mask | (signs.beating & LEADS)
            mask[:] = mask & (signs.slow ^ EVERY)
            against.brady.next = prevailing(mask, slowed)

            # A pulse may follow every other beat, so a legible lead in tachycardia overrules it.
            racing = lead1.rhythms.tachy and lead1.tally.fast and lead1.level < NOISY
            racing = racing or (lead2.rhythms.tachy and lead2.tally.fast and lead2.level < NOISY)
            mask[:] = signs.usual & regular & (signs.fast ^ EVERY)
            against.tachy.next = 0 if racing and not suspicion.artefact else mask

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh_the_rest() -> None:
        mask = intbv(1)[SOURCES:]
        if start:
            mask[:] = mask << choice.pulse if replaced else mask << choice.lead
            against.low.next = mask if clear.low else 0
            against.high.next = mask if clear.high else 0
            against.missed.next = regular

            normal = signs.regular[1] and lead2.rhythms.pvcs == 0
            noisy = lead1.level > CLEAN
            if choice.lead:
                normal = signs.regular[0] and lead1.rhythms.pvcs == 0
                noisy = lead2.level > CLEAN
            pvc_reason.next = NORMAL if normal else STEADY
            if normal:
                against.pvc.next = 1 if choice.lead else 2
            else:
                against.pvc.next = regular & PULSES if noisy else 0

    reasons = dict.fromkeys(("asystole", "vfib"), verdict_code(Reason.BEATS)) | {
        "vtach": vtach_reason,
        "brady": verdict_code(Reason.FASTER_BEATS),
        "tachy": verdict_code(Reason.SLOWER_BEATS),
        **dict.fromkeys(("low", "high"), verdict_code(Reason.RATE_WITHIN)),
        **dict.fromkeys(("pvc", "pvc_rate"), pvc_reason),
        **dict.fromkeys(("missed", "irregular"), STEADY),
    }
    rulings = [
        _rule(clock, weighed, reason, vars(against)[name], arrested, vars(verdicts)[name])
        for name, reason in reasons.items()
    ]
    arrests = _against_arrest(clock, start, signs, stopped, suspicion, patient, against)
    return connect, arrests, weigh_rhythms, weigh_the_rest, rulings


@block
def _against_arrest(
    clock: Clock,
    start: Wire,
    signs: Signs,
    stopped: Wire,
    suspicion: Suspicion,
    patient: PatientState,
    against: Witnesses,
) -> Instances:
    """The worse the ECG looks, the more a pulse must show."""
    STOPPED, MISREAD = int(Circulation.STOPPED), int(Heart.MISREAD)

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        beats = intbv(0)[SOURCES:]
        mask = intbv(0)[SOURCES:]
        if start:
            if patient.circulation == STOPPED:
                beats[:] = 0
            elif (signs.usual & LEADS) != 0 or patient.heart == MISREAD:
                beats[:] = signs.beating
            elif (signs.still & (signs.stopped ^ LEADS) & LEADS) != 0 or suspicion.fibrillating:
                beats[:] = signs.steady | (signs.usual & LINE)  # motion can mimic a finger's pulse
            elif (signs.quiet & LEADS) != 0 or stopped != 0 or suspicion.likely:
                beats[:] = signs.usual
            else:
                beats[:] = signs.beating
            # While one lead is still or writhes, the other must show the usual beats.
            doubted = (stopped & LEADS) != 0 or suspicion.fibrillating
            mask[:] = signs.usual if doubted else signs.beating
            beats[:] = (beats & PULSES) | (mask & LEADS)
            mask[:] = beats & signs.fresh
            against.asystole.next = prevailing(mask, stopped)
            if suspicion.likely:
                beats[:] = beats & (signs.usual | PULSES)
            mask[:] = stopped | LEADS if suspicion.fibrillating else stopped
            against.vfib.next = prevailing(beats, mask)

    return (weigh,)


@inline
@block
def _rule(
    clock: Clock, step: Wire, reason: Wire | int, witnesses: Wire, void: Wire, verdict: Wire
) -> Instances:
    """It names the last of the `witnesses`."""

    @always_seq(clock.clk.posedge, clock.rst)
    def rule() -> None:
        code = intbv(0)[VERDICT_BITS:]
        if step:
            for source in range(SOURCES):
                if witnesses[source] and not void:
                    code[:] = reason | source
            verdict.next = code

    return (rule,)
