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


CAUSE_BITS = 8
WATCHDOG_CYCLES = 4000  # a frame's time at 1 MHz
STALE_TICKS = 10  # a sound channel has dropped its rate by the ninth


@cache
def cause_names(mask: int) -> str:
    return " ".join(str(cause.name).lower() for cause in Cause if mask & cause)
