"""From a poor system status to the part at fault, by asking the front end for tests."""

from typing import Annotated

from ...golden.spec import fuzzy as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.fuzzy import Finding, Part, Symptom
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import OwnEvidence
from ..signals import Bit, Wire
from .ports import Trouble

PLACES = 4  # for each symptom's tests, and the zero that ends them
TREE = tuple(int(t) for tests in spec.FAULT_TREE for t in (*tests, *[0] * PLACES)[:PLACES])


@calculated("fault_tree")
class FaultTree(State):
    """One tick. A verdict stays while the status is `poor`."""

    def __init__(self) -> None:
        self.place, self.waited, self.unanswered = 0, 0, False

    def step(
        self,
        poor: Bit,
        findings: Annotated[Wire, 5],
        faults1: OwnEvidence,
        faults2: OwnEvidence,
        answered: Bit,
        passed: Bit,
        trouble: Trouble,
    ) -> None:
        self.waited = min(self.waited + 1, spec.ANSWER_TICKS)
        waiting = trouble.part == Part.NONE or trouble.part == Part.MOTION
        testing = trouble.part == Part.TESTING
        if not poor or ((waiting or testing) and findings & Finding.MOVING):
            trouble.part.next = Part.MOTION if poor else Part.NONE
            trouble.request.next = trouble.lead.next = self.waited = 0
        elif waiting and self.waited >= spec.TROUBLE_TICKS:
            trouble.lead.next = faults2 and not faults1
            if findings & Finding.LOOSE:
                trouble.part.next = Part.ELECTRODE
            else:
                self.unanswered = False
                self.ask(PLACES * _symptom(faults1 or faults2), trouble)
        elif testing and answered and not passed:
            trouble.part.next = trouble.request
            trouble.request.next = 0
        elif testing and (answered or self.waited == spec.ANSWER_TICKS):
            self.unanswered = self.unanswered or not answered
            self.ask(self.place + 1, trouble)

    def ask(self, place: int, trouble: Trouble) -> None:
        self.place = place
        self.waited = 0
        trouble.request.next = TREE[place]
        if trouble.request:
            trouble.part.next = Part.TESTING
        else:
            trouble.part.next = Part.UNTESTED if self.unanswered else Part.UNEXPLAINED


def _symptom(faults: int) -> int:
    if faults & Evidence.MISSING:
        return Symptom.CORRUPTED
    if faults & Evidence.RAILED:
        return Symptom.OUT_OF_SCALE
    if faults & Evidence.NOISY:
        return Symptom.NOISY
    return Symptom.REDUCED if faults & (Evidence.FLAT | Evidence.NO_RATE) else Symptom.DISAGREES
