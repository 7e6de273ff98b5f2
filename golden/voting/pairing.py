"""The one matcher, given the beats of the lead and the pulse that have rates."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..beats.rate_counter import Reading
from ..spec.codes import Source
from ..spec.timing import TICK_FRAMES
from ..spec.voting import PULSE_WAIT
from .pulse_deficit import Context, PulseDeficit, Tracing
from .pulse_matcher import Cycle, PulseMatcher


class Pairing:
    """Each beat is taken in the frame after its report, and before that frame's vote."""

    def __init__(self, marks: Sequence[Sequence[np.ndarray]], voted: tuple[int, int]) -> None:
        """`marks` has each source's `found` and `late`, and a lead's `shape`."""
        self.lead, self.pulse = self.voted = int(Source.ECG2 in voted), max(*voted, Source.PPG1)
        self.matcher, self.deficit, self.now = PulseMatcher(), PulseDeficit(), 0
        self.cycles: list[Cycle] = []  # of the last step
        self.reports: defaultdict[int, list[tuple[int, int, list[int]]]] = defaultdict(list)
        self.due: defaultdict[int, list[tuple[int, bool, list[int]]]] = defaultdict(list)
        for source, (found, *rest) in enumerate(marks):
            at = np.flatnonzero(found)
            for frame, *beat in zip(at.tolist(), *(x[at].tolist() for x in rest), strict=True):
                self.reports[(frame + 1) // TICK_FRAMES].append((frame, source, beat))

    def step(self, tick: int, readings: Sequence[Reading], context: Context) -> tuple[Tracing, int]:
        """Also a mask of the sources that are paired. A voted source with no rate gives way."""
        for frame, source, beat in self.reports.pop(tick, ()):
            if source in (self.lead, self.pulse):
                due = frame + PULSE_WAIT * (source == self.pulse)
                self.due[(due + 1) // TICK_FRAMES].append((due, source == self.pulse, beat))
        tracing, self.cycles = self.deficit.step(Cycle(), context), []
        for frame, is_pulse, beat in sorted(self.due.pop(tick, ())):
            self._wait(frame)
            if is_pulse:
                self.cycles.append(self.matcher.pulse(*beat))
                tracing = self.deficit.step(self.cycles[-1], context)
            else:
                self.matcher.complex(*beat)
        self._wait((tick + 1) * TICK_FRAMES - 2)
        paired = (1 << self.lead | 1 << self.pulse) * self.matcher.paired

        lead, pulse = self.voted
        self.lead, self.pulse = (
            next((source for source in order if readings[source].valid), order[0])
            for order in ((lead, 1 - lead), (pulse, Source.ABP, Source.PPG1, Source.PPG2))
        )
        return tracing, paired

    def _wait(self, until: int) -> None:
        self.matcher.wait(until - self.now)
        self.now = until
