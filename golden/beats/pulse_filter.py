"""The slope sum of a pulse wave (Zong et al. 2003), whichever way up the wave is."""

import numpy as np

from ..arith.moving_sum import moving_sum
from ..series import delayed, held
from ..spec import beats as spec
from ..spec.formats import WAVE, Flags, Floats


def pulse_filter(slope: Floats) -> tuple[Floats, Floats, Floats]:
    """The smoothed slope, the moving sum of its systolic part, and the slope again as a WAVE."""
    band = moving_sum(slope, spec.PULSE_RISE) / 2**spec.FILTER_SHIFT
    upstroke = np.maximum(np.where(delayed(inverted(band), 1), -band, band), 0)
    return band, moving_sum(upstroke, spec.PULSE_WINDOW), pulse_wave(band)


def pulse_wave(band: Floats) -> Floats:
    return np.clip(
        band * 2 ** (spec.FILTER_SHIFT - spec.PULSE_WAVE_SHIFT), WAVE.lowest, WAVE.highest
    )


def inverted(band: Floats) -> Flags:
    """True while the wave spends longer rising than falling."""
    direction = np.sign(band).astype(np.int64)
    starts = np.flatnonzero(np.diff(direction, prepend=2))
    lengths = np.diff(starts, append=len(band))
    balance, flips, states = 0, [], []
    for start, length, sign in zip(
        starts.tolist(), lengths.tolist(), direction[starts].tolist(), strict=True
    ):
        room = spec.POLARITY_FRAMES - sign * balance
        if sign and length > room:
            flips.append(start + room)
            states.append(sign > 0)
        balance += sign * min(length, room)
    return held(flips, np.array(states, dtype=bool), len(band))
