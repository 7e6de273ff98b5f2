"""Whether a shown rate is right, and the bedside monitor's rate to hold it against."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..stimulus.readers import read_recording
from .suite import records_with

SETTLING_S = 20  # the first seconds of a recording are not scored


def is_right(shown: pd.Series, reference: pd.Series | float) -> pd.Series:
    """Within 5 bpm or 10% of the reference, whichever is greater. No rate is not right."""
    return np.abs(shown - reference) <= np.maximum(5, 0.1 * reference)


def bedside_records(folder: Path) -> list[Path]:
    return records_with(folder, "n.hea", "the bedside monitor's numbers beside it, as NAMEn.hea")


def bedside_rate(record: Path, time_s: pd.Series) -> pd.Series:
    """The bedside HR, in the scored seconds where it and the bedside PULSE agree within 5 bpm."""
    numbers = read_recording(f"{record}n")
    hr, pulse = (
        pd.Series(signal.values[:])
        .reindex((time_s * signal.fs).round().astype(int))
        .set_axis(time_s.index)
        for signal in map(numbers.find, ("HR", "PULSE"))
    )
    # The numbers are whole, but stored with a gain that leaves them a little off.
    return hr.where(((hr - pulse).abs().round(1) <= 5) & (hr > 0) & (time_s > SETTLING_S))
