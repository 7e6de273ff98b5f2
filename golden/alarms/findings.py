"""What the blocks that work once a tick pass to each other."""

from typing import NamedTuple

from ..spec.vtach_table import Run, Spectrum
from .arrhythmia import Rhythms
from .wave_meter import Waveform
from .witness import BeatHistory


class Lead(NamedTuple):
    history: BeatHistory
    rhythms: Rhythms
    waveform: Waveform
    level: int
    run: Run
    spectrum: Spectrum

    @property
    def live(self) -> bool:
        return bool(self.history.present and self.waveform.live)


Pulses = tuple[BeatHistory, BeatHistory, BeatHistory]  # ppg1, ppg2 and abp


class Verdicts(NamedTuple):
    """For each claim, a Reason and its witness."""

    asystole: int = 0
    vfib: int = 0
    vtach: int = 0
    brady: int = 0
    tachy: int = 0
    low: int = 0
    high: int = 0
    pvc: int = 0
    missed: int = 0
    irregular: int = 0
