"""The network's outputs as the tops use them: a row a frame."""

from typing import NamedTuple

import numpy as np

from ..spec import network as spec
from ..spec.beats import ECG
from ..spec.formats import Flags, Floats
from ..spec.network import Output, Weights
from .beat_picker import Beats, no_beats
from .intake import Health, Samples, at_rail, intake
from .network import read_rise
from .pacer_filter import Waves, pacer_filter


class Findings(NamedTuple):
    """Of one lead. `beats` are BEAT_DELAY frames old, and `logits` DELAY_FRAMES."""

    beats: Beats
    logits: Floats  # a column for each Output
    health: Health
    rise: Floats  # these two are `pacer_filter`'s
    waves: Waves

    def says(self, output: Output) -> Flags:
        return self.logits[:, output] >= spec.THRESHOLD

    @property
    def connected(self) -> Flags:
        return ~(self.health.missing | self.health.railed)

    @property
    def ventricular(self) -> Floats:
        """Its say in a beat's kind, as a logit to be added to the other lead's."""
        return self.logits[:, Output.VENTRICULAR] * (self.connected & ~self.says(Output.UNREADABLE))

    @property
    def uncountable(self) -> Flags:
        """The beats give no rate."""
        return self.says(Output.UNREADABLE) | self.says(Output.VF)


def read_lead(samples: Samples, weights: Weights, marked: Flags | None = None) -> Findings:
    slope, health = intake(samples, ECG)
    rise, waves = pacer_filter(slope, at_rail(samples, ECG), marked)
    reading, beats = read_rise(rise, weights), no_beats(len(rise))
    beats.found[reading.beats] = True
    logits = np.repeat(reading.logits, spec.STEP_FRAMES, axis=0)[: len(rise)]
    return Findings(beats, logits, health, rise, waves)
