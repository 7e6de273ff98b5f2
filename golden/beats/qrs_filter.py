"""The QRS band-pass and its envelope."""

import numpy as np

from ..arith.comb import comb
from ..arith.moving_sum import moving_sum
from ..series import delayed
from ..spec import beats as spec
from ..spec.formats import Floats


def qrs_filter(slope: Floats) -> tuple[Floats, Floats, Floats]:
    """The band-passed ECG, its envelope, and the smoothed slope."""
    return qrs_band(moving_sum(slope, spec.QRS_SUMS[0]))


def qrs_band(rise: Floats) -> tuple[Floats, Floats, Floats]:
    """The same, from the first moving sum on."""
    smooth = moving_sum(rise, spec.QRS_SUMS[1])
    band = comb(smooth, spec.QRS_COMB) / 2**spec.FILTER_SHIFT
    middle = (smooth + delayed(smooth, spec.QRS_COMB)) / 2  # as late as the band is
    magnitude = np.abs(band) + np.abs(middle) / 2**spec.QRS_SLOPE_SHIFT
    return band, moving_sum(magnitude, spec.QRS_WINDOW), smooth / 2**spec.QRS_WAVE_SHIFT
