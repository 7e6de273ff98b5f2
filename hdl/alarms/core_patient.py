"""The trackers and the two state machines for one lead and one pulse, as `core` has them."""

from myhdl import always_comb, always_seq, block, concat

from ...golden.spec.alarms import FIBRILLATION_TICKS
from ...golden.spec.codes import SENSOR_OUT, Evidence
from ...golden.spec.machines import STILL_TICKS, Circulation, Heart
from ...golden.spec.sources import Grade, SourceState
from ..arith.age import age
from ..arith.parity import odd
from ..io.wiring import tie
from ..part import part
from ..ports import OwnEvidence
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, members
from ..voting.ports import Heard, Signs, States, Tracked
from ..voting.source_state import source_state
from ..voting.tracker import masks_of
from .patient import patient
from .ports import Arrest, Cuff, EcgShows, Glimpse, Line, PatientState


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
    """One tick for each `start`, in four cycles. From `done` on, `corrupt` shows an upset state.

    `now.qrs` and `now.pulse` are read at `start` only. Under the `published` rules the states are
    followed, and change nothing.
    """
    TACHYCARDIA, STOPPED = int(Heart.TACHYCARDIA), int(Circulation.STOPPED)
    NO_RATE, heart, circulation = int(Evidence.NO_RATE), state.heart, state.circulation
    lead, probe, of_lead, of_probe = Tracked(), Tracked(), Heard(), Heard()
    states, signs, shows, line, cuff = States(), Signs(), EcgShows(), Line(), Cuff()
    states.ecg1, states.ppg1 = lead.state, probe.state
    tracked, moved, arrested, renewed, parity = flags(5)
    absent = states.ecg2, states.ppg2, states.abp, *members(line).values(), *members(cuff).values()

    @always_comb
    def check() -> None:
        corrupt.next = odd(concat(heart, circulation, arrest.alarm, arrest.withheld)) != parity

    @always_seq(clock.clk.posedge, clock.rst)
    def act() -> None:
        done.next = moved
        if moved:
            stopped = circulation == STOPPED
            alarm = (arrested or stopped or heart == TACHYCARDIA) and not published
            uncounted = arrest.withheld or (ecg_faults & NO_RATE) != 0
            withheld = (arrested or (stopped and uncounted)) and not published
            arrest.alarm.next = alarm
            arrest.withheld.next = withheld
            arrest.began.next = renewed and not published
            parity.next = odd(concat(heart, circulation, alarm, withheld))

    return (
        _hear(ecg_faults, ppg_faults, ppg_steady, now, arrest.alarm, of_lead, of_probe),
        source_state(clock, start, of_lead, tracked, lead),
        source_state(clock, start, of_probe, flag(), probe),
        [tie(wire, 0) for wire in (*absent, of_lead.late, of_probe.disturbed)],
        masks_of(states, signs),
        _read(clock, start, of_lead.present, now, lead, probe, heart, shows),
        patient(
            clock, tracked, shows, signs, line, cuff, arrest.alarm, moved, state, arrested, renewed
        ),
        act,
        check,
    )


@block
def _hear(
    ecg_faults: Wire,
    ppg_faults: Wire,
    ppg_steady: Wire,
    now: Glimpse,
    alarmed: Wire,
    lead: Heard,
    probe: Heard,
) -> Instances:
    """With no habits to go by, no pulse is taken for the usual one in an alarm."""
    OUT, (NONE, STRAY, CREDIBLE, OWN, USUAL) = int(SENSOR_OUT), map(int, Grade)

    @always_comb
    def grade() -> None:
        lead.present.next = (ecg_faults & OUT) == 0
        lead.disturbed.next = now.unreadable or now.fibrillation
        probe.present.next = (ppg_faults & OUT) == 0
        probe.late.next = not ppg_steady
        if not now.qrs:
            lead.grade.next = NONE
        else:
            lead.grade.next = STRAY if ecg_faults != 0 else OWN
        if not now.pulse:
            probe.grade.next = NONE
        elif ppg_faults != 0:
            probe.grade.next = STRAY
        elif not now.vouched:
            probe.grade.next = CREDIBLE
        else:
            probe.grade.next = USUAL if ppg_steady and not alarmed else OWN

    return (grade,)


@block
def _read(
    clock: Clock,
    start: Wire,
    connected: Wire,
    now: Glimpse,
    lead: Tracked,
    probe: Tracked,
    heart: Wire,
    shows: EcgShows,
) -> Instances:
    """`shows` follows `start` by a cycle."""
    STEADY, BEATING, MISREAD = int(SourceState.STEADY), int(SourceState.STRANGE), int(Heart.MISREAD)
    writhing, calm = counter(FIBRILLATION_TICKS), flag()

    @always_comb
    def read() -> None:
        steady = probe.state == STEADY
        still = lead.silence >= STILL_TICKS
        refuted = steady or (heart == MISREAD and probe.state >= BEATING)
        calm.next = not (connected and now.fibrillation)
        shows.asystole.next = still and not refuted
        shows.refuted.next = still and refuted
        shows.fibrillation.next = writhing == FIBRILLATION_TICKS
        shows.tachycardia.next = connected and now.tachycardia and not (now.unreadable and steady)
        shows.suspect.next = now.tachycardia

    return read, age(clock, start, calm, writhing)
