"""A recorded patient's pulse, played again after any beats."""

from pathlib import Path

import numpy as np
import scipy

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.inputs import Kind
from ...golden.spec.timing import frames
from ..training.databases import traces
from ..training.strip import band, windows

CYCLE, FILLED = frames(0.8), frames(0.55)  # after a shorter cycle than FILLED a pulse is weaker


def usual_pulses(record: Path, kind: Kind) -> list[Floats]:
    """The median cycle of each such signal, from foot to foot, with a height of one."""
    shapes = []
    for wave in map(np.nan_to_num, traces(record, kind)):
        smooth = band(wave, 0.5, 8)
        rise = np.diff(smooth)
        steepest, _ = scipy.signal.find_peaks(rise, np.percentile(rise, 90), distance=frames(0.35))
        cycle = int(np.median(np.diff(steepest)))
        mean = np.median(windows(smooth, steepest, cycle // 3, cycle), axis=0)
        shape = mean[mean[: cycle // 3].argmin() :][:cycle]
        shape -= np.linspace(shape[0], shape[-1], cycle)
        shapes.append(
            np.interp(np.linspace(0, cycle - 1, CYCLE), range(cycle), shape / shape.max())
        )
    return shapes


def pulse_train(shape: Floats, feet: Ints, gains: Floats, length: int) -> Floats:
    """In a short cycle the pulse is squeezed a little, and runs into the next."""
    wave = np.zeros(length + 2 * CYCLE)
    before = np.diff(feet, prepend=-CYCLE)
    for foot, cycle, gain in zip(feet.tolist(), before.tolist(), gains.tolist(), strict=True):
        span = int(CYCLE * min(cycle / CYCLE, 1.2) ** 0.7) + 2
        own = np.interp(np.linspace(0, CYCLE - 1, span), range(CYCLE), shape)
        wave[foot : foot + span] += gain * min(cycle / FILLED, 1) * own
    return wave[:length]
