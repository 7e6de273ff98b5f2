"""Arrests, and sensor faults that look like one, laid over a well patient. All are modelled."""

from dataclasses import dataclass, replace

import numpy as np

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.recording import Recording, Signal
from .faults import swing
from .synthetic import beat_times, ecg_mv, pulse

LEADS = ("II", "V")
STATIC_MMHG = 20  # in the arteries of a stopped circulation
NOISE = {"II": 0.008, "V": 0.008, "PLETH": 0.002, "ABP": 0.003}  # of each signal's height


@dataclass(frozen=True)
class Bed:
    """Some of II, V, PLETH and ABP at the frame rate. Each method gives a changed copy."""

    signals: dict[str, Floats]
    heights: dict[str, float]  # while the patient was well

    @classmethod
    def of(cls, signals: dict[str, Floats]) -> "Bed":
        return cls(signals, {name: swing(values[: frames(20)]) for name, values in signals.items()})

    @classmethod
    def synthetic(cls, seconds: float, bpm: float, mv: float = 1, seed: int = 0) -> "Bed":
        beats = beat_times(seconds, bpm)
        lead, wave = mv * ecg_mv(seconds, beats), pulse(seconds, beats)
        bed = cls.of({"II": lead, "V": -0.7 * lead, "PLETH": wave, "ABP": 65 + 48 * wave})
        return replace(bed, signals={n: x + bed._noise(n, seed) for n, x in bed.signals.items()})

    @property
    def time_s(self) -> Floats:
        return np.arange(len(next(iter(self.signals.values())))) / FRAME_HZ

    def recording(self, *names: str) -> Recording:
        chosen = [name for name in names or self.signals if name in self.signals]
        return Recording(
            "bed", tuple(Signal(name, self.signals[name], FRAME_HZ) for name in chosen)
        )

    def _noise(self, name: str, seed: int = 0) -> Floats:
        random = np.random.default_rng([seed, *name.encode()])
        return NOISE[name] * self.heights[name] * random.normal(size=len(self.time_s))

    def _with(self, name: str, values: Floats, start_s: float, end_s: float) -> "Bed":
        if name not in self.signals:
            return self
        during = (self.time_s >= start_s) & (self.time_s < end_s)
        changed = np.where(during, values, self.signals[name])
        return replace(self, signals=self.signals | {name: changed})

    def _rest(self, name: str) -> float:
        return STATIC_MMHG if name == "ABP" else float(np.median(self.signals[name][: frames(20)]))

    def stop(self, *names: str, at_s: float, until_s: float = np.inf) -> "Bed":
        """Each settles to its resting level: a lead at once, a pulse as it runs off."""
        bed = self
        for name in set(names) & set(self.signals):
            decay = np.exp(-np.maximum(self.time_s - at_s, 0) / (0.05 if name in LEADS else 1.2))
            rest = self._rest(name)
            values = rest + (self.signals[name][frames(at_s)] - rest) * decay + self._noise(name)
            bed = bed._with(name, values, at_s, until_s)
        return bed

    def fade(self, *names: str, at_s: float, over_s: float, to: float = 0.01) -> "Bed":
        bed, share = self, np.interp(self.time_s, (at_s, at_s + over_s), (1, to))
        for name in set(names) & set(self.signals):
            rest = self._rest(name)
            values = rest + (self.signals[name] - rest) * share + self._noise(name) / 2
            bed = bed._with(name, values, at_s, np.inf)
        return bed

    def hold(self, name: str, level: float, at_s: float, until_s: float = np.inf) -> "Bed":
        """As a flush, a clamp or an open tap leaves a line; at NaN, a sensor that is off."""
        if name not in self.signals:
            return self
        return self._with(name, level + self._noise(name), at_s, until_s)

    def add(self, name: str, wave: Floats, at_s: float, until_s: float = np.inf) -> "Bed":
        """`wave` is in heights of the well signal."""
        if name not in self.signals:
            return self
        return self._with(name, self.signals[name] + self.heights[name] * wave, at_s, until_s)

    def rocking(self, per_minute: float) -> Floats:
        """Rhythmic motion, about one unit high."""
        phase = 2 * np.pi * per_minute / 60 * self.time_s
        return 0.46 * (np.sin(phase) + 0.25 * np.sin(2 * phase))

    def strokes(self, per_minute: float) -> Floats:
        """The pulses of a pump or of compressions, about one unit high."""
        seconds = len(self.time_s) / FRAME_HZ
        return pulse(seconds, beat_times(seconds, per_minute, 0.01), dicrotic=0.05)

    def fibrillation(self, hz: float) -> Floats:
        """Waves whose rate and height wander, about one unit high."""
        t = self.time_s
        phase = 2 * np.pi * hz * t + 2 * np.sin(5 * t) + 1.5 * np.sin(1.3 * t)
        return (0.4 + 0.15 * np.sin(2.1 * t)) * np.sin(phase) + 0.1 * np.sin(
            2 * np.pi * 0.7 * hz * t
        )

    def compress(self, per_minute: float, at_s: float, until_s: float = np.inf) -> "Bed":
        """Chest compressions, on every signal."""
        bed = self
        for name, size in (("II", 1.2), ("V", -1.2), ("PLETH", 0.5), ("ABP", 1.1)):
            wave = self.rocking(per_minute) if name in LEADS else self.strokes(per_minute)
            bed = bed.add(name, size * wave, at_s, until_s)
        return bed
