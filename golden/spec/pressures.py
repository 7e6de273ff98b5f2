"""What an arterial line's level and a cuff's pressure say of the circulation."""

from .timing import ticks

# The least systolic pressure that is a circulation: five eighths of the low limit, within these.
LIFE_EIGHTHS, LIFE_MMHG = 5, (25, 50)
LIFELESS_TICKS, COLLAPSE_TICKS = ticks(1), ticks(2)
OPEN_MMHG = 5  # under this a line is open to the air; the blood of a stopped heart presses more
FLUSH_MMHG, FLUSH_TICKS = 250, ticks(8)

# A cuff is inflated from this pressure. One cycle takes under a minute, so a longer one is a fault.
CUFF_MMHG, CUFF_TICKS = 30, ticks(60)
REFILL_TICKS = ticks(3)  # from when it is down until the finger's pulse is due
