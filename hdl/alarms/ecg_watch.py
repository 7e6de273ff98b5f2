"""The alarm conditions that the two leads show together."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import Alarm
from ..arith.age import age
from ..arith.choose import choose
from ..arith.window_sums import window_sums
from ..signals import Clock, Instances, Wire, counter, flags
from .ports import Lead, Rhythms


@block
def ecg_watch(
    clock: Clock,
    start: Wire,
    lead1: Lead,
    lead2: Lead,
    chosen: Wire,
    pvcs_per_minute: Wire,
    done: Wire,
    conditions: Wire,
) -> Instances:
    """One tick for each `start`, in three cycles. `conditions` is a mask of alarms."""
    UNSETTLED, NOISY, BITS = spec.UNSETTLED_TICKS, spec.NOISY_LEVEL, len(Alarm)
    ENOUGH, MOST = spec.FIBRILLATION_TICKS, spec.FIBRILLATION_MOST
    ASYSTOLE, VFIB, VTACH, BRADY, TACHY = map(int, list(Alarm)[: Alarm.NO_PULSE])
    RUN, COUPLET, BIGEMINY, PVC_RATE, MISSED, IRREGULAR = range(Alarm.PVC_RUN, Alarm.NO_RATE)
    ECG_LOST = int(Alarm.ECG_LOST)
    one, other, rhythms = lead1.rhythms, lead2.rhythms, Rhythms()
    minute, disorder = counter(3 * spec.MINUTE_TICKS), counter(UNSETTLED, reset=UNSETTLED)
    fibrillation = counter(MOST)
    ordered, oscillating, armed, aged, counted = flags(5)

    @always_comb
    def look() -> None:
        ordered.next = one.settled or other.settled or one.monomorphic or other.monomorphic
        oscillating.next = (
            lead1.testimony.present and lead1.waveform.live and lead1.waveform.oscillating
        ) or (lead2.testimony.present and lead2.waveform.live and lead2.waveform.oscillating)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        aged.next = start
        counted.next = aged
        if aged:
            armed.next = armed or lead1.testimony.beats != 0 or lead2.testimony.beats != 0
            if oscillating and disorder == UNSETTLED:
                if fibrillation != MOST:
                    fibrillation.next = fibrillation + 1
            elif fibrillation != 0:
                fibrillation.next = fibrillation - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[BITS:]
        done.next = counted
        if counted:
            # Noise in one lead must not hide a pause in the other.
            paused = (one.pause and (other.pause or lead2.level >= NOISY)) or (
                other.pause and lead1.level >= NOISY
            )
            mask[ASYSTOLE] = paused and not oscillating
            mask[VFIB] = fibrillation >= ENOUGH
            mask[VTACH] = one.vtach or other.vtach
            mask[BRADY] = rhythms.brady
            mask[TACHY] = rhythms.tachy
            if not (mask[VFIB] or mask[VTACH]):
                mask[RUN] = rhythms.run
                mask[COUPLET] = rhythms.couplet
                mask[BIGEMINY] = rhythms.bigeminy
                mask[PVC_RATE] = minute > pvcs_per_minute
                mask[MISSED] = rhythms.missed
                mask[IRREGULAR] = rhythms.irregular
            mask[ECG_LOST] = armed and not (lead1.testimony.present or lead2.testimony.present)
            conditions.next = mask

    return (
        choose(chosen, one, other, rhythms),
        window_sums(clock, start, [rhythms.pvcs], [minute], length=spec.MINUTE_TICKS),
        age(clock, start, ordered, disorder),
        look,
        count,
        report,
    )
