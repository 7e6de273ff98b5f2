"""Whether a bedside monitor's rate can serve as the reference, by the record's own ECG."""

from functools import lru_cache
from itertools import combinations
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import resample_poly
from wfdb.processing import xqrs_detect

from ..recordings.readers import read_recording
from ..recordings.recording import Kind, Signal
from .rates import SETTLING_S, bedside_rate, is_right, is_right_by_any, mean_rates

XQRS_HZ = 250  # at 125 Hz it counts T waves in some leads
MOST_WRONG = 0.05  # of its scored seconds; a monitor that only lags the beats stays under 0.01


def checked_rates(record: Path, time_s: pd.Series) -> pd.DataFrame:
    """A column for each rate that is right: the bedside's, unless the beats show that it miscounts.

    The beats are found by wfdb's XQRS, which shares nothing with our detectors. They count in the
    seconds in which the two most alike leads give the same rate.
    """
    bedside, leads = bedside_rate(record, time_s), _beats_by_lead(record)
    if len(leads) < 2:
        return bedside.to_frame()
    alike = min(combinations(leads, 2), key=lambda pair: abs(len(pair[0]) - len(pair[1])))
    first, second = (mean_rates(beats_s, time_s) for beats_s in alike)
    beats = first[is_right(second, first).all(axis=1) & (time_s > SETTLING_S)].reindex(time_s.index)
    wrong = bedside.notna() & beats.notna().any(axis=1) & ~is_right_by_any(bedside, beats)
    return beats if wrong.sum() > MOST_WRONG * bedside.notna().sum() else bedside.to_frame()


@lru_cache(maxsize=1)
def _beats_by_lead(record: Path) -> list[np.ndarray]:
    return [_beats_s(lead) for lead in read_recording(record).of_kind(Kind.ECG)]


def _beats_s(lead: Signal) -> np.ndarray:
    times = ceil(XQRS_HZ / lead.fs)
    fine, fs = resample_poly(np.nan_to_num(lead.values[:]), times, 1), lead.fs * times
    return xqrs_detect(fine, fs, verbose=False) / fs
