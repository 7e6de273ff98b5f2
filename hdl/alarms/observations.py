"""What the two state machines are told of the sources in each tick."""

from myhdl import always_comb, block, concat

from ...golden.spec.sources import FINGERS, LEADS, LINE, PULSES, STALE_TICKS
from ..arith.age import age
from ..signals import Clock, Instances, Wire, counter, flags
from ..voting.ports import Signs
from .ports import Cuff, EcgShows, Line


@block
def observations(
    clock: Clock,
    start: Wire,
    ecg: EcgShows,
    signs: Signs,
    line: Line,
    cuff: Cuff,
    alarmed: Wire,
    arrest: Wire,
    seen: Wire,
) -> Instances:
    """`seen` is a mask of `Seen`, in the cycle of `start`. The inputs are `patient`'s."""
    STALE, flowed, (halted, flow_step) = STALE_TICKS, counter(STALE_TICKS), flags(2)

    @always_comb
    def flow() -> None:
        flowing = (signs.beating & PULSES) != 0 and not line.lifeless
        halted.next = not flowing
        flow_step.next = start and not (flowing and alarmed)

    @always_comb
    def look() -> None:
        lethal = ecg.asystole or ecg.fibrillation or ecg.tachycardia
        own_rhythm = (signs.own & LEADS) != 0 and not (ecg.suspect or lethal)
        pulse = (signs.beating & PULSES) != 0
        telling = own_rhythm or not arrest

        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        waves = ecg.suspect or (signs.beating & (signs.own ^ LEADS) & LEADS) != 0
        blind = not waves and (signs.quiet & LEADS) == 0
        believed = blind or (flowed == STALE and (arrest or not waves))
        usual = (signs.usual & PULSES) != 0 and not line.lifeless

        felt = (signs.usual & PULSES) != 0 or ((signs.own & PULSES) != 0 and not line.lifeless)
        damped = line.pressed and (signs.still & LINE) == 0
        sensors = (signs.present & PULSES) != 0
        still = (signs.still & FINGERS) != 0 or (cuff.released and (signs.quiet & FINGERS) != 0)
        wanting = not (pulse or cuff.occluding)
        collapsed = line.collapsed and (signs.usual & FINGERS) == 0
        seen.next = concat(
            own_rhythm and not (sensors or line.lifeless),
            telling and not (sensors or line.lifeless),
            arrest and (signs.quiet & PULSES) != 0 and not pulse,
            bool(arrest),
            line.lifeless and (signs.beating & FINGERS) == 0,
            (still and wanting and not damped) or collapsed,
            telling and not felt,
            felt and telling and (own_rhythm or believed),
            sensors and wanting,
            wanting,
            pulse and not arrest,
            not usual,
            usual and (blind or (believed and (signs.usual & LINE) != 0)),
            signs.beating != 0 and not lethal,
            not own_rhythm,
            own_rhythm,
            bool(ecg.refuted),
            bool(ecg.asystole),
            not ecg.fibrillation,
            bool(ecg.fibrillation),
            bool(ecg.tachycardia),
        )

    return flow, look, age(clock, flow_step, halted, flowed)
