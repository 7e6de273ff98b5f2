"""Follows what the heart does, and whether the blood moves."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import machines as spec
from ...golden.spec.machines import Heart, Seen
from ..part import part
from ..signals import Bit, Clock, Instances, flags, unsigned
from ..voting.ports import Signs
from .observations import observations
from .ports import Cuff, EcgShows, Line, PatientState
from .state_machine import state_machine


@part()
@block
def patient(
    clock: Clock,
    start: Bit,
    ecg: EcgShows,
    signs: Signs,
    line: Line,
    cuff: Cuff,
    alarmed: Bit,
    done: Bit,
    state: PatientState,
    arrest: Bit,
    renewed: Bit,
) -> Instances:
    """One tick for each `start`, in two cycles. `alarmed`: a lethal alarm stands.

    `arrest`: the heart is in one. `renewed`: a new episode began in this tick.
    """
    (FIBRILLATION, STANDSTILL), (STOPPED,) = (
        map(int, spec.NEW_HEART),
        map(int, spec.NEW_CIRCULATION),
    )
    UNRECOVERED, heart, circulation = int(Heart.UNRECOVERED), state.heart, state.circulation
    seen, (new_heart, new_circulation, counted) = unsigned(len(Seen)), flags(3)

    @always_comb
    def tell() -> None:
        still = heart == FIBRILLATION or heart == STANDSTILL
        arrest.next = still or heart == UNRECOVERED
        renewed.next = (new_heart and still) or (new_circulation and circulation == STOPPED)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        counted.next = start
        done.next = counted

    return (
        observations(clock, start, ecg, signs, line, cuff, alarmed, arrest, seen),
        state_machine(clock, start, seen, heart, new_heart, table=spec.HEART),
        state_machine(clock, start, seen, circulation, new_circulation, table=spec.CIRCULATION),
        tell,
        advance,
    )
