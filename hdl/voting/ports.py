"""Groups of ports of the blocks that follow each source, and compare two beat by beat."""

from typing import Annotated

from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.published import MOST_UNMATCHED
from ...golden.spec.sources import STALE_TICKS, Grade, SourceState
from ...golden.spec.voting import LONGEST
from ..signals import Wire, counter, fixed, flag, flags, unsigned

SourceMask = Annotated[Wire, len(Source)]


def source_mask() -> Wire:
    return unsigned(len(Source))


class Heard:
    def __init__(self) -> None:
        self.present, self.disturbed, self.late = flags(3)
        self.grade = counter(max(Grade))


class Tracked:
    def __init__(self) -> None:
        self.state, self.silence = counter(max(SourceState)), counter(STALE_TICKS)


class States:
    def __init__(self) -> None:
        self.ecg1, self.ecg2, self.ppg1, self.ppg2, self.abp = (
            counter(max(SourceState)) for _ in Source
        )


class Signs:
    def __init__(self) -> None:
        self.present, self.quiet, self.still, self.beating = (source_mask() for _ in range(4))
        self.own, self.usual, self.steady, self.fresh = (source_mask() for _ in range(4))
        self.stopped, self.regular, self.slow, self.fast = (source_mask() for _ in range(4))


class Cycle:
    """From one complex that has a pulse to the next. The rest mean something only if `whole`."""

    def __init__(self) -> None:
        self.missed = flag()
        self.whole = flag()
        self.extras = counter(2)
        self.length = counter(LONGEST)
        self.short = counter(LONGEST)
        self.alike = flag()
        self.strange = flag()


class Unmatched:
    def __init__(self) -> None:
        self.complexes, self.pulses = counter(MOST_UNMATCHED), counter(MOST_UNMATCHED)


class MatchedRate:
    def __init__(self, words: WordLengths) -> None:
        self.bpm, self.valid = fixed(words.rate), flag()


class Tracing:
    def __init__(self) -> None:
        self.pulseless = flag()
        self.untraced = flag()
        self.in_step = flag()


class Context:
    def __init__(self) -> None:
        self.possible = flag()
        self.backed = flag()


class Marks:
    """What one lead's channel says in each frame."""

    def __init__(self) -> None:
        self.peak = flag()  # its detector has judged a peak, whether or not that was a beat
        self.found = flag()
        self.late = unsigned(INTERVAL_BITS)
        self.shape = unsigned(2)
        self.rated = flag()  # it has a rate


class LeadTracing:
    def __init__(self) -> None:
        self.first_borne_out = flag()
        self.second_borne_out = flag()
        self.unequal = flag()  # lately one lead counted a complex that the other did not
