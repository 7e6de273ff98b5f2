"""Bars the peaks that are left when the ventricles stop, by what the patient's QRS was like."""

import numpy as np

from ..arith.moving_sum import moving_sum
from ..series import run_lengths
from ..spec import pacing as spec
from ..spec.double_count import STEEP_FRAMES
from ..spec.formats import Flags, Floats
from .intake import Health
from .pacer_filter import Waves


class PeakScreen:
    """Ask `bars` about each peak in turn, and call `learn` if it was taken for a beat at once."""

    def __init__(self, wave: Floats, waves: Waves, health: Health, p_waves: spec.PWaves) -> None:
        self.still = still(wave, waves.steep, p_waves.moving)
        self.steep = moving_sum(waves.steep.astype(float), STEEP_FRAMES) > 0  # lately
        self.sweeps = np.cumsum(sweeping(wave, p_waves.moving, p_waves.sweep))
        self.last_sweep, self.swept = 0, False
        self.lone, self.p_waves = waves.lone, p_waves
        self.out = np.cumsum(health.missing | health.railed)  # frames so far with the lead off
        self.connected = run_lengths(~(health.missing | health.railed))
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
        self.swept, self.last_sweep = self.sweeps[frame] != self.last_sweep, self.sweeps[frame]
        in_run, self.is_lone = self.run >= spec.LONE_RUN, self.lone[frame]
        self.run += self.is_lone
        p_wave = self.still[frame] and height < self.floor
        return bool(p_wave or (self.is_lone and in_run and self.broad >= spec.BROAD_FROM))

    def favours(self, frame: int) -> bool:
        """The peak last asked about may be a low QRS, and the patient has had no taller one."""
        small = self.floor - self.p_waves.lowest < spec.LOW_VOLTAGE_OCTAVES
        waited = self.connected[frame] >= spec.LOW_VOLTAGE_WAIT
        return bool(small and waited and (self.steep[frame] or self.swept))

    def learn(self, height: float) -> None:
        step = spec.FIRST_STEP if self.broad < spec.BROAD_MOST else spec.LATER_STEP
        floor = self.floor + (step if height - self.p_waves.drop >= self.floor else -step)
        if 0 <= floor - self.p_waves.lowest < spec.FLOOR_OCTAVES:
            self.floor = floor
        broad = self.broad + (-spec.NARROW_COST if self.is_lone else 1)
        if 0 <= broad <= spec.BROAD_MOST:
            self.broad = broad
        self.run = spec.LONE_RUN if self.is_lone else 0


def still(wave: Floats, steep: Flags, least: int) -> Flags:
    """The ECG has lately been flat."""
    stir, counts = 0, []
    moving = (wave >= least) | (wave < -least)
    for restart, up in zip(steep.tolist(), moving.tolist(), strict=True):
        if restart:
            stir = spec.STIR_STEEP
        elif up:
            stir += stir < spec.STIR_MOST
        elif stir:
            stir -= 1
        counts.append(stir)
    return np.array(counts) < spec.STILL_UNDER


def sweeping(wave: Floats, least: int, far: int) -> Flags:
    """Where the ECG has gone `far` up or down, since it was flat or last did so."""
    beyond, sweep, last = np.zeros(len(wave), dtype=bool), 0.0, -1
    moving = np.flatnonzero((wave >= least) | (wave < -least))
    for frame, step in zip(moving.tolist(), np.floor(wave[moving]).tolist(), strict=True):
        sweep, last = step + (sweep if frame == last + 1 else 0), frame
        if not -far <= sweep < far:
            beyond[frame], sweep = True, 0
    return beyond
