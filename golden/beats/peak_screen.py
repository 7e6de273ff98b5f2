"""Bars the peaks that are left when the ventricles stop, by what the patient's QRS was like."""

import numpy as np

from ..spec import pacing as spec
from ..spec.formats import Flags, Floats
from .intake import Health
from .pacer_filter import Waves


class PeakScreen:
    """Ask `bars` about each peak in turn, and call `learn` if it was taken for a beat at once."""

    def __init__(self, wave: Floats, waves: Waves, health: Health, p_waves: spec.PWaves) -> None:
        self.still = still(wave, waves.brisk, p_waves.moving)
        self.lone, self.p_waves = waves.lone, p_waves
        self.out = np.cumsum(health.missing | health.railed)  # frames so far with the lead off
        self.last_out = 0
        self._forget()

    def _forget(self) -> None:
        self.floor = self.p_waves.lowest
        self.broad = 0
        self.is_lone, self.run = False, 0

    def bars(self, frame: int, height: float) -> bool:
        if self.out[frame] != self.last_out:
            self.last_out = self.out[frame]
            self._forget()
        in_run, self.is_lone = self.run >= spec.LONE_RUN, self.lone[frame]
        self.run += self.is_lone
        p_wave = self.still[frame] and height < self.floor
        return bool(p_wave or (self.is_lone and in_run and self.broad >= spec.BROAD_FROM))

    def learn(self, height: float) -> None:
        step = spec.FIRST_STEP if self.broad < spec.BROAD_MOST else spec.LATER_STEP
        floor = self.floor + (step if height - self.p_waves.drop >= self.floor else -step)
        if 0 <= floor - self.p_waves.lowest < spec.FLOOR_OCTAVES:
            self.floor = floor
        broad = self.broad + (-spec.NARROW_COST if self.is_lone else 1)
        if 0 <= broad <= spec.BROAD_MOST:
            self.broad = broad
        self.run = spec.LONE_RUN if self.is_lone else 0


def still(wave: Floats, brisk: Flags, least: int) -> Flags:
    """The ECG has lately been flat."""
    stir, counts = 0, []
    moving = (wave >= least) | (wave < -least)
    for restart, up in zip(brisk.tolist(), moving.tolist(), strict=True):
        if restart:
            stir = spec.STIR_BRISK
        elif up:
            stir += stir < spec.STIR_MOST
        elif stir:
            stir -= 1
        counts.append(stir)
    return np.array(counts) < spec.STILL_UNDER
