"""Whether a pulse can be told from a limb's motion, which two sensors on one body share."""

from myhdl import block

from ...golden.spec import pulses as spec
from ...golden.spec.formats import OCTAVE
from ...golden.spec.monitor import UNLIKENESS
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..part import part
from ..ports import Traits
from ..signals import Bit, Clock, Instances, flag
from .pulse_template import PulseTemplate

PRISTINE, WIDEST = UNLIKENESS.code(spec.PRISTINE), round(spec.WIDEST_PULSE * OCTAVE)
SHORT, LONG = spec.LOPSIDED


class PulseClarity(State):
    def __init__(self) -> None:
        self.up, self.down, self.clarity = 0, 0, spec.FIRST_CLARITY

    def step(
        self, rising: bool, found: bool, good: bool, traits: Traits | PulseTemplate, afresh: bool
    ) -> bool:
        """True while too few of the latest pulses have been clear. `afresh` forgets them."""
        if rising:
            self.up = min(self.up + 1, spec.LONGEST_PHASE)
        else:
            self.down = min(self.down + 1, spec.LONGEST_PHASE)
        if found:
            lopsided = LONG * min(self.up, self.down) < SHORT * max(self.up, self.down)
            if good and (traits.width < WIDEST) + lopsided + (traits.unlikeness < PRISTINE) >= 2:
                self.clarity = min(self.clarity + 1, spec.MOST_CLARITY)
            else:
                self.clarity = max(self.clarity - 1, 0)
            self.up = self.down = 0
        if afresh:
            self.clarity = spec.FIRST_CLARITY
        return self.clarity < spec.CLEAR


@part(wide=False)
@block
def pulse_clarity(
    clock: Clock,
    start: Bit,
    found: Bit,
    good: Bit,
    traits: Traits,
    rising: Bit,
    afresh: Bit,
    done: Bit,
    vague: Bit,
    *,
    wide: bool = False,
) -> Instances:
    own = PulseClarity()

    def step() -> None:
        vague.next = own.step(rising, found, good, traits, afresh)

    return (processor(clock, start, done, flag(), programs=[step], size=Size(16), wide=wide),)
