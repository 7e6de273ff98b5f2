"""One ECG channel alone: a 1oo1 heart-rate meter, with no voter and no guard.

It is as small as can be, so it does not screen out pacer pulses either.
"""

from myhdl import always_comb, block

from ...golden.spec.formats import WAVE, WordLengths
from ..beats.qrs_detector import qrs_detector
from ..beats.rate_counter import rate_counter
from ..part import part
from ..ports import Beat, Health, Limit, Reading, Sample
from ..signals import Bit, Clock, Instances, fixed, flags
from ..voting.limits import limits
from .framer import framer


@part(wide=False)
@block
def single(
    clock: Clock,
    frame_valid: Bit,
    frame_ready: Bit,
    ecg: Sample,
    low_bpm: Limit,
    high_bpm: Limit,
    done: Bit,
    tick: Bit,
    rate: Reading,
    alarm: Bit,
    *,
    words: WordLengths,
    wide: bool = False,
) -> Instances:
    """The handshake is that of `core`. `alarm` is high unless there is a rate within the limits."""
    beat, health = Beat(), Health()
    take, found, counted, ask, compared, inside_limits = flags(6)

    @always_comb
    def sound() -> None:
        alarm.next = not inside_limits

    # fmt: off
    return (
        framer(clock, frame_valid, frame_ready, take, tick, counted, ask, compared, done),
        qrs_detector(clock, take, ecg, found, beat, health, fixed(WAVE), words=words,
                     screened=False, wide=wide),
        rate_counter(clock, found, tick, beat, health, counted, rate, words=words, checked=False),
        limits(clock, ask, rate.bpm, rate.valid, low_bpm, high_bpm, compared, inside_limits,
               words=words),
        sound,
    )
    # fmt: on
