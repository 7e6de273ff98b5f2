"""Measures of one lead's last five beats, which is the shortest run of ventricular tachycardia."""

from itertools import accumulate

import numpy as np

from ..arith.logarithm import rough_log
from ..beats.beat_timer import intervals
from ..beats.lead_matcher import Complexes
from ..beats.traits import QrsTraits
from ..series import at_ticks, delayed, each_tick, held, run_lengths
from ..spec import vtach_table as spec
from ..spec.alarms import LONGEST
from ..spec.codes import BeatKind, Shape
from ..spec.formats import OCTAVE, Flags, Ints
from ..spec.vtach_table import Run


def run_meter(qrs: Complexes, shape: Ints, traits: QrsTraits, limit: int) -> Run:
    """A row a tick. `limit` is the interval of ventricular tachycardia."""
    length, at = len(shape), np.flatnonzero(qrs.found)
    beat = QrsTraits._make(column[at].astype(np.int64) for column in traits)
    interval = np.minimum(intervals(qrs.found, qrs.late, LONGEST), spec.LONGEST_INTERVAL)
    same, kind = shape[at] == Shape.SAME, qrs.kind[at]
    quick = interval < limit + (limit >> spec.QUICK_SHIFT)
    unlikeness, width = _oddness(beat.unlikeness), np.clip(beat.width, 0, spec.MOST_WIDTH)

    shapes = (
        unlikeness,
        _oddness(beat.novelty),
        _shifted(beat.growth, spec.MOST_GROWTH + 1) >> 2,
        np.minimum(np.abs(beat.growth), spec.MOST_GROWTH) >> 2,
        _shifted(beat.widening, OCTAVE) >> 1,
        width >> 1,
        same,
        shape[at] == Shape.REPEATED,
        kind == BeatKind.VENTRICULAR,
    )
    timings = (
        _shifted(beat.timing, OCTAVE),
        _steps(beat.size, spec.MOST_SIZE_STEP),
        _steps(width, OCTAVE),
        _steps(rough_log(interval), OCTAVE),
    )
    span = _sum(interval, spec.TIMING_BEATS)
    pace = _shifted(rough_log(spec.TIMING_BEATS * limit) - rough_log(span), 2 * OCTAVE)
    custom = _median(unlikeness, np.ones(len(at), bool), spec.FIRST_CUSTOM, spec.CUSTOM_FRAC)
    well_over = span < spec.TIMING_BEATS * (limit - (limit >> spec.QUICK_SHIFT))
    resting = _median(width, ~well_over | (width < spec.WIDE), spec.FIRST_WIDTH, 0)
    per_beat = (
        *(_sum(x, spec.SHAPE_BEATS) for x in shapes),
        *(_sum(x, spec.TIMING_BEATS) for x in timings),
        pace,
        custom,
        _run(~same, quick),
        np.minimum(run_lengths(quick), spec.MOST_RUN),
        _pattern(~same, beat.size, width, rough_log(interval)),
    )
    marks = (same, kind == BeatKind.NORMAL, np.ones(len(at)))
    seen = [each_tick(at, marked, length) > 0 for marked in marks]
    flags = (span < spec.TIMING_BEATS * limit, well_over & (width >= resting + spec.WIDER))
    return Run(
        *(at_ticks(held(at, column, length)) for column in per_beat),
        *(np.minimum(run_lengths(~ticks), spec.OLDEST_TICKS) for ticks in seen),
        *(at_ticks(held(at, column, length)) for column in flags),
    )


def _oddness(unlikeness: Ints) -> Ints:
    least, most = spec.UNLIKENESS_RANGE
    return rough_log(np.clip(unlikeness, least, most)) - rough_log(least) >> 2


def _shifted(x: Ints, reach: int) -> Ints:
    """From −reach to just under +reach, as a number from zero."""
    return np.clip(x + reach, 0, 2 * reach - 1)


def _steps(x: Ints, most: int) -> Ints:
    return np.minimum(np.abs(x - delayed(x, 1)), most)


def _sum(x: Ints, beats: int) -> Ints:
    total = np.cumsum(x)
    return total - delayed(total, beats)


def _run(odd: Flags, quick: Flags) -> Ints:
    """A run's first beat need not be quick."""
    return np.minimum(odd * (run_lengths(odd & quick & delayed(odd, 1)) + 1), spec.MOST_RUN)


def _pattern(odd: Flags, size: Ints, width: Ints, interval: Ints) -> Ints:
    keeps = odd & (np.abs(size - delayed(size, 2)) <= spec.PATTERN_SIZE)
    keeps &= np.abs(width - delayed(width, 2)) <= spec.PATTERN_WIDTH
    keeps &= np.abs(interval - delayed(interval, 2)) <= spec.PATTERN_INTERVAL
    counts = accumulate(
        keeps.tolist(),
        lambda n, kept: min(n + 1, spec.MOST_RUN) if kept else max(n - 2, 0),
        initial=0,
    )
    return np.array(list(counts)[1:], np.int64)


def _median(values: Ints, counts: Ints, first: int, frac: int) -> Ints:
    """It moves by its last bit towards each value that counts."""
    medians, median = [], first << frac
    for value, counted in zip(values.tolist(), counts.tolist(), strict=True):
        median += counted * ((value > median >> frac) - (value < median >> frac))
        medians.append(median >> frac)
    return np.array(medians, np.int64)
