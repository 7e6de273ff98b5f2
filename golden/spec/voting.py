"""Constants of the voter."""

from .timing import ticks

WINDOW = ticks(16)  # pairs of rates in the correlator

# One missed or ectopic beat moves a rate by up to 8 bpm for ten seconds, in one channel only. So r
# says something only when both rates have a standard deviation above this.
VARIATION_BPM = 5

TOLERANCE_SHIFT = 3  # two rates may also differ by an eighth of the lower one
GRACE_TICKS = ticks(3)  # how long channels that agreed may differ while a change reaches both

SETTLE_TICKS = ticks(2)  # a channel is good for this long before it serves alone
RECOVER_TICKS = ticks(5)  # all is well for this long before each step back up
START_TICKS = ticks(8)  # after reset, the lack of a rate is no alarm for this long
