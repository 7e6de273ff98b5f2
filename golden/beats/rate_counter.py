"""Heart rate from the spacing of beats, with what the channel knows against itself."""

from typing import NamedTuple

import numpy as np

from ..spec import beats as spec
from ..spec.codes import Evidence
from ..spec.formats import Flags
from ..spec.timing import FRAMES_PER_MINUTE
from .beat_picker import Beats
from .intake import Health
from .rhythm import rhythm


class Reading(NamedTuple):
    bpm: float  # zero unless valid
    valid: bool
    steady: bool
    erratic: bool
    faults: int  # a mask of Evidence


def rate_counter(
    beats: Beats,
    health: Health,
    tick: Flags,
    counted: Health | None = None,
    poor: Flags | None = None,
) -> list[Reading]:
    """One reading for each tick. `counted` stands for `health` in clearing the intervals.

    A signal that is `poor` is evidence against a channel that has a rate.
    """
    state = rhythm(beats, counted or health)
    intervals = state.interval[state.closed].tolist()
    closed = np.cumsum(state.closed)
    readings = []
    for frame in np.flatnonzero(tick).tolist():
        newest_first = intervals[closed[frame] - state.depth[frame] : closed[frame]][::-1]
        if state.overdue[frame]:
            newest_first.insert(0, int(state.interval[frame]))
        valid = len(newest_first) >= 2
        found = {
            Evidence.MISSING: health.missing[frame],
            Evidence.RAILED: health.railed[frame],
            Evidence.FLAT: health.flat[frame]
            and not (valid or health.missing[frame] or health.railed[frame]),
            Evidence.NO_RATE: not valid,
            Evidence.NOISY: state.noisy[frame] or (valid and poor is not None and poor[frame]),
        }
        readings.append(
            Reading(
                bpm=mean_rate(newest_first) if valid else 0.0,
                valid=valid,
                steady=bool(state.steady[frame]),
                erratic=bool(state.erratic[frame]),
                faults=sum(kind for kind, present in found.items() if present),
            )
        )
    return readings


def mean_rate(newest_first: list[int]) -> float:
    count = span = 0
    for interval in newest_first[: spec.MOST_INTERVALS]:
        count, span = count + 1, span + interval
        if span >= spec.WINDOW_FRAMES:
            break
    return FRAMES_PER_MINUTE * count / span
