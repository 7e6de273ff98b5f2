"""Intervals between beats: which of them count, and how plausible they are."""

from typing import NamedTuple

import numpy as np

from ..spec import beats as spec
from ..spec.formats import Flags, Ints
from .beat_picker import Beats
from .intake import Health


class Rhythm(NamedTuple):
    closed: Flags  # a beat has just ended an interval
    interval: Ints  # that interval where closed; the open one where overdue
    overdue: Flags  # the open interval is already a long one
    depth: Ints  # how many of the latest intervals count
    steady: Flags  # neither the last interval nor the open one is odd
    erratic: Flags
    noisy: Flags


def rhythm(beats: Beats, health: Health) -> Rhythm:
    gap = health.missing | health.railed
    tracker = _Tracker(gap, health.flat)
    reports = np.flatnonzero(beats.found & ~gap).tolist()
    for report, following in zip(reports, [*reports[1:], len(gap)], strict=False):
        tracker.beat(report, int(beats.late[report]), bool(beats.faint[report]))
        tracker.wait(report, following)
    return tracker.out


def _long(median: int) -> int:
    return median + (median >> spec.LONG_SHIFT)


def _short(median: int) -> int:
    return median - (median >> spec.SHORT_SHIFT)


def _doubt(count: int, raised: bool, weight: int) -> int:
    return min(count + weight, spec.DOUBT_MOST) if raised else max(count - 1, 0)


class _Tracker:
    def __init__(self, gap: Flags, flat: Flags) -> None:
        self.gap, self.flat = gap, flat
        kinds = (bool, np.int64, bool, np.int64, bool, bool, bool)
        self.out = Rhythm(*(np.zeros(len(gap), kind) for kind in kinds))
        self.out.erratic[:] = True
        self.median = self.run_start = self.side = 0
        self.restart()

    def restart(self) -> None:
        self.last_beat: int | None = None
        self.depth = self.run = self.faints = 0
        self.breaks = spec.DOUBT_MOST  # a rhythm is erratic until it has shown otherwise
        self.relearn = True

    def beat(self, report: int, late: int, faint: bool) -> None:
        previous, self.last_beat = self.last_beat, report - late
        if previous is None:
            return
        interval = max(self.last_beat - previous, spec.SHORTEST_INTERVAL)
        self.out.closed[report], self.out.interval[report] = True, interval
        self.depth = min(self.depth + 1, spec.MOST_INTERVALS)

        side = 0  # +1 for an oddly long interval, -1 for an oddly short one
        if self.relearn:
            self.median, self.relearn = interval, False
        else:
            above = 1 if interval > self.median else -1
            side = (interval > _long(self.median)) - (interval < _short(self.median))
            self.median += above * spec.MEDIAN_STEP
        self.breaks = _doubt(self.breaks, side not in (0, self.side), spec.BREAK_WEIGHT)
        self.faints = _doubt(self.faints, faint, spec.FAINT_WEIGHT)
        if side and side != -self.side:
            self.run = min(self.run + 1, spec.MOST_INTERVALS)
        else:
            self.run, self.run_start = 0, report
        self.side = side

    def wait(self, report: int, following: int) -> None:
        """Fill in the frames from one beat's report to the next."""
        assert self.last_beat is not None
        overdue = following
        if self.depth:
            overdue = max(self.last_beat + _long(self.median), report) + 1
        dead = self.gap[report:following].copy()
        dead[overdue - report :] |= self.flat[overdue:following]
        dead[max(self.last_beat + spec.TIMEOUT_FRAMES - report, 0) + 1 :] = True
        end = report + int(dead.argmax()) if dead.any() else following

        out = self.out
        out.depth[report:end] = self.depth
        out.steady[report : min(overdue, end)] = self.depth > 0 and self.side == 0
        out.erratic[report:end] = self.breaks >= spec.DOUBT_LIMIT
        out.noisy[report:end] = self.faints >= spec.DOUBT_LIMIT
        out.overdue[overdue:end] = True
        out.interval[overdue:end] = np.arange(overdue, end) - self.last_beat

        # A change of rate takes two odd intervals; the second may be the open one.
        if self.run >= 2 or (self.run == 1 and self.side > 0):
            step = max(self.run_start + spec.STEP_FRAMES, report + 1 if self.run >= 2 else overdue)
            if step < end:
                out.depth[step:end] = self.depth = self.run
                self.run, self.relearn = 0, True
        if end < following:
            self.restart()
