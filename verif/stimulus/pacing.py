"""A pacemaker's pulses as they reach a frame, after the tests of AAMI EC13. All are in mV."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import butter, sosfilt

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ

FINE_HZ = 20_000  # two points across the shortest pulse
LASTS_S = 0.8  # by then the slowest tail has gone
LARGEST_TAIL_MV = 2


@dataclass(frozen=True)
class Pacer:
    mv: float
    ms: float
    low_pass_hz: float = 150  # of the front end, a Butterworth filter
    poles: int = 2
    tail_ms: float = 0  # the time constant of the recharge, which returns the pulse's charge

    def pulse(self) -> Floats:
        """One pulse after the front end's filter, at FINE_HZ."""
        ms = np.arange(round(LASTS_S * FINE_HZ)) * 1000 / FINE_HZ
        wave = np.where(ms < self.ms, float(self.mv), 0.0)
        if self.tail_ms:
            depth = np.clip(self.mv * self.ms / self.tail_ms, -LARGEST_TAIL_MV, LARGEST_TAIL_MV)
            wave -= (ms >= self.ms) * depth * np.exp((self.ms - ms) / self.tail_ms)
        return sosfilt(butter(self.poles, self.low_pass_hz, fs=FINE_HZ, output="sos"), wave)

    def frames(self, seconds: float, times: Floats) -> Floats:
        """A pulse at each of `times`, which may fall anywhere between two frames."""
        stride, pulse = FINE_HZ // FRAME_HZ, self.pulse()
        result = np.zeros(round(seconds * FRAME_HZ))
        for start in np.round(np.asarray(times) * FINE_HZ).astype(int).tolist():
            span, seen = result[-(-start // stride) :], pulse[-start % stride :: stride]
            span[: len(seen)] += seen[: len(span)]
        return result
