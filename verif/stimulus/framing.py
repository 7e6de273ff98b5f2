"""From a recorded signal to what a converter would give the core: 250 Hz, in the port's unit."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.signal import firwin, resample_poly

from ...golden.beats.intake import Samples
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import SAMPLE, Floats
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.timing import FRAME_HZ, frames
from .numbers import MMHG, NUMBERS, held
from .recording import MICROVOLTS, Kind, Signal

LOWEST_HZ, HIGHEST_HZ = 20, 50_000
PPG_SWING = 2**14  # 64 times the detector's floor, with as much room again above
LIGHT = 2**20  # a quarter of the range of a 22-bit converter


@dataclass(frozen=True)
class Trace:
    """A signal at the frame rate, in µV, counts or percent. NaN is a missing sample."""

    name: str
    kind: Kind
    values: Floats

    def samples(self) -> Samples:
        valid = np.isfinite(self.values)
        return Samples(SAMPLE.values(SAMPLE.codes(np.where(valid, self.values, 0))), valid)


def to_trace(signal: Signal) -> Trace:
    if signal.kind in NUMBERS:
        return Trace(signal.name, signal.kind, held(signal))
    if not (signal.fs >= LOWEST_HZ or signal.kind == Kind.RESP) or signal.fs > HIGHEST_HZ:
        raise VitalvoteError(
            f"{signal.name} is sampled at {signal.fs:g} Hz; "
            f"a waveform needs {LOWEST_HZ} to {HIGHEST_HZ} Hz"
        )
    values = resample(np.asarray(signal.values, dtype=np.float64), signal.fs)
    match signal.kind:
        case Kind.ECG:
            values = values * _factor(signal, MICROVOLTS, "mV", "V, mV or uV")
        case Kind.ABP:
            values = values * _factor(signal, MMHG, "mmHg", "mmHg or kPa") / PRESSURE.lsb
        case Kind.PPG | Kind.RESP:
            values = _with_fixed_gain(values)
        case Kind.RED | Kind.INFRARED:
            first = np.abs(values[np.isfinite(values) & (values != 0)][: frames(10)])
            values = values * (LIGHT / np.median(first) if len(first) else 1)
        case _:
            raise VitalvoteError(
                f"cannot tell what {signal.name} is; "
                f"name it as {signal.name}=ecg, {signal.name}=ppg or {signal.name}=abp"
            )
    return Trace(signal.name, signal.kind, values)


def _factor(signal: Signal, factors: dict[str, float], usual: str, wanted: str) -> float:
    unit = (signal.unit or usual).lower()
    if unit not in factors:
        raise VitalvoteError(f"{signal.name} is in {signal.unit!r}; it must be in {wanted}")
    return factors[unit]


def _with_fixed_gain(values: Floats) -> Floats:
    """One gain and offset, from the first five two-second spans in which the signal moves."""
    swings, middles = [], []
    for start in range(0, len(values), frames(2)):
        span = values[start : start + frames(2)]
        span = span[np.isfinite(span)]
        if len(span) and np.ptp(span) > 1e-9 * np.abs(span).max():
            swings.append(np.ptp(span))
            middles.append(span.mean())
        if len(swings) == 5:
            break
    if not swings:
        return values * 0
    return (values - np.median(middles)) * (PPG_SWING / np.median(swings))


def resample(values: Floats, fs: float) -> Floats:
    """Resample to the frame rate. A frame is missing if the sample nearest to it is."""
    ratio = (FRAME_HZ / Fraction(fs)).limit_denominator(50_000)
    up, down = ratio.numerator, ratio.denominator
    if up == down:
        return values
    length = -(-len(values) * up // down)
    present = np.isfinite(values)
    if not present.any():
        return np.full(length, np.nan)
    index = np.arange(len(values))
    filled = values if present.all() else np.interp(index, index[present], values[present])

    # Each phase is given exactly the same gain, or a constant would come out with a ripple.
    taps = firwin(20 * max(up, down) + 1, 1 / max(up, down), window=("kaiser", 5.0))
    phase = np.arange(len(taps)) % up
    taps /= np.bincount(phase, taps)[phase] * up
    result = resample_poly(filled, up, down, window=taps, padtype="edge")
    nearest = np.minimum((2 * np.arange(length) * down + up) // (2 * up), len(values) - 1)
    return np.where(present[nearest], result, np.nan)
