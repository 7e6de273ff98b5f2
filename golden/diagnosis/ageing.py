"""Values from other devices lapse unless they are renewed."""

import numpy as np

from ..series import delayed, tick_flags
from ..spec.formats import Flags, Ints
from ..spec.inputs import LIFE_TICKS
from .diagnosis import Slow
from .measure import Measure
from .oximeter import Oximetry


def ageing(renewed: Ints, slow: Slow, host: Oximetry) -> tuple[Slow, Oximetry]:
    """The values that stand. The oximeter reads the host's as a frame begins, and so one late."""
    tick = tick_flags(len(renewed))
    now = np.cumsum(tick)

    def lapsed(name: str, valid: Flags) -> Flags:
        if not valid.any():
            return np.zeros(len(valid), bool)
        anew = np.asarray(renewed, np.int16) >> list(LIFE_TICKS).index(name) & 1
        return np.asarray(now - np.maximum.accumulate((now - tick) * anew) >= LIFE_TICKS[name])

    def fresh(name: str, reading: np.ndarray, valid: Flags, lag: int = 0) -> Measure:
        gone = lapsed(name, valid)
        return Measure(reading, (valid != 0) & ~(delayed(gone, lag) if lag else gone))

    return (
        Slow._make(fresh(name, *value) for name, value in slow._asdict().items()),
        Oximetry(*fresh("spo2", *host[:2], lag=1), *fresh("pi", *host[2:], lag=1)),
    )
