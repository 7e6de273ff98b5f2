"""What one source's beats, a lead's or a pulse's, were like in each tick."""

from typing import NamedTuple

import numpy as np

from ..series import at_ticks, delayed, each_tick, held, run_lengths
from ..spec import alarms as spec
from ..spec.formats import Flags, Ints
from ..spec.sources import SOUND_LONGEST, SOUND_SHORTEST
from .beat_timer import intervals


class Tally(NamedTuple):
    present: bool = False  # the sensor is not out
    beats: int = 0
    unfit: int = 0  # of those beats: of unfamiliar shape
    off_time: int = 0
    jumps: int = 0  # the interval changed by more than 80 ms
    abnormal: bool = False  # a large change in an interval, or in its rising part
    lapsed: bool = True  # the sensor is out, or a beat is overdue
    regular: bool = False  # every beat has lately been sound and on time
    slow: bool = False  # the mean of the last two intervals is near bradycardia's, or past it
    fast: bool = False  # the last was so for tachycardia
    interval: int = 0  # the last


def beat_tally(
    found: Flags, late: Ints, fit: Flags, rising: Flags, dead: Flags, brady: int, tachy: int
) -> list[Tally]:
    """`fit`: a beat has a familiar shape. `rising`: the wave is going up. Limits are in frames."""
    length, at = len(found), np.flatnonzero(found)
    interval, familiar = intervals(found, late, spec.LONGEST), fit[at] != 0
    sound = familiar & (interval >= SOUND_SHORTEST) & (interval <= SOUND_LONGEST)

    usual = held(np.flatnonzero(sound), interval[sound], len(at))
    before = delayed(usual, 1)
    off_time = np.abs(interval - before) > before >> spec.TIMELY_SHIFT
    change = np.abs(interval - delayed(interval, 1))
    rise = np.minimum(np.diff(np.cumsum(rising)[at], prepend=0), spec.LONGEST)
    abnormal = np.maximum(change, np.abs(rise - delayed(rise, 1))) > interval >> spec.ABNORMAL_SHIFT

    since = at_ticks(np.arange(length) - held(at, at - late[at], length))
    expected = at_ticks(held(at, usual, length))
    lapsed = at_ticks(dead) | (since > expected + expected // 2)
    disturbed = lapsed | (each_tick(at, off_time | ~sound, length) > 0)

    slow = interval + delayed(interval, 1) >> 1 >= brady - (brady >> spec.MARGIN_SHIFT)
    fast = interval <= tachy + (tachy >> spec.MARGIN_SHIFT)
    counts = (np.ones(len(at)), ~familiar, off_time, change > spec.JUMP_FRAMES)
    columns = (
        ~at_ticks(dead),
        *(np.minimum(each_tick(at, marked, length), 3) for marked in counts),
        each_tick(at, abnormal, length) > 0,
        lapsed,
        run_lengths(~disturbed) >= spec.REGULAR_TICKS,
        *(at_ticks(held(at, latest, length)) for latest in (slow, fast, interval)),
    )
    return list(map(Tally, *(column.tolist() for column in columns)))
