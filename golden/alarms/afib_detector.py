"""Atrial fibrillation, from the intervals between normal beats."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..series import delayed
from ..spec import afib as spec
from ..spec.afib_weights import WEIGHTS
from ..spec.formats import Flags, Ints


def afib_detector(interval: Ints, normal: Flags, weights: Sequence[int] = WEIGHTS) -> Flags:
    """A row for each beat: the interval before it, whether it is normal, and the verdict."""
    scored, rows = features(interval, normal)
    evidence = np.full(len(interval), spec.SKIPPED)
    evidence[scored] = np.take(weights, rows).sum(axis=1)
    fibrillating, doubt, verdicts = False, 0, []
    for weight in evidence.tolist():
        doubt = max(doubt - weight if fibrillating else doubt + weight, 0)
        if doubt >= (spec.OFFSET if fibrillating else spec.ONSET):
            fibrillating, doubt = not fibrillating, 0
        verdicts.append(fibrillating)
    return np.array(verdicts, bool)


def features(interval: Ints, normal: Flags) -> tuple[Ints, Ints]:
    """The beats that are scored, and for each the row of the weights of each feature."""
    usable = np.flatnonzero(normal & delayed(normal, 1) & (interval < spec.LONGEST_INTERVAL))
    if len(usable) <= spec.HISTORY:
        return usable[:0], np.zeros((0, len(spec.FEATURES)), np.int64)
    window = sliding_window_view(interval[usable].astype(np.int64), spec.HISTORY + 1)
    newest, history = window[:, -1:], window[:, -2::-1]
    tight, near, loose = (
        np.abs(history - newest) <= newest >> shift
        for shift in (spec.TIGHT_SHIFT, spec.NEAR_SHIFT, spec.LOOSE_SHIFT)
    )
    size = 3 - tight[:, 0] - near[:, 0] - loose[:, 0]
    step = size + 4 * ((history[:, 0] > newest[:, 0]) & (size > 0))
    values = (
        8 * step + delayed(step, 1),
        np.minimum(newest[:, 0] >> spec.PACE_SHIFT, spec.FEATURES["pace"] - 1),
        tight.sum(axis=1),
        loose.sum(axis=1),
        np.r_[0, (near[1:] & near[:-1]).sum(axis=1)],
    )
    return usable[spec.HISTORY :], np.stack(values, axis=1) + spec.BASES
