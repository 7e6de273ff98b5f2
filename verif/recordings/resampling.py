"""To the frame rate. A slice of the result is, to the bit, that slice of the whole."""

from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ
from . import series
from .series import Series

REACH = 10  # of the filter, to each side, in samples at the slower rate


def resample(values: Series, fs: float) -> Series:
    """A frame is missing if the sample nearest to it is."""
    ratio = (FRAME_HZ / Fraction(fs)).limit_denominator(50_000)
    up, down = ratio.numerator, ratio.denominator
    if up == down:
        return values

    taps = _polyphase(up, down)
    reach, step = taps.shape[1] // 2, max(series.BLOCK // taps.shape[1], 1)

    def piece(first: int, end: int) -> Floats:
        before, phase = np.divmod(np.arange(first, end) * down, up)
        start, stop = before[0] - reach + 1, before[-1] + reach + 1
        low = max(start, 0)
        given = values[low:stop]
        nearest = np.minimum(before + (2 * phase >= up), len(values) - 1)
        present = np.isfinite(given)[nearest - low]
        if not present.any():
            return np.full(end - first, np.nan)
        padded = np.pad(
            _bridged(given, low, values), (low - start, stop - low - len(given)), "edge"
        )
        windows = sliding_window_view(padded, 2 * reach)[before - before[0]]
        return np.where(present, np.einsum("ij,ij->i", windows, taps[phase]), np.nan)

    def read(first: int, end: int) -> Floats:
        return np.concatenate([piece(at, min(at + step, end)) for at in range(first, end, step)])

    return series.series(-(-len(values) * up // down), read)


def _polyphase(up: int, down: int) -> Floats:
    """A Kaiser-windowed sinc, in a row for each phase. `scipy.signal` takes a second to import."""
    slower = max(up, down)
    half, reach = REACH * slower, REACH * slower // up + 1
    offsets = np.arange(1 - reach, reach + 1) * up - np.arange(up)[:, None]
    window = np.pad(np.kaiser(2 * half + 1, 5.0), up)
    taps = np.sinc(offsets / slower) * window[offsets + half + up]
    # Each phase is given exactly the same gain, or a constant would come out with a ripple.
    return np.asarray(taps / taps.sum(axis=1, keepdims=True))


def _bridged(given: Floats, low: int, values: Series) -> Floats:
    """A straight line across each gap, to the next sample however far outside `given` it is."""
    present, index = np.isfinite(given), low + np.arange(len(given))
    if present.all():
        return given
    before = (
        []
        if present[0]
        else _nearest(values, range(low - series.BLOCK, -series.BLOCK, -series.BLOCK), -1)
    )
    after = [] if present[-1] else _nearest(values, range(index[-1], len(values), series.BLOCK), 0)
    at = np.r_[[at for at, _ in before], index[present], [at for at, _ in after]]
    return np.interp(
        index, at, np.r_[[v for _, v in before], given[present], [v for _, v in after]]
    )


def _nearest(values: Series, starts: range, which: int) -> list[tuple[int, float]]:
    """The place and value of one sample, from the first of these blocks that has any."""
    for start in starts:
        block = values[max(start, 0) : start + series.BLOCK]
        if len(found := np.flatnonzero(np.isfinite(block))):
            return [(max(start, 0) + found[which], block[found[which]])]
    return []
