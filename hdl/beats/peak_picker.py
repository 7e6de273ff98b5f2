"""Peaks of an envelope."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.logarithm import log2
from ..arith.processor import processor
from ..part import part
from ..ports import Peak
from ..signals import Bit, Clock, Instances, Wire, flag
from .pulse_filter import DETECTOR_BITS


class PeakPicker(State):
    """A peak is `found` once nothing higher has followed for PEAK_HOLD. `height` is in octaves."""

    def __init__(self, words: WordLengths) -> None:
        self.words, self.found, self.height = words, False, 0
        self.best = self.left = 0  # between peaks, `best` follows the envelope

    def step(self, envelope: int) -> None:
        FRAC = self.words.filter_frac
        self.found = False
        if envelope > self.best and envelope >= 1 << spec.LOWEST_HEIGHT + FRAC:
            self.left = spec.PEAK_HOLD
        elif self.left:
            self.left -= 1
            if self.left:
                return
            self.found = True
            self.height = log2(self.best, FRAC, self.words.height_frac)
        self.best = envelope


@part(envelope=lambda words: spec.pulse_formats(words)[1], wide=False)
@block
def peak_picker(
    clock: Clock,
    start: Bit,
    envelope: Wire,
    done: Bit,
    peak: Peak,
    *,
    words: WordLengths,
    wide: bool = False,
) -> Instances:
    own = PeakPicker(words)

    def step() -> None:
        own.step(envelope)
        peak.found.next = own.found
        peak.height.next = own.height

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(DETECTOR_BITS), wide=wide),
    )
