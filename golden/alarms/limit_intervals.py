"""The limits of the arrhythmia alarms, as intervals."""

from typing import NamedTuple

from ..spec.alarms import interval_at, pause_frames


class Intervals(NamedTuple):
    """In frames."""

    brady: int
    tachy: int
    vtach: int
    pause: int


def limit_intervals(brady_bpm: int, tachy_bpm: int, vtach_bpm: int, asystole_s: int) -> Intervals:
    brady, tachy, vtach = map(interval_at, (brady_bpm, tachy_bpm, vtach_bpm))
    return Intervals(brady, tachy, vtach, pause_frames(asystole_s))
