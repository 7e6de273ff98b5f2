"""The alarm conditions that the two leads show together."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.sources import LEADS, PULSES
from ..arith.age import age
from ..arith.choose import choose
from ..arith.window_sums import window_sums
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flags, unsigned
from ..voting.ports import Signs
from .ports import AlarmMask, Lead, Rhythms, Suspicion


@part()
@block
def ecg_watch(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    chosen: Bit,
    signs: Signs,
    suspicion: Suspicion,
    pvcs_per_minute: Annotated[Wire, 7],
    afib: Bit,
    done: Bit,
    conditions: AlarmMask,
) -> Instances:
    """One tick for each `start`, in two cycles. `conditions` is a mask of alarms."""
    WARM, NOISY, CLEAN, BITS = spec.WARM_UP_TICKS, spec.NOISY_LEVEL, spec.CLEAN_LEVEL, len(Alarm)
    ENOUGH, MOST, HOOKED_UP = spec.FIBRILLATION_TICKS, spec.FIBRILLATION_MOST, spec.HOOK_UP_TICKS
    ASYSTOLE, VFIB, VTACH, BRADY, TACHY = map(int, list(Alarm)[: Alarm.NO_PULSE])
    RUN, COUPLET, BIGEMINY, PVC_RATE, MISSED, IRREGULAR = range(Alarm.PVC_RUN, Alarm.NO_RATE)
    ECG_LOST, AFIB, PAUSE = map(int, (Alarm.ECG_LOST, Alarm.AFIB, Alarm.PAUSE))
    one, other, rhythms = lead1.rhythms, lead2.rhythms, Rhythms()
    minute, fibrillation, ticks = counter(3 * spec.MINUTE_TICKS), counter(MOST), counter(HOOKED_UP)
    PROOF, (armed, counted, pvc_run) = spec.RUN_PROOF_TICKS, flags(3)
    level, ectopics, run_left = unsigned(len(lead1.level)), counter(3), counter(PROOF)

    @always_comb
    def select() -> None:
        level.next = lead2.level if chosen else lead1.level

    @always_comb
    def sift() -> None:
        ectopics.next = rhythms.pvcs if level <= CLEAN else 0

    @always_seq(clock.clk.posedge, clock.rst)
    def prove_run() -> None:
        if start:
            proven = rhythms.settled or level == 0
            pvc_run.next = proven and (rhythms.run or run_left != 0)
            if proven:
                run_left.next = 0
            elif rhythms.run:
                run_left.next = PROOF
            elif run_left != 0:
                run_left.next = run_left - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        counted.next = start
        if start:
            armed.next = armed or lead1.tally.beats != 0 or lead2.tally.beats != 0
            if suspicion.fibrillating:
                if fibrillation != MOST:
                    fibrillation.next = fibrillation + 1
            elif fibrillation != 0:
                fibrillation.next = fibrillation - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[BITS:]
        done.next = counted
        if counted:
            # Noise or P waves in one lead must not hide a pause in the other. A line with no noise
            # at all is more likely a loose lead, and speaks only if the other is out too.
            out = not (lead1.tally.present or lead2.tally.present)
            still1 = (one.still or bool(signs.stopped[0])) and (lead1.tally.present or out)
            still2 = (other.still or bool(signs.stopped[1])) and (lead2.tally.present or out)
            paused = (still1 and (still2 or lead2.level >= NOISY)) or (
                still2 and lead1.level >= NOISY
            )
            pulseless = ticks >= WARM and (signs.beating & PULSES) == 0
            clean1 = lead1.level <= CLEAN
            clean2 = lead2.level <= CLEAN
            mask[VFIB] = fibrillation >= ENOUGH and (pulseless or ticks == HOOKED_UP)
            mask[ASYSTOLE] = paused and (armed or pulseless) and not mask[VFIB]
            mask[VTACH] = suspicion.likely and ticks >= WARM
            mask[BRADY] = rhythms.brady or (one.brady and clean1) or (other.brady and clean2)
            mask[TACHY] = rhythms.tachy
            if not (mask[VFIB] or mask[VTACH]):
                mask[RUN] = pvc_run
                mask[COUPLET] = rhythms.couplet
                mask[BIGEMINY] = rhythms.bigeminy
                mask[PVC_RATE] = minute > pvcs_per_minute
                mask[MISSED] = rhythms.missed and not (rhythms.irregular or afib)
                mask[IRREGULAR] = rhythms.irregular
            mask[ECG_LOST] = armed and out
            mask[AFIB] = afib and not out
            shown1 = lead1.tally.present and lead1.level < NOISY
            shown2 = lead2.tally.present and lead2.level < NOISY
            waiting = (one.pause and shown1) or (other.pause and shown2)
            beating = (signs.beating & LEADS) != 0 and (signs.still & LEADS) == 0
            beating = beating or (signs.usual & LEADS) != 0
            mask[PAUSE] = armed and waiting and not (beating or paused)
            conditions.next = mask

    return (
        choose(chosen, one, other, rhythms),
        window_sums(clock, start, [ectopics], [minute], length=spec.MINUTE_TICKS),
        age(clock, start, False, ticks),
        select,
        sift,
        prove_run,
        count,
        report,
    )
