"""What diagnosis takes from the rest of the core."""

from myhdl import always_comb, block

from ...golden.spec.formats import WordLengths
from ...golden.spec.vitals import MEASURE
from ..alarms.ports import alarm_mask
from ..ports import Reading
from ..signals import Instances, Wire, flag, unsigned
from . import ports as p


class Measured:
    """What the core's other blocks have found."""

    def __init__(self, words: WordLengths) -> None:
        self.lead1, self.lead2, self.abp = (Reading(words) for _ in range(3))
        self.level1, self.level2, self.beats = unsigned(3), unsigned(3), p.BeatSummary()
        self.breaths, self.systolic, self.diastolic = (p.Measure() for _ in range(3))
        self.own_spo2, self.host_spo2, self.beyond = p.Measure(), p.Measure(), flag()
        self.glucose = alarm_mask()  # of conditions


@block
def as_measure(
    bpm: Wire, valid: Wire, borrowed: Wire, measure: p.Measure, *, words: WordLengths
) -> Instances:
    """A rate in the format of a slow value. One that is `borrowed` is not valid."""
    UP, DOWN = (
        max(bits, 0) for bits in (MEASURE.frac - words.rate_frac, words.rate_frac - MEASURE.frac)
    )

    @always_comb
    def rescale() -> None:
        measure.reading.next = (bpm >> DOWN) << UP
        measure.valid.next = valid and not borrowed

    return (rescale,)
