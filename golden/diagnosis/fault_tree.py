"""From a poor system status to the part at fault, by asking the front end for tests."""

from typing import NamedTuple

from ..spec import fuzzy as spec
from ..spec.codes import Evidence
from ..spec.fuzzy import Finding, Part, Symptom, Test


class Trouble(NamedTuple):
    part: int = Part.NONE
    request: int = Test.NONE
    lead: int = 0  # that is tested


def symptom_of(faults: int) -> Symptom:
    for evidence, symptom in (
        (Evidence.MISSING, Symptom.CORRUPTED),
        (Evidence.RAILED, Symptom.OUT_OF_SCALE),
        (Evidence.NOISY, Symptom.NOISY),
        (Evidence.FLAT | Evidence.NO_RATE, Symptom.REDUCED),
    ):
        if faults & evidence:
            return symptom
    return Symptom.DISAGREES


class FaultTree:
    def __init__(self) -> None:
        self.now, self.waited, self.unanswered = Trouble(), 0, False
        self.tests: list[Test] = []

    def step(
        self, poor: bool, findings: int, faults: tuple[int, int], passed: bool | None
    ) -> Trouble:
        """`passed` answers the last request, if it is not None. A verdict stays while `poor`."""
        part, _, lead = self.now
        self.waited += 1
        if not poor:
            self.now, self.waited = Trouble(), 0
        elif part in (Part.NONE, Part.MOTION, Part.TESTING) and findings & Finding.MOVING:
            self.now, self.waited = Trouble(Part.MOTION), 0
        elif part in (Part.NONE, Part.MOTION) and self.waited >= spec.TROUBLE_TICKS:
            lead = int(faults[1] != 0 and faults[0] == 0)
            self.tests, self.unanswered = list(spec.FAULT_TREE[symptom_of(faults[lead])]), False
            self.now = (
                Trouble(Part.ELECTRODE, lead=lead) if findings & Finding.LOOSE else self._next(lead)
            )
        elif part == Part.TESTING and passed is False:
            self.now = Trouble(self.now.request, lead=lead)
        elif part == Part.TESTING and (passed or self.waited >= spec.ANSWER_TICKS):
            self.unanswered |= not passed
            self.now = self._next(lead)
        return self.now

    def _next(self, lead: int) -> Trouble:
        self.waited = 0
        if self.tests:
            return Trouble(Part.TESTING, self.tests.pop(0), lead)
        return Trouble(Part.UNTESTED if self.unanswered else Part.UNEXPLAINED, lead=lead)
