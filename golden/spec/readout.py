"""Formats and constants of the k-sensor readout (Zilic and Radecka 2011)."""

from .formats import Q
from .timing import ticks

FEWEST_SENSORS, SENSORS = 3, 8
GLUCOSE = Q(False, 6, 8)  # mmol/L
GAIN = Q(False, 1, 12)
MG_DL_PER_MMOL_L = 18.016
OVERDUE_TICKS = ticks(20 * 60)  # since the last round; the slowest sensors report every 15 minutes

# A reading is far from others when it is off by this and by an eighth. It is half as much again as
# ISO 15197 allows, because the others err too: at 0.83, one sound reading in ten would be far.
FAR_MMOL_L = 1.25
FAR_SHIFT = 3

EPOCH = 32  # rounds over which a sensor is judged: under three hours, at one every five minutes
# It is rescaled if its mean error is over both of these, and half as much again as any other's.
# The first is four and a half times what the noise of three sensors within ISO 15197 leaves.
BIAS_MMOL_L, BIAS_SHIFT = 13 / 32, 4
# It is inconsistent if it was far this often in all, and this often on each side.
FAR_ROUNDS, FAR_EACH_WAY = 14, 4
MOST_WEAR = 5  # a rescaling counts one, or two if it goes against the last
LOWEST_GAIN = 0.5
