"""From a poor system status to the part at fault, by asking the front end for tests."""

from typing import Annotated

from myhdl import always_seq, block, intbv

from ...golden.spec import fuzzy as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.fuzzy import Finding, Part, Symptom
from ..part import part
from ..ports import OwnEvidence
from ..signals import Bit, Clock, Instances, Wire, counter, flag, unsigned
from .ports import Trouble

PLACES = 4  # in the ROM for each symptom's tests, and the zero that ends them


@part()
@block
def fault_tree(
    clock: Clock,
    start: Bit,
    poor: Bit,
    findings: Annotated[Wire, 5],
    faults1: OwnEvidence,
    faults2: OwnEvidence,
    answered: Bit,
    passed: Bit,
    done: Bit,
    trouble: Trouble,
) -> Instances:
    """One tick for each `start`, in one cycle. A verdict stays while the status is `poor`."""
    TREE = tuple(int(t) for tests in spec.FAULT_TREE for t in (*tests, *[0] * PLACES)[:PLACES])
    NONE, ELECTRODE, TESTING, MOTION = map(
        int, (Part.NONE, Part.ELECTRODE, Part.TESTING, Part.MOTION)
    )
    UNEXPLAINED, UNTESTED = int(Part.UNEXPLAINED), int(Part.UNTESTED)
    MOVING, LOOSE = int(Finding.MOVING), int(Finding.LOOSE)
    DISAGREES, REDUCED, NOISY, OUT_OF_SCALE, CORRUPTED = (s * PLACES for s in Symptom)
    IS_MISSING, IS_RAILED, IS_NOISY = map(int, (Evidence.MISSING, Evidence.RAILED, Evidence.NOISY))
    IS_WEAK = int(Evidence.FLAT | Evidence.NO_RATE)
    BEGIN, GIVE_UP = spec.TROUBLE_TICKS - 1, spec.ANSWER_TICKS - 1
    place, waited, unanswered = unsigned(5), counter(GIVE_UP), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def walk() -> None:
        faults = intbv(0)[len(faults1) :]
        at = intbv(0)[5:]
        test = intbv(0)[3:]
        done.next = start
        if start:
            waiting = trouble.part == NONE or trouble.part == MOTION
            testing = trouble.part == TESTING
            begins = waiting and waited >= BEGIN
            second = faults2 != 0 and faults1 == 0
            faults[:] = faults2 if second else faults1
            if testing:
                at[:] = place + 1
            elif (faults & IS_MISSING) != 0:
                at[:] = CORRUPTED
            elif (faults & IS_RAILED) != 0:
                at[:] = OUT_OF_SCALE
            elif (faults & IS_NOISY) != 0:
                at[:] = NOISY
            else:
                at[:] = REDUCED if (faults & IS_WEAK) != 0 else DISAGREES
            test[:] = TREE[int(at)]

            if waited != GIVE_UP:
                waited.next = waited + 1
            if not poor or ((waiting or testing) and (findings & MOVING) != 0):
                trouble.part.next = MOTION if poor else NONE
                trouble.request.next = 0
                trouble.lead.next = False
                waited.next = 0
            elif begins and (findings & LOOSE) != 0:
                trouble.part.next = ELECTRODE
                trouble.lead.next = second
            elif testing and answered and not passed:
                trouble.part.next = trouble.request
                trouble.request.next = 0
            elif begins or (testing and (answered or waited == GIVE_UP)):
                missed = testing and (unanswered or not answered)
                unanswered.next = missed
                place.next = at
                waited.next = 0
                trouble.request.next = test
                if begins:
                    trouble.lead.next = second
                if test != 0:
                    trouble.part.next = TESTING
                else:
                    trouble.part.next = UNTESTED if missed else UNEXPLAINED

    return (walk,)
