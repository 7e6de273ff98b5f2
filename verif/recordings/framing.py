"""From a recorded signal to what a converter would give the core: 250 Hz, in the port's unit."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import SAMPLE
from ...golden.spec.inputs import NUMBERS
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.timing import frames
from . import units
from .naming import HIGHEST_HZ, LOWEST_HZ
from .numbers import held
from .recording import Kind, Signal
from .resampling import resample
from .scale import check_scale, factor
from .series import Series, blocks, first_where, mapped

PPG_SWING = 2**14  # 64 times the detector's floor, with as much room again above
LIGHT = 2**20  # a quarter of the range of a 22-bit converter


@dataclass(frozen=True)
class Trace:
    """A signal at the frame rate, in µV, counts or percent. NaN is a missing sample."""

    name: str
    kind: Kind
    values: Series

    def samples(self) -> Samples:
        values = self.values[:]
        valid = np.isfinite(values)
        return Samples(SAMPLE.values(SAMPLE.codes(np.where(valid, values, 0))), valid)


def to_trace(signal: Signal) -> Trace:
    if signal.exact:
        return Trace(signal.name, signal.kind, signal.values)
    if signal.kind == Kind.OTHER and signal.identity.doubt:
        raise VitalvoteError(f"{signal.name} {signal.identity.doubt}")
    if signal.foreign:
        check_scale(signal)
    if signal.kind in NUMBERS:
        return Trace(signal.name, signal.kind, held(signal))
    if not (signal.fs >= LOWEST_HZ or signal.kind == Kind.RESP) or signal.fs > HIGHEST_HZ:
        raise VitalvoteError(
            f"{signal.name} is sampled at {signal.fs:g} Hz; "
            f"a waveform needs {LOWEST_HZ} to {HIGHEST_HZ} Hz"
        )
    values = resample(mapped(signal.values, lambda block: np.asarray(block, np.float64)), signal.fs)
    middle = 0.0
    match signal.kind:
        case Kind.ECG:
            gain = factor(signal, units.MICROVOLTS, "V, mV or uV")
        case Kind.ABP:
            gain = factor(signal, units.MMHG, "mmHg or kPa") / PRESSURE.lsb
        case Kind.PPG | Kind.RESP:
            middle, gain = _fixed_gain(values)
        case Kind.RED | Kind.INFRARED:
            first = first_where(values, lambda block: np.isfinite(block) & (block != 0), frames(10))
            gain = float(LIGHT / np.median(np.abs(first))) if len(first) else 1
        case _:
            raise VitalvoteError(
                f"cannot tell what {signal.name} is; "
                f"name it as {signal.name}=ecg, {signal.name}=ppg or {signal.name}=abp"
            )
    return Trace(signal.name, signal.kind, mapped(values, lambda block: (block - middle) * gain))


def _fixed_gain(values: Series) -> tuple[float, float]:
    """One offset and gain, from the first five two-second spans in which the signal moves."""
    spans = (
        span[np.isfinite(span)]
        for block in blocks(values)
        for span in np.split(block, range(frames(2), len(block), frames(2)))
    )
    moving = (span for span in spans if len(span) and np.ptp(span) > 1e-9 * np.abs(span).max())
    if not (first := list(islice(moving, 5))):
        return 0, 0
    middle, swing = np.median([(span.mean(), np.ptp(span)) for span in first], axis=0)
    return middle, PPG_SWING / swing
