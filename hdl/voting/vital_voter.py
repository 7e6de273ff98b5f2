"""The voter, for a vital sign that changes slowly."""

from typing import Any

from myhdl import always_comb, always_seq, block

from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WordLengths
from ...golden.spec.vitals import MEASURE
from ..diagnosis.ports import Bounds, Measure, Vital
from ..ports import Correlation, Reading, Settings, Vote
from ..signals import Clock, Instances, Wire, flags
from .decision import decision

WORDS = WordLengths(rate_frac=MEASURE.frac)


@block
def vital_voter(
    clock: Clock, start: Wire, a: Measure, b: Measure, bounds: Bounds, done: Wire, vital: Vital
) -> Instances:
    """One vote for each `start`, in up to 22 cycles.

    It waits for a first valid source, so a vital that is never measured never alarms.
    """
    settings: Any = Settings(WORDS)
    settings.low_bpm, settings.high_bpm = bounds.low, bounds.high
    settings.tolerance_bpm, settings.high_safety = bounds.tolerance, bounds.high_safety
    unknown: Any = Correlation(WORDS)
    settings.published = unknown.above = unknown.varied = False
    first, second, vote = Reading(WORDS), Reading(WORDS), Vote(WORDS)
    vote.bpm, vote.valid, vote.mode, vote.alarm = (
        vital.reading,
        vital.valid,
        vital.mode,
        vital.alarm,
    )
    armed, ask, voted = flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def arm() -> None:
        ask.next = False
        done.next = voted
        if start and (armed or a.valid or b.valid):
            armed.next = True
            ask.next = True
        elif start:
            done.next = True

    return (
        _as_reading(a, first),
        _as_reading(b, second),
        decision(clock, ask, first, second, unknown, settings, voted, vote, words=WORDS, slow=True),
        arm,
    )


@block
def _as_reading(measure: Measure, reading: Reading) -> Instances:
    ABSENT = int(Evidence.MISSING | Evidence.NO_RATE)

    @always_comb
    def convert() -> None:
        reading.bpm.next = measure.reading if measure.valid else 0
        reading.valid.next = measure.valid
        reading.steady.next = measure.valid
        reading.erratic.next = False
        reading.faults.next = 0 if measure.valid else ABSENT

    return (convert,)
