"""Follows the heart and the circulation, and keeps an arrest's alarms on until it is over."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarm_codes as codes
from ...golden.spec import machines as spec
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.machines import Circulation, Heart, Seen
from ..part import part
from ..signals import Bit, Clock, Instances, flags, unsigned
from .observations import observations
from .ports import AlarmMask, Cuff, Line, PatientState, Signs, SourceMask
from .state_machine import state_machine


@part()
@block
def patient(
    clock: Clock,
    start: Bit,
    conditions: AlarmMask,
    kept: AlarmMask,
    present: SourceMask,
    signs: Signs,
    line: Line,
    cuff: Cuff,
    suspect: Bit,
    published: Bit,
    done: Bit,
    held: AlarmMask,
    state: PatientState,
    renewed: Bit,
) -> Instances:
    """One tick for each `start`, in three cycles. `held` is `conditions`, after the states.

    `kept` is the last tick's, and `present` a mask of sources. `suspect`: the ECG may show a
    ventricular rhythm. `renewed`: a new episode of arrest began in this tick.
    """
    CODES, BITS, HELD_BITS = range(1 << len(state.heart)), len(Alarm), Alarm.VTACH + 1
    HOLDS = tuple(spec.HOLDS.get(code, 0) for code in CODES)
    RAISES = tuple(spec.RAISES.get(code, 0) for code in CODES)
    FIBRILLATION, STANDSTILL = map(int, spec.NEW_HEART)
    (STOPPED,), MISREAD = map(int, spec.NEW_CIRCULATION), int(Heart.MISREAD)
    UNRECOVERED, RAISED_BITS = (
        int(Heart.UNRECOVERED),
        spec.RAISES[Circulation.UNREADABLE].bit_length(),
    )
    ARREST, MOOT, ECTOPIC = codes.ARREST, codes.MOOT_IN_ARREST, codes.MOOT_IN_VTACH
    ASYSTOLE, VFIB, VTACH = map(int, (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH))
    LINE_OPEN, heart, circulation = int(Alarm.LINE_OPEN), state.heart, state.circulation
    seen, (arrest, new_heart, new_circulation, counted, moved) = unsigned(len(Seen)), flags(5)

    @always_comb
    def tell() -> None:
        arrest.next = heart == FIBRILLATION or heart == STANDSTILL or heart == UNRECOVERED

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        mask = intbv(0)[BITS:]
        raises = intbv(0)[RAISED_BITS:]
        holds = intbv(0)[HELD_BITS:]
        counted.next = start
        moved.next = counted
        done.next = moved
        if moved:
            worse = new_heart and (heart == FIBRILLATION or heart == STANDSTILL)
            renewed.next = worse or (new_circulation and circulation == STOPPED)
            raises[:] = RAISES[int(circulation)]
            holds[:] = HOLDS[int(heart)]
            mask[:] = conditions | raises
            mask[LINE_OPEN] = mask[LINE_OPEN] or line.open
            if not published:
                mask[:] = mask | (kept & holds)
                if heart == MISREAD:
                    mask[ASYSTOLE] = mask[ASYSTOLE] and not kept[ASYSTOLE]
                    mask[VFIB] = mask[VFIB] and not kept[VFIB]
                if (mask & kept & ARREST) != 0:
                    mask[:] = (mask | MOOT) ^ MOOT
                if mask[VTACH] and kept[VTACH]:
                    mask[:] = (mask | ECTOPIC) ^ ECTOPIC
            held.next = mask

    return (
        tell,
        observations(
            clock, start, conditions, kept, present, signs, line, cuff, suspect, arrest, seen
        ),
        state_machine(clock, start, seen, heart, new_heart, table=spec.HEART),
        state_machine(clock, start, seen, circulation, new_circulation, table=spec.CIRCULATION),
        hold,
    )
