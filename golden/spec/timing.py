"""Time, which the hardware counts in frames."""

FRAME_HZ = 250
FRAMES_PER_MINUTE = 60 * FRAME_HZ

# Rates are measured and voted once a tick, on the last frame of each half second.
TICK_HZ = 2
TICK_FRAMES = FRAME_HZ // TICK_HZ


def frames(seconds: float) -> int:
    return round(seconds * FRAME_HZ)


def ticks(seconds: float) -> int:
    return round(seconds * TICK_HZ)
