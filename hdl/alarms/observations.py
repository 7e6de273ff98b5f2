"""What the two state machines are told of the sources in each tick."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec import witnesses as spec
from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.machines import RENEWED
from ..arith.age import age
from ..signals import Clock, Instances, Wire, counter, flags, unsigned
from .ports import Cuff, Line, Signs


@block
def observations(
    clock: Clock,
    start: Wire,
    conditions: Wire,
    kept: Wire,
    present: Wire,
    signs: Signs,
    line: Line,
    cuff: Cuff,
    suspect: Wire,
    arrest: Wire,
    seen: Wire,
) -> Instances:
    """`seen` is a mask of `Seen`, in the cycle of `start`. The inputs are `patient`'s."""
    LEADS, FINGERS, LINE, PULSES = spec.LEADS, spec.FINGERS, spec.LINE, spec.PULSES
    ASYSTOLE, VFIB, VTACH = map(int, (Alarm.ASYSTOLE, Alarm.VFIB, Alarm.VTACH))
    LETHAL, STALE, ALARMED = VTACH + 1, spec.STALE_TICKS, RENEWED
    last, flowed, (halted, flow_step) = unsigned(LETHAL), counter(STALE), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if start:
            last.next = conditions[LETHAL:]

    @always_comb
    def flow() -> None:
        flowing = (signs.beating & LINE) != 0 and not line.lifeless
        halted.next = not flowing
        flow_step.next = start and not (flowing and (kept & ALARMED) != 0)

    @always_comb
    def look() -> None:
        lethal = intbv(0)[LETHAL:]
        lethal[:] = last & kept[LETHAL:]
        own_rhythm = (signs.returned & LEADS) != 0 and not suspect and lethal == 0

        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        waves = suspect or (signs.alive & LEADS & (signs.returned ^ LEADS)) != 0
        unbroken = (signs.unchanged & PULSES) != 0
        if waves or (signs.quiet & LEADS) != 0:
            unbroken = (signs.unchanged & LINE) != 0 and (kept[VTACH:] != 0 or not waves)
            unbroken = unbroken and flowed == STALE and not halted
        unbroken = unbroken and not line.lifeless

        pulse = (signs.beating & PULSES) != 0
        telling = own_rhythm or not arrest
        felt = (signs.returned & PULSES) != 0 and not line.lifeless
        felt = felt or (signs.unchanged & PULSES) != 0
        damped = line.pressed and (signs.silent & LINE) == 0
        wanting = not (pulse or cuff.occluding)
        silent = (signs.silent & FINGERS) != 0 or (cuff.released and (signs.quiet & FINGERS) != 0)
        silent = silent and wanting and not damped
        sensors = (present & PULSES) != 0
        seen.next = concat(
            own_rhythm and not (sensors or line.lifeless),
            telling and not (sensors or line.lifeless),
            arrest and (signs.quiet & PULSES) != 0 and not pulse,
            bool(arrest),
            line.lifeless and (signs.beating & FINGERS) == 0,
            silent or (line.collapsed and (signs.unchanged & FINGERS) == 0),
            telling and not felt,
            telling and felt,
            sensors and wanting,
            wanting,
            pulse and not arrest,
            not unbroken,
            unbroken,
            signs.beating != 0 and lethal == 0,
            not own_rhythm,
            own_rhythm,
            lethal[ASYSTOLE],
            not lethal[VFIB],
            lethal[VFIB],
            lethal[VTACH],
        )

    return remember, flow, look, age(clock, flow_step, halted, flowed)
