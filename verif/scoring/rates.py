"""Whether a shown rate is right, and the references to hold it against."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ...golden.spec.text import decoded
from ..recordings.readers import read_recording
from .annotations import Reference
from .notes import companion
from .suite import records_with

SETTLING_S = 20  # the first seconds of a recording are not scored
MEAN_OVER_S = (4, 8, 12)  # meters average over different times, and a rate is right by any of these
LISTED_EVERY_S, LISTED_OVER_S = 2, 8  # as in TROIKA (Zhang et al. 2015)
REPORTED_S = 0.5  # a beat this recent may not be known yet


def is_right(shown: pd.Series, reference: pd.Series | float) -> pd.Series:
    """Within 5 bpm or 10% of the reference, whichever is greater. No rate is not right."""
    return np.abs(shown - reference) <= np.maximum(5, 0.1 * reference)


def is_right_by_any(shown: pd.Series, references: pd.DataFrame) -> pd.Series:
    return references.apply(lambda rate: is_right(shown, rate)).any(axis=1)


def bedside_records(folder: Path) -> list[Path]:
    return records_with(folder, "n.hea", "the bedside monitor's numbers beside it, as NAMEn.hea")


def bedside_rate(record: Path, time_s: pd.Series) -> pd.Series:
    """The bedside HR, in the scored seconds where it and the bedside PULSE agree within 5 bpm."""
    numbers = read_recording(companion(record, "n.hea") or f"{record}n")
    hr, pulse = (
        pd.Series(signal.values[:])
        .reindex((time_s * signal.fs).round().astype(int))
        .set_axis(time_s.index)
        for signal in map(numbers.find, ("HR", "PULSE"))
    )
    # The numbers are whole, but stored with a gain that leaves them a little off.
    return hr.where(((hr - pulse).abs().round(1) <= 5) & (hr > 0) & (time_s > SETTLING_S))


def listed_rate(record: Path, time_s: pd.Series) -> pd.Series:
    """From NAME.bpm, which has a line every 2 s with the mean rate over the 8 s until then."""
    path = companion(record, ".bpm") or Path(f"{record}.bpm")
    try:
        rates = np.array(decoded(path.read_bytes()).split(), dtype=float)
    except ValueError:
        rates = np.empty(0)
    if not len(rates):
        raise VitalvoteError(f"{path} must hold one rate on each line")
    ends = LISTED_OVER_S + LISTED_EVERY_S * np.arange(len(rates))
    listed = pd.Series(np.interp(time_s, ends, rates, np.nan, np.nan), time_s.index)
    return listed.where(time_s > SETTLING_S)


def labelled_rates(reference: Reference, time_s: pd.Series) -> pd.DataFrame:
    """The labelled beats' mean rates. Flutter has none."""
    scored = time_s > SETTLING_S
    for start, end in reference.flutter_s:
        scored &= ~time_s.between(start, end + max(MEAN_OVER_S))
    return mean_rates(reference.time_s, time_s).where(scored, axis=0)


def mean_rates(beats_s: Floats, time_s: pd.Series) -> pd.DataFrame:
    """A column for each of `MEAN_OVER_S`."""
    beats, ends = np.append(beats_s, np.inf), time_s.to_numpy() - REPORTED_S
    rates = {}
    for seconds in MEAN_OVER_S:
        first, last = beats.searchsorted(ends - seconds), beats.searchsorted(ends, "right") - 1
        spans = pd.Series(beats[np.maximum(last, 0)], time_s.index) - beats[first]
        rates[seconds] = 60 * (last - first) / spans.where(last > first)
    return pd.DataFrame(rates)
