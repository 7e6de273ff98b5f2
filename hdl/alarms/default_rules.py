"""Our validation rules, which weigh every source for an alarm and against it."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import VERDICT_BITS, Reason, verdict_code
from ...golden.spec.witnesses import LEADS, LINE, PULSES
from ..arith.age import age
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned
from .claim import claim
from .ports import BeatHistory, Choice, Lead, Line, Signs, Suspicion, Verdicts, Within, source_mask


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
        self.irregular = self.missed


@part()
@block
def default_rules(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    ppg1: BeatHistory,
    ppg2: BeatHistory,
    abp: BeatHistory,
    signs: Signs,
    line: Line,
    suspicion: Suspicion,
    arrested: Bit,
    choice: Choice,
    replaced: Bit,
    clear: Within,
    done: Bit,
    verdicts: Verdicts,
) -> Instances:
    """One tick for each `start`, in three cycles.

    `arrested`: our own alarm of asystole or fibrillation stands, so nothing is refuted.
    """
    RECENT, NOISY, CLEAN = spec.WITNESS_TICKS, spec.NOISY_LEVEL, spec.CLEAN_LEVEL
    STEADY, NO_RUN, NORMAL = map(verdict_code, (Reason.STEADY, Reason.NO_RUN, Reason.NORMAL_BEATS))
    one, other, *_ = sources = lead1.history, lead2.history, ppg1, ppg2, abp
    settled1, settled2, *below_tachy_ticks = (counter(RECENT, reset=RECENT) for _ in range(7))
    slower1, slower2, slower3, slower4, slower5 = below_tachy_ticks
    against, (aged, weighed) = Witnesses(), flags(2)
    vtach_reason, pvc_reason = unsigned(VERDICT_BITS), unsigned(VERDICT_BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        aged.next = start
        weighed.next = aged
        done.next = weighed

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh_arrests() -> None:
        stopped = intbv(0)[5:]
        feeling = intbv(0)[5:]
        beats = intbv(0)[5:]
        onset = intbv(0)[5:]
        if aged:
            stopped[:] = signs.silent | LINE if line.collapsed else signs.silent
            usual = (signs.unchanged & LEADS) != 0
            writhing = suspicion.likely or suspicion.fibrillating
            onset[:] = signs.silent & (signs.silent ^ signs.stopped)
            # A pulse that began or changed as the ECG stopped, or began to writhe, proves nothing.
            if usual:
                feeling[:] = signs.beating
            elif (onset & LEADS) != 0 or suspicion.fibrillating:
                feeling[:] = signs.unbroken | (signs.unchanged & LINE)  # motion can mimic a finger
            elif (signs.lull & LEADS) != 0 or (stopped & PULSES) != 0 or writhing:
                feeling[:] = signs.unchanged
            elif (signs.quiet & LEADS) != 0:
                feeling[:] = signs.familiar
            else:
                feeling[:] = signs.beating
            feeling[:] = feeling & PULSES
            # While one lead is silent, the other must show the patient's own beats, not P waves.
            beats[:] = signs.unchanged if (stopped & LEADS) != 0 else signs.beating
            beats[:] = (beats & LEADS) | feeling
            against.asystole.next = prevailing(beats, stopped)

            beats[:] = concat(settled2 != RECENT, settled1 != RECENT) if writhing else LEADS
            beats[:] = (beats & signs.beating) | feeling
            feeling[:] = stopped | LEADS if suspicion.fibrillating else stopped
            against.vfib.next = prevailing(beats, feeling)

            stopped[:] = signs.slow | (stopped & PULSES)
            beats[:] = signs.above_brady & PULSES if (stopped & LEADS) != 0 else signs.above_brady
            against.brady.next = prevailing(beats, stopped)

            live = bool(suspicion.live)
            vtach_reason.next = NO_RUN if live else STEADY
            if (line.collapsed and not usual) or (live and suspicion.possible):
                against.vtach.next = 0
            elif live:
                against.vtach.next = signs.alive
            else:
                against.vtach.next = signs.steady & PULSES

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh_the_rest() -> None:
        mask = intbv(0)[5:]
        if aged:
            # A pulse may miss every other beat, so a legible lead in tachycardia overrules it.
            racing = (lead1.rhythms.tachy and lead1.level < NOISY) or (
                lead2.rhythms.tachy and lead2.level < NOISY
            )
            mask[:] = concat(
                slower5 != RECENT,
                slower4 != RECENT,
                slower3 != RECENT,
                slower2 != RECENT,
                slower1 != RECENT,
            )
            against.tachy.next = 0 if racing else mask & signs.unchanged

            mask[:] = 1
            mask[:] = mask << choice.pulse if replaced else mask << choice.lead
            against.low.next = mask if clear.low else 0
            against.high.next = mask if clear.high else 0

            mask[:] = concat(abp.steady, ppg2.steady, ppg1.steady, other.steady, one.steady)
            mask[:] = mask & signs.beating
            against.missed.next = mask
            normal = other.steady and lead2.rhythms.pvcs == 0
            noisy = lead1.level > CLEAN
            if choice.lead:
                normal = one.steady and lead1.rhythms.pvcs == 0
                noisy = lead2.level > CLEAN
            pvc_reason.next = NORMAL if normal else STEADY
            if normal:
                against.pvc.next = 1 if choice.lead else 2
            else:
                against.pvc.next = mask & PULSES if noisy else 0

    reasons = dict.fromkeys(("asystole", "vfib"), verdict_code(Reason.BEATS)) | {
        "vtach": vtach_reason,
        "brady": verdict_code(Reason.FASTER_BEATS),
        "tachy": verdict_code(Reason.SLOWER_BEATS),
        **dict.fromkeys(("low", "high"), verdict_code(Reason.RATE_WITHIN)),
        "pvc": pvc_reason,
        **dict.fromkeys(("missed", "irregular"), STEADY),
    }
    # fmt: off
    return (
        advance,
        weigh_arrests,
        weigh_the_rest,
        age(clock, start, lead1.rhythms.settled, settled1),
        age(clock, start, lead2.rhythms.settled, settled2),
        [_since_below_tachy(clock, start, *pair)
         for pair in zip(sources, below_tachy_ticks, strict=True)],
        [claim(clock, weighed, reason, getattr(against, name), arrested, getattr(verdicts, name),
               window=spec.claim_ticks(name)) for name, reason in reasons.items()],
    )
    # fmt: on


@block
def _since_below_tachy(clock: Clock, step: Wire, said: BeatHistory, ticks: Wire) -> Instances:
    below_tachy = flag()

    @always_comb
    def listen() -> None:
        below_tachy.next = said.below_tachy and said.steady

    return listen, age(clock, step, below_tachy, ticks)
