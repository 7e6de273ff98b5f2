"""The alarms' conditions, as the patient's states leave them."""

from myhdl import always_seq, block, intbv

from ...golden.spec import machines as spec
from ...golden.spec.alarm_codes import ARREST, MOOT_IN_ARREST, MOOT_IN_VTACH, Alarm
from ..part import part
from ..signals import Bit, Clock, Instances
from .ports import AlarmMask, AlarmMasks, PatientState


@part()
@block
def holding(
    clock: Clock,
    start: Bit,
    conditions: AlarmMask,
    last: AlarmMasks,
    state: PatientState,
    published: Bit,
    done: Bit,
    held: AlarmMask,
) -> Instances:
    """One cycle. The published rules hold no alarm of the heart's."""
    CODES, BITS, MISREAD = range(1 << len(state.heart)), len(Alarm), int(spec.Heart.MISREAD)
    HOLDS, RAISES = (tuple(x.get(code, 0) for code in CODES) for x in (spec.HOLDS, spec.RAISES))
    present, kept = last.present, last.kept
    HELD_BITS, RAISED_BITS = max(HOLDS).bit_length(), max(RAISES).bit_length()
    ASYSTOLE, VFIB, VTACH = map(int, (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH))

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        mask = intbv(0)[BITS:]
        raises = intbv(0)[RAISED_BITS:]
        holds = intbv(0)[HELD_BITS:]
        done.next = start
        if start:
            raises[:] = RAISES[int(state.circulation)]
            holds[:] = HOLDS[int(state.heart)]
            mask[:] = conditions | raises
            if not published:
                mask[:] = mask | (kept & holds)
                if state.heart == MISREAD:  # only one that is rejected goes on
                    mask[ASYSTOLE] = mask[ASYSTOLE] and present[ASYSTOLE] and not kept[ASYSTOLE]
                    mask[VFIB] = mask[VFIB] and present[VFIB] and not kept[VFIB]
                if (mask & kept & ARREST) != 0:
                    mask[:] = (mask | MOOT_IN_ARREST) ^ MOOT_IN_ARREST
                if mask[VTACH] and kept[VTACH]:
                    mask[:] = (mask | MOOT_IN_VTACH) ^ MOOT_IN_VTACH
            held.next = mask

    return (hold,)
