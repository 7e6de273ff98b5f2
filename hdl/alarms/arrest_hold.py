"""Keeps a lethal alarm on until a rhythm of the patient's own is back."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarm_codes as codes
from ...golden.spec import witnesses as spec
from ...golden.spec.alarm_codes import Alarm
from ..arith.age import age
from ..part import part
from ..signals import Bit, Clock, Instances, counter, flags, unsigned
from .ports import AlarmMask, Line, Signs, SourceMask


@part()
@block
def arrest_hold(
    clock: Clock,
    start: Bit,
    conditions: AlarmMask,
    kept: AlarmMask,
    present: SourceMask,
    signs: Signs,
    line: Line,
    suspect: Bit,
    done: Bit,
    held: AlarmMask,
) -> Instances:
    """One tick for each `start`, in three cycles. `held` is the conditions, with those that stay.

    `kept` is the last tick's, and `present` a mask of sources. `suspect`: the ECG may show a
    ventricular rhythm. Each count is of ticks in a row, and so is the age of the last break.
    """
    LEADS, LINE, PULSES, BITS = spec.LEADS, spec.LINE, spec.PULSES, len(Alarm)
    ASYSTOLE, VFIB, VTACH, _, _, NO_PULSE = map(int, list(Alarm)[: Alarm.HR_LOW])
    PULSE_LOST, LETHAL, MOOT = int(Alarm.PULSE_LOST), VTACH + 1, codes.MOOT_IN_ARREST
    ECTOPIC = codes.MOOT_IN_VTACH
    RETURN, PULSE_RETURN, PATIENCE = spec.RETURN_TICKS, spec.PULSE_RETURN_TICKS, spec.PATIENCE_TICKS
    SUSTAINED, SUCCESSION, FELT = spec.SUSTAINED_TICKS, spec.SUCCESSION_TICKS, spec.FELT_TICKS
    rhythm, pulse, unchanged = counter(RETURN), counter(FELT), counter(PULSE_RETURN)
    waited, lasted = counter(PATIENCE), counter(SUCCESSION)
    STALE = spec.STALE_TICKS
    flowed, (halted, flow_step) = counter(STALE), flags(2)
    lethal, last_lethal = unsigned(LETHAL), unsigned(LETHAL)
    no_rhythm, no_pulse, changed, interrupted, differs, sustained, counted, settled = flags(8)

    @always_comb
    def look() -> None:
        now = intbv(0)[LETHAL:]
        now[:] = conditions[LETHAL:] & kept[LETHAL:]
        own = (signs.returned & LEADS) != 0 and not suspect and now == 0
        waves = suspect or (signs.alive & LEADS & (signs.returned ^ LEADS)) != 0
        as_it_was = (signs.unchanged & PULSES) != 0
        felt = as_it_was or ((signs.returned & PULSES) != 0 and not line.lifeless)
        taken_off = own and (present & PULSES) == 0 and not line.lifeless
        going = (signs.beating & PULSES) != 0 or present == 0
        going = going or (kept[LETHAL:] != 0 and (signs.beating & LEADS) != 0)
        lethal.next = now
        no_rhythm.next = not own
        trusted = as_it_was
        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        flowing = (signs.beating & LINE) != 0 and not line.lifeless
        alarmed = kept[LETHAL:] != 0 or kept[NO_PULSE]
        halted.next = not flowing
        flow_step.next = start and not (flowing and alarmed)
        if waves or (signs.quiet & LEADS) != 0:
            trusted = (signs.unchanged & LINE) != 0 and (kept[VTACH:] != 0 or not waves)
            trusted = trusted and flowing and flowed == STALE
        changed.next = line.lifeless or not trusted
        no_pulse.next = not (felt or taken_off)
        interrupted.next = not (going and alarmed and now == 0)
        differs.next = now != last_lethal

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        counted.next = start
        settled.next = counted
        done.next = settled
        if start:
            last_lethal.next = lethal
        if counted:
            long_run = last_lethal[VTACH] and lasted >= SUSTAINED
            sustained.next = kept[VTACH] and (sustained or long_run)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        mask = intbv(0)[BITS:]
        if settled:
            mask[:] = conditions
            circulating = unchanged == PULSE_RETURN
            succeeded = last_lethal[VTACH:] != 0 and lasted == SUCCESSION
            if waited != PATIENCE and not (rhythm == RETURN or circulating or succeeded):
                mask[ASYSTOLE] = mask[ASYSTOLE] or kept[ASYSTOLE]
                mask[VFIB] = mask[VFIB] or kept[VFIB]
                mask[VTACH] = mask[VTACH] or sustained
            if waited != PATIENCE and pulse != FELT:
                mask[NO_PULSE] = mask[NO_PULSE] or kept[NO_PULSE]
            if circulating:  # it is the leads that are at fault
                mask[ASYSTOLE] = mask[ASYSTOLE] and not kept[ASYSTOLE]
                mask[VFIB] = mask[VFIB] and not kept[VFIB]
            if kept[ASYSTOLE] or kept[VFIB]:
                mask[:] = (mask | MOOT) ^ MOOT
            if mask[VTACH] and kept[VTACH]:
                mask[:] = (mask | ECTOPIC) ^ ECTOPIC
            if mask[NO_PULSE]:
                mask[PULSE_LOST] = False
            held.next = mask

    breaks = (no_rhythm, no_pulse, changed, interrupted, differs)
    counts = (rhythm, pulse, unchanged, waited, lasted)
    ages = [age(clock, start, *x) for x in zip(breaks, counts, strict=True)]
    return look, advance, hold, ages, age(clock, flow_step, halted, flowed)
