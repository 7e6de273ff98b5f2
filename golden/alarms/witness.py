"""What one source, an ECG lead or a pulse, can say of the heart's beat in each tick."""

from typing import NamedTuple

import numpy as np

from ..beats.beat_timer import intervals
from ..series import at_ticks, delayed, each_tick, held, run_lengths
from ..spec import alarms as spec
from ..spec.formats import Flags, Ints
from .limit_intervals import Intervals


class BeatHistory(NamedTuple):
    present: bool = False  # the sensor is not out
    beats: int = 0
    unfit: int = 0  # of those beats: of unfamiliar shape
    off_time: int = 0
    jumps: int = 0  # the interval changed by more than 80 ms
    abnormal: bool = False  # a large change in an interval, or in its rising part
    lapsed: bool = True  # the sensor is out, or a beat is overdue
    steady: bool = False  # every beat has lately been sound and on time
    credible: bool = False  # there was a credible beat,
    above_brady: bool = False  # too soon for bradycardia, as was the one before,
    below_tachy: bool = False  # too late for tachycardia
    slow: bool = False  # a beat of familiar shape was in bradycardia, as was the one before
    interval: int = 0  # the latest


def witness(
    found: Flags, late: Ints, fit: Flags, rising: Flags, dead: Flags, limits: Intervals
) -> list[BeatHistory]:
    """`fit`: a beat has a familiar shape. `rising`: the wave is going up."""
    length, at = len(found), np.flatnonzero(found)
    interval, familiar = intervals(found, late, spec.LONGEST), fit[at] != 0
    sound = familiar & (interval >= spec.SOUND_SHORTEST) & (interval <= spec.SOUND_LONGEST)
    credible = sound & (sum(delayed(1 * sound, back) for back in (1, 2, 3)) >= 2)
    measured = credible & delayed(sound, 1)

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
    steady = run_lengths(~disturbed) >= spec.STEADY_TICKS

    slowest = limits.brady - (limits.brady >> spec.MARGIN_SHIFT)
    fastest = limits.tachy + (limits.tachy >> spec.MARGIN_SHIFT)
    counts = (np.ones(len(at)), ~familiar, off_time, change > spec.JUMP_FRAMES)
    seen = (
        credible,
        measured & (np.maximum(interval, delayed(interval, 1)) < slowest),
        measured & (interval > fastest),
        familiar & (np.minimum(interval, delayed(interval, 1)) > limits.brady),
    )
    columns = (
        ~at_ticks(dead),
        *(np.minimum(each_tick(at, marked, length), 3) for marked in counts),
        each_tick(at, abnormal, length) > 0,
        lapsed,
        steady,
        *(each_tick(at, marked, length) > 0 for marked in seen),
        at_ticks(held(at, interval, length)),
    )
    return list(map(BeatHistory, *(column.tolist() for column in columns)))
