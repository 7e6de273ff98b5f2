"""Atrial fibrillation in the beats of whichever lead gives the rhythm."""

from ...golden.spec.codes import BeatKind
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Complex
from ..signals import Bit
from .afib_detector import AfibDetector
from .stopwatch import Stopwatch


@calculated("afib_watch")
class AfibWatch(State):
    """One frame. `chosen` is high while the second lead is the one."""

    def __init__(self) -> None:
        self.watch, self.detector = Stopwatch(), AfibDetector()

    def step(self, chosen: Bit, qrs1: Complex, qrs2: Complex, fibrillating: Bit) -> None:
        found = qrs2.found if chosen else qrs1.found
        self.watch.step(found, qrs2.late if chosen else qrs1.late)
        if found:
            normal = (qrs2.kind if chosen else qrs1.kind) == BeatKind.NORMAL
            self.detector.step(self.watch.interval, normal, fibrillating)
