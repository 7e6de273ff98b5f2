"""SpO2 by the ratio of ratios, and the perfusion index."""

from typing import Any, NamedTuple

import numpy as np

from ..arith.moving_sum import moving_sum
from ..beats.intake import Samples
from ..series import held
from ..spec import oximetry as spec
from ..spec.formats import Flags, Floats, Ints
from .measure import Measure


class Oximetry(NamedTuple):
    """In percent, and zero unless valid. Each field is one value, or an array of them."""

    spo2: Any = 0.0
    spo2_valid: Any = False
    pi: Any = 0.0
    pi_valid: Any = False


class Calibration(NamedTuple):
    """Writes to the table. It is used from a write to its last knot until one to its first."""

    write: Flags
    knot: Ints
    spo2: Floats


def oximeter(
    red: Samples, infrared: Samples, beat: Flags, good: Flags, host: Oximetry, table: Calibration
) -> tuple[Oximetry, Measure, Measure]:
    """The result, then our own SpO2, and the host's. Its values win, unless our SpO2 is far lower.

    Each good pulse is measured over the frames since the pulse before.
    """
    length, at = len(beat), np.flatnonzero(beat).tolist()
    lights = [moving_sum(light.value, spec.SMOOTH) for light in (red, infrared)]
    usable = moving_sum((red.valid & infrared.valid).astype(float), spec.SMOOTH) == spec.SMOOTH
    frames, results = [], []
    ratio = pi = 0.0
    count = last = 0
    for before, frame in zip([-1, *at], at, strict=False):
        cycle = slice(before + 1, frame + 1)
        if not (good[frame] and usable[cycle].all()):
            continue
        first, second = (_modulation(light[cycle]) for light in lights)
        if first and second:
            count = 1 if frame - last > spec.STALE_FRAMES else count + 1
            share = 1 if count == 1 else 2**-spec.AVERAGE_SHIFT
            ratio += share * (min(first / second, 2) - ratio)
            pi += share * (100 * second - pi)
            knots = _knots(table, frame)
            spo2 = min(np.interp(ratio * 2**spec.KNOT_SHIFT, range(spec.KNOTS), knots), 100)
            frames.append(last := frame)
            results.append(
                (spo2, pi, frame + spec.STALE_FRAMES if count >= spec.FIRST_PULSES else 0)
            )
    spo2s, pis, until = (held(frames, row, length) for row in np.reshape(results, (-1, 3)).T)
    valid = np.arange(length) < until
    outbid = valid & (spo2s + spec.OUTBID_PERCENT < host.spo2)
    merged = Oximetry(
        np.where((host.spo2_valid != 0) & ~outbid, host.spo2, spo2s * valid),
        valid | (host.spo2_valid != 0),
        np.where(host.pi_valid, host.pi, pis * valid),
        valid | (host.pi_valid != 0),
    )
    given = Measure(np.where(host.spo2_valid, host.spo2, 0.0), host.spo2_valid != 0)
    return merged, Measure(spo2s * valid, valid), given


def _modulation(light: Floats) -> float:
    """The pulse over the light at its brightest; zero if that cannot be a finger's."""
    swing, most = np.ptp(light), light.max()
    return swing / most if spec.LEAST_SWING * spec.SMOOTH <= swing < most / 4 else 0.0


def _knots(table: Calibration, now: int) -> Floats:
    loaded, in_use = np.zeros(spec.KNOTS), False
    for frame in np.flatnonzero(table.write[: now + 1]).tolist():
        if (knot := table.knot[frame]) < spec.KNOTS:
            loaded[knot] = table.spo2[frame]
            in_use = knot == spec.KNOTS - 1 or (in_use and knot != 0)
    return loaded if in_use else spec.knots(spec.TEXTBOOK)
