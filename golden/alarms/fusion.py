"""The viability check of Su et al. (2018), section 2.3: may the ECG and the pulse be fused?"""

from collections import deque

from ..beats.beat_tally import Tally
from ..diagnosis.oximeter import Oximetry
from ..spec import alarms as spec
from .findings import Lead


class Fusion:
    def __init__(self) -> None:
        self.window = deque[tuple[int, int, int, int]](maxlen=spec.FUSION_TICKS)
        self.in_step = 0

    def step(
        self, lead: Lead, pulse: Tally, oximetry: Oximetry, paired: bool, published: bool
    ) -> bool:
        """As published, each complex must be `paired` with its pulse. We ask only for as many."""
        beats = lead.tally.beats
        self.window.append(
            (beats, beats * (lead.level > spec.CLEAN_LEVEL), pulse.beats, pulse.unfit)
        )
        complexes, noisy, pulses, bad = map(sum, zip(*self.window, strict=True))
        one_each = paired if published else abs(complexes - pulses) <= 1

        # Only two clean signals can show whether they carry the same rhythm.
        if min(complexes, pulses) >= spec.FEWEST_BEATS and 5 * bad <= pulses and not noisy:
            self.in_step = min(max(self.in_step + (1 if one_each else -1), 0), spec.VIABLE_MOST)
        desaturated = oximetry.spo2_valid and oximetry.spo2 < spec.SPO2_FOR_FUSION
        return self.in_step >= spec.VIABLE_TICKS and not desaturated
