"""The same event, as it might have been recorded with other leads, gains and sensors."""

import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ..recordings.readers import read_recording
from ..recordings.recording import Kind, Recording, Signal
from ..recordings.resampling import resample
from ..recordings.scale import check_scale
from .faults import swing

LEAD_IN_S = 100  # that is replayed before an alarm: time to learn the patient, and no more
NOISY_S = 20  # at the end of the recording: the whole event, and the seconds that lead up to it
NOISE_SWINGS = 8**-0.5  # its RMS: 0 dB, as the MIT-BIH noise stress test defines it
NOISE_NAMES = ("em", "ma", "bw")  # electrode motion, muscle and baseline wander
GAINS = {"inverted": -1.0, "halved": 0.5, "doubled": 2.0}
BEATING = (Kind.ECG, Kind.PPG, Kind.ABP)


class Perturbed(NamedTuple):
    kind: str
    signal: str  # the one that was changed, or empty for all the ECG leads
    recording: Recording | None  # None where the recording does not lend itself to this kind
    why_not: str = ""


def lead_in(
    recording: Recording, at_s: float, after_s: float = 0, seconds: float = LEAD_IN_S
) -> Recording:
    """From `seconds` before a time, or from the start, until `after_s` past it."""
    start_s = max(at_s - seconds, 0)
    signals = recording.until(at_s + after_s).signals
    for signal in (s for s in signals if s.foreign):
        check_scale(signal)  # on the whole, since a short stretch may be all noise
    cut = (replace(s, values=s.values[round(start_s * s.fs) :], foreign=False) for s in signals)
    return replace(recording, signals=tuple(cut))


def noise_records(folder: Path) -> dict[str, Path]:
    """Those of the noise stress test's three that a folder has."""
    return {name: folder / name for name in NOISE_NAMES if (folder / f"{name}.hea").is_file()}


def perturbations(
    recording: Recording, noises: Mapping[str, Path], seed: int = 0
) -> Iterator[Perturbed]:
    """Of a recording that ends with its event. Each noise falls on another signal, drawn by lot.

    Only the ECG is inverted and scaled. A PPG has no unit, so its gain never reaches the core,
    and a pressure of half the size would be another patient's.
    """
    beating = [signal for kind in BEATING for signal in recording.of_kind(kind)]
    leads = recording.of_kind(Kind.ECG)
    if len(beating) < 2:
        yield Perturbed("dropped", "", None, "it has one signal")
    for signal in beating if len(beating) > 1 else ():
        rest = tuple(other for other in recording.signals if other is not signal)
        yield Perturbed("dropped", signal.name, replace(recording, signals=rest))
    if len(leads) < 2:
        yield Perturbed("swapped", "", None, "it has fewer than two leads")
    else:
        first, second = leads[:2]
        pair = [replace(second, name=first.name), replace(first, name=second.name)]
        yield Perturbed("swapped", "", _with(recording, pair))
    for kind, gain in GAINS.items():
        scaled = [_changed(lead, gain * lead.values[:]) for lead in leads]
        yield (
            Perturbed(kind, "", _with(recording, scaled))
            if leads
            else Perturbed(kind, "", None, "it has no ECG")
        )
    if not noises:
        yield Perturbed("noise", "", None, "no record of noise was found")
    random = np.random.default_rng([abs(seed), zlib.crc32(recording.name.encode())])
    order = np.resize(random.permutation(len(beating)), len(noises))
    for (name, path), at in zip(noises.items() if beating else (), order, strict=False):
        noisy = _noisy(beating[at], _noise(path), random.random)
        yield Perturbed(f"noise {name}", noisy.name, _with(recording, [noisy]))


def _with(recording: Recording, changed: list[Signal]) -> Recording:
    named = {signal.name: signal for signal in changed}
    return replace(recording, signals=tuple(named.get(s.name, s) for s in recording.signals))


def _changed(signal: Signal, values: Floats) -> Signal:
    """Its values are ours now, and are not held against its unit."""
    return replace(signal, values=values, foreign=False)


@cache
def _noise(path: Path) -> Signal:
    source = read_recording(path).signals[0]
    values = source.values[:][np.isfinite(source.values[:])]
    if not len(values) or not values.std():
        raise VitalvoteError(f"{path} holds no noise")
    return replace(source, values=values / values.std())


def _noisy(signal: Signal, noise: Signal, draw: Callable[[], float]) -> Signal:
    values = np.array(signal.values[:], np.float64)
    count = min(round(NOISY_S * signal.fs), len(values))
    at = draw() * len(noise.values) + np.arange(count) * noise.fs / signal.fs
    source = noise.values[:]
    piece = np.interp(at % len(source), np.arange(len(source)), source)
    size = NOISE_SWINGS * swing(resample(values, signal.fs))
    values[len(values) - count :] += (piece - piece[:1]) * size
    return _changed(signal, values)
