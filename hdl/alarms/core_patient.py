"""The two state machines for one lead and one pulse, from what `core`'s channels know."""

from myhdl import always_comb, always_seq, block, concat

from ...golden.spec import machines as spec
from ...golden.spec.alarms import FIBRILLATION_TICKS
from ...golden.spec.codes import SENSOR_OUT, Evidence
from ...golden.spec.machines import Circulation, Heart, Seen
from ...golden.spec.witnesses import SILENT_TICKS
from ..arith.age import age
from ..arith.parity import odd
from ..part import part
from ..ports import OwnEvidence
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned
from .ports import Arrest, Glimpse, PatientState
from .state_machine import state_machine


@part()
@block
def core_patient(
    clock: Clock,
    start: Bit,
    ecg_faults: OwnEvidence,
    ppg_faults: OwnEvidence,
    ppg_steady: Bit,
    now: Glimpse,
    published: Bit,
    done: Bit,
    state: PatientState,
    arrest: Arrest,
    corrupt: Bit,
) -> Instances:
    """One tick for each `start`, in three cycles. From `done` on, `corrupt` shows an upset state.

    Under the `published` rules the states are followed, and change nothing.
    """
    FIBRILLATION, STANDSTILL = map(int, spec.NEW_HEART)
    UNRECOVERED, TACHYCARDIA = int(Heart.UNRECOVERED), int(Heart.TACHYCARDIA)
    STOPPED, NO_RATE = int(Circulation.STOPPED), int(Evidence.NO_RATE)
    heart, circulation, seen = state.heart, state.circulation, unsigned(len(Seen))
    arrested, new_heart, new_circulation, counted, moved, parity = flags(6)

    @always_comb
    def tell() -> None:
        arrested.next = heart == FIBRILLATION or heart == STANDSTILL or heart == UNRECOVERED
        corrupt.next = odd(concat(heart, circulation, arrest.alarm, arrest.withheld)) != parity

    @always_seq(clock.clk.posedge, clock.rst)
    def act() -> None:
        counted.next = start
        moved.next = counted
        done.next = moved
        if moved:
            stopped = circulation == STOPPED
            worse = new_heart and (heart == FIBRILLATION or heart == STANDSTILL)
            alarm = (arrested or stopped or heart == TACHYCARDIA) and not published
            uncounted = arrest.withheld or (ecg_faults & NO_RATE) != 0
            withheld = (arrested or (stopped and uncounted)) and not published
            arrest.alarm.next = alarm
            arrest.withheld.next = withheld
            arrest.began.next = (worse or (new_circulation and stopped)) and not published
            parity.next = odd(concat(heart, circulation, alarm, withheld))

    return (
        tell,
        _observe(clock, start, ecg_faults, ppg_faults, ppg_steady, now, arrested, seen),
        state_machine(clock, start, seen, heart, new_heart, table=spec.HEART),
        state_machine(clock, start, seen, circulation, new_circulation, table=spec.CIRCULATION),
        act,
    )


@block
def _observe(
    clock: Clock,
    start: Wire,
    ecg_faults: Wire,
    ppg_faults: Wire,
    ppg_steady: Wire,
    now: Glimpse,
    arrest: Wire,
    seen: Wire,
) -> Instances:
    """`seen` is a mask of `Seen`, in the cycle of `start`."""
    OUT, STILL, FLOWING = int(SENSOR_OUT), spec.STILL_TICKS, spec.FLOWING_TICKS
    still, writhing = counter(STILL), counter(FIBRILLATION_TICKS)
    silent, flowing = counter(SILENT_TICKS), counter(FLOWING)
    (stirred, calmed, broken), felt = flags(3), flag()

    @always_comb
    def interrupt() -> None:
        out = (ecg_faults & OUT) != 0
        stirred.next = out or now.qrs or now.unreadable or now.fibrillation
        calmed.next = out or not now.fibrillation
        broken.next = ppg_faults != 0 or silent == SILENT_TICKS

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if start:
            sound = (now.pulse and flowing >= SILENT_TICKS) or (felt and not now.pulse)
            felt.next = (ppg_faults & OUT) == 0 and sound

    @always_comb
    def look() -> None:
        probe = (ppg_faults & OUT) == 0
        unbroken = flowing == FLOWING
        pulse = flowing != 0
        vf = writhing == FIBRILLATION_TICKS
        artefact = now.unreadable and unbroken and ppg_steady
        vt = (ecg_faults & OUT) == 0 and now.tachycardia and not artefact
        own_rhythm = ecg_faults == 0 and not now.tachycardia
        telling = own_rhythm or not arrest
        quiet = probe and silent == SILENT_TICKS
        own_pulse = pulse and now.vouched
        seen.next = concat(
            own_rhythm and not probe,
            telling and not probe,
            arrest and quiet,
            bool(arrest),
            False,
            quiet and felt,
            telling and not own_pulse,
            telling and own_pulse,
            probe and not pulse,
            not pulse,
            pulse and not arrest,
            True,
            False,
            (pulse or own_rhythm) and not (vt or vf),
            not own_rhythm,
            own_rhythm,
            still == STILL and not unbroken,
            not vf,
            vf,
            vt,
        )

    ages = (stirred, still), (calmed, writhing), (now.pulse, silent), (broken, flowing)
    return interrupt, remember, look, [age(clock, start, *wires) for wires in ages]
