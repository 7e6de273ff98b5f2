"""The rhythms that one lead's beats show in each tick."""

from typing import NamedTuple

import numpy as np

from ..arith.moving_sum import moving_sum
from ..beats.beat_timer import intervals
from ..beats.lead_matcher import Complexes
from ..series import at_ticks, delayed, each_tick, held, run_lengths, since_last
from ..spec import alarms as spec
from ..spec.codes import BeatKind, Shape
from ..spec.formats import Flags, Ints
from .limit_intervals import Intervals


class Rhythms(NamedTuple):
    pvcs: int = 0
    settled: bool = False  # a beat was the same as the normal template, and not in tachycardia
    brady: bool = False
    tachy: bool = False
    vtach: bool = False
    missed: bool = False
    irregular: bool = False
    still: bool = False  # for as long as asystole
    pause: bool = False  # for three quarters of that
    unhurried: bool = False  # the latest few beats were all too slow for VT
    run: bool = False
    couplet: bool = False
    bigeminy: bool = False


def arrhythmia(
    qrs: Complexes, shape: Ints, connected: Flags, readable: Flags, limits: Intervals
) -> list[Rhythms]:
    """A rhythm is reported in the tick of each beat that shows it.

    A flat line is `connected`, for it may be a heart that has stopped. A pause grows only while
    the lead is `readable`.
    """
    length, at = len(connected), np.flatnonzero(qrs.found)
    interval, kind, shape = intervals(qrs.found, qrs.late, spec.LONGEST), qrs.kind[at], shape[at]
    # An interval means nothing if it is the first, or the sensor was out in it.
    whole = np.diff(np.cumsum(~connected)[at], prepend=-1) == 0
    pvc, normal = kind == BeatKind.VENTRICULAR, kind == BeatKind.NORMAL
    same = shape == Shape.SAME
    tachy, vtach = _runs(kind, whole & (interval < limits.tachy), whole & (interval < limits.vtach))

    sinus = whole & normal & delayed(normal, 1)
    before = delayed(interval, 1)
    change = np.abs(interval - before)
    paired = sinus & delayed(sinus, 1)
    even = paired & (change <= before >> spec.TIMELY_SHIFT)
    jumped = paired & ~even & (change > spec.JUMP_FRAMES)
    regular = delayed(run_lengths(even), 1) >= spec.REGULAR_CHANGES
    seen = (
        same & (interval >= limits.tachy),
        run_lengths(whole & (interval > limits.brady)) >= spec.BRADY_INTERVALS,
        tachy,
        vtach,
        sinus & regular & (interval > 2 * before - (before >> 2)),
        moving_sum(1.0 * jumped, spec.IRREGULAR_OF) >= spec.IRREGULAR_CHANGES,
    )
    heard = np.cumsum(readable)
    silence = heard - since_last(qrs.found | ~connected, heard)
    pauses = limits.pause, limits.pause - (limits.pause >> 2)
    columns = (
        np.minimum(each_tick(at, pvc, length), 3),
        *(each_tick(at, marked, length) > 0 for marked in seen),
        *(each_tick(np.arange(length), silence >= least, length) > 0 for least in pauses),
        at_ticks(
            held(at, run_lengths(interval >= limits.vtach) >= spec.UNHURRIED_INTERVALS, length)
        ),
        *_ectopy(qrs),
    )
    return list(map(Rhythms, *(column.tolist() for column in columns)))


def _ectopy(qrs: Complexes) -> list[Flags]:
    """Unknown beats do not end a run."""
    length, at = len(qrs.found), np.flatnonzero(qrs.found)
    pvc, normal = qrs.kind[at] == BeatKind.VENTRICULAR, qrs.kind[at] == BeatKind.NORMAL
    in_a_row = run_lengths(pvc)
    alternating = run_lengths(np.where(pvc, delayed(normal, 1), normal & delayed(pvc, 1)))
    begun = in_a_row >= spec.RUN_BEATS
    running = since_last(begun | normal, begun) != 0
    seen = (
        running,
        normal & (delayed(in_a_row, 1) == 2) & ~delayed(running, 1),
        pvc & (alternating >= spec.BIGEMINY_BEATS - 1),
    )
    return [each_tick(at, marked, length) > 0 for marked in seen]


def _runs(kinds: Ints, over_tachy: Flags, over_vtach: Flags) -> tuple[Flags, Flags]:
    """Beats in tachycardia, and in ventricular tachycardia, which unknown beats leave be."""
    fast = ventricular = 0
    tachy, vtach = np.zeros((2, len(kinds)), dtype=bool)
    for beat, kind in enumerate(kinds.tolist()):
        fast = min(fast + 1, spec.TACHY_MOST) if over_tachy[beat] else max(fast - 2, 0)
        if kind == BeatKind.NORMAL or not over_vtach[beat]:
            ventricular = 0
        ventricular += kind == BeatKind.VENTRICULAR
        tachy[beat] = fast >= spec.TACHY_INTERVALS
        vtach[beat] = kind == BeatKind.VENTRICULAR and ventricular >= spec.VTACH_BEATS
    return tachy, vtach
