"""Alarms and episodes as spans of time."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...golden.spec.formats import Flags, Floats

Span = tuple[float, float]

SLACK_S = 5  # an alarm that starts this soon after its cause, however short that was, is not false


def kept_spans(alarms: pd.DataFrame, *names: str) -> list[Span]:
    """Of the kept alarms with these names, or with none given, of all those of high priority."""
    chosen = alarms.alarm.isin(names) if names else alarms.priority == "high"
    return spans_of(alarms[chosen & (alarms.verdict == "kept")])


def spans_of(alarms: pd.DataFrame) -> list[Span]:
    return joined(zip(alarms.start_s, alarms.end_s, strict=True))


def spans_where(flags: Flags, time_s: Floats) -> list[Span]:
    """Each flag holds from its time to the next. The last span ends at the last time."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return [(start, end) for start, end in time_s[np.minimum(edges, len(flags) - 1)].tolist()]


def during(spans: Iterable[Span], time_s: Floats) -> Flags:
    """Which of some rising times lie in a span."""
    flags = np.zeros(len(time_s), bool)
    for span in spans:
        flags[slice(*np.searchsorted(time_s, span))] = True
    return flags


def joined(spans: Iterable[Span]) -> list[Span]:
    """Those that touch or overlap become one."""
    whole: list[Span] = []
    for start, end in sorted(spans):
        if whole and start <= whole[-1][1]:
            whole[-1] = (whole[-1][0], max(whole[-1][1], end))
        else:
            whole.append((start, end))
    return whole


def delay(alarms: Sequence[Span], start: float, end: float) -> float:
    """Until the first alarm that is on between two times: 0 if it already is, NaN if none is."""
    delays = (max(on - start, 0) for on, off in alarms if off > start and on <= end)
    return min(delays, default=float("nan"))


def covered(alarms: Sequence[Span], start: float, end: float) -> float:
    """The seconds between two times in which one of these joined spans is on."""
    return sum(max(min(off, end) - max(on, start), 0) for on, off in alarms)


def unfounded(alarms: Sequence[Span], causes: Sequence[Span]) -> list[Span]:
    return [
        (on, off)
        for on, off in alarms
        if not any(start < off and on <= end + SLACK_S for start, end in causes)
    ]
