"""What the core checks in itself. docs/safety.md gives each measure's hazard and its test."""

from enum import IntFlag
from functools import cache


class Cause(IntFlag):
    """Why the core has failed safe."""

    VOTER = 1  # the two copies of the decision differ
    ANNUNCIATOR = 2  # those of the panel do
    JUDGE = 4  # those of the alarms that stand do
    FRAME_COUNT = 8  # a tick came on the wrong frame
    WATCHDOG = 16  # a frame took too long, or ended without having begun
    MEMORY = 32  # a long-lived word has the wrong parity
    STALE = 64  # a rate has outlived its beats
    FRAME_RATE = 128  # by the clock, frames do not come at 250 Hz


CAUSE_BITS = 8
WATCHDOG_CYCLES = 24_000  # a frame's time at 6 MHz
STALE_TICKS = 10  # a sound channel has dropped its rate by the ninth

SLOWEST_HZ = 6_000_000  # at which the longest frame fits in 4 ms, with a multiplier for each lead
# The same with the widest network. A chip's answer must also get through its synchroniser.
SLOWEST_SIMULATED_HZ = {"core": 500_000, "monitor": 1_000_000}
FASTEST_HZ = 500_000_000  # at which the time-out on frames still fits its register
# Frames are counted in each half second of the clock. They may run ahead of it, or behind it, by
# half a second in all, as when they come in bursts. Each count forgives 3% of a half second, which
# leaves a heart rate well within its tolerance.
MOST_DRIFT_FRAMES, FORGIVEN_FRAMES = 125, 4


@cache
def cause_names(mask: int) -> str:
    return " ".join(str(cause.name).lower() for cause in Cause if mask & cause)
