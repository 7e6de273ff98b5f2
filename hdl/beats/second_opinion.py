"""The classical detector on a lead that the network reads too."""

from myhdl import always_seq, block

from ...golden.spec.beats import OPINION_THRESHOLDS
from ...golden.spec.formats import WordLengths
from ...golden.spec.monitor import OPINION_WAIT
from ..arith.delay_line import DelayLine
from ..arith.processor import processor
from ..ports import Beat
from ..signals import Clock, Instances, Wire, flag, flags
from .pulse_filter import DETECTOR_BITS
from .qrs_detector import PanTompkins


class Opinion:
    """`peaked`: a peak was judged. `spoilt`: it lost a bit in this frame, and restarts."""

    def __init__(self) -> None:
        self.beat, (self.peaked, self.spoilt, self.done) = Beat(), flags(3)


@block
def second_opinion(
    clock: Clock, start: Wire, rise: Wire, opinion: Opinion, *, words: WordLengths, wide: bool
) -> Instances:
    """Its input is held back, so that it reports a beat when the network does."""
    held, own, corrupt = DelayLine(OPINION_WAIT), PanTompkins(OPINION_THRESHOLDS, words), flag()

    def step() -> None:
        own.step(held.exchange(rise), opinion.beat)
        opinion.peaked.next = own.peak.found

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        opinion.spoilt.next = corrupt or (opinion.spoilt and not start)

    ports = clock, start, opinion.done, corrupt
    return processor(*ports, programs=[step], bits=DETECTOR_BITS, wide=wide), note
