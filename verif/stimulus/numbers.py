"""Values that come now and then, at the frame rate and in the unit of their ports."""

import math

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ...golden.spec.readout import MG_DL_PER_MMOL_L
from ...golden.spec.timing import FRAME_HZ
from .recording import Kind, Signal

MMHG = {"mmhg": 1.0, "mm hg": 1.0, "kpa": 7.50062}
GLUCOSE_UNITS = {"mmol/l": 1.0, "mg/dl": 1 / MG_DL_PER_MMOL_L}
HIGHEST_MMOL_L = 35  # sensors read up to 33 mmol/L, and down to 40 mg/dL

# For each kind: the seconds for which a value stands, and its units' factors, the usual one first.
NUMBERS: dict[Kind, tuple[float, dict[str, float] | None]] = {
    Kind.SPO2: (3, None),
    Kind.PI: (3, None),
    Kind.RESP_RATE: (3, None),
    Kind.NIBP: (900, MMHG),
    Kind.TEMPERATURE: (60, dict.fromkeys(("c", "°c", "degc", "deg c"), 10.0)),
    Kind.SAC: (60, MMHG),
    Kind.MOTION: (3, {"g": 100.0, "mg": 0.1, "m/s2": 10.197}),
    Kind.IMPEDANCE: (60, {"kohm": 1.0, "kω": 1.0, "ohm": 1e-3, "ω": 1e-3}),
    Kind.GLUCOSE: (0, GLUCOSE_UNITS),
}
ZERO_IS_NONE = (Kind.SPO2, Kind.PI, Kind.NIBP, Kind.TEMPERATURE)  # as monitors write it


def in_mmol_l(name: str, values: Floats, unit: str) -> Floats:
    """With no unit given, the two cannot be mistaken for each other."""
    present = values[np.isfinite(values)]
    guess = "mg/dl" if len(present) and np.median(present) > HIGHEST_MMOL_L else "mmol/l"
    if (unit.lower() or guess) not in GLUCOSE_UNITS:
        raise VitalvoteError(f"{name} is in {unit!r}; it must be in mmol/L or mg/dL")
    if unit.lower() == "mmol/l" and guess == "mg/dl":
        raise VitalvoteError(f"{name} is said to be in mmol/L, but is mostly over {HIGHEST_MMOL_L}")
    return values * GLUCOSE_UNITS[unit.lower() or guess]


def held(signal: Signal) -> Floats:
    """The latest value at each frame, or NaN. A glucose reading is in its own frame alone."""
    hold_s, factors = NUMBERS[signal.kind]
    length = math.ceil(len(signal.values) * FRAME_HZ / signal.fs)
    given = np.flatnonzero(signal.values > 0 if signal.kind in ZERO_IS_NONE else signal.values >= 0)
    if signal.kind == Kind.GLUCOSE:
        values = np.full(length, np.nan)
        at = (given * FRAME_HZ / signal.fs).astype(int)
        values[at] = in_mmol_l(signal.name, signal.values, signal.unit)[given]
        return values
    factor = factors.get(signal.unit.lower() or next(iter(factors))) if factors else 1
    if factor is None:
        raise VitalvoteError(f"{signal.name} is in {signal.unit!r}; use {', '.join(factors or ())}")
    time_s, given_s = np.arange(length) / FRAME_HZ, np.r_[-np.inf, given / signal.fs]
    latest = np.searchsorted(given_s, time_s, "right") - 1
    fresh = time_s - given_s[latest] < max(hold_s, 1 / signal.fs)
    return np.where(fresh, factor * np.r_[np.nan, signal.values[given]][latest], np.nan)
