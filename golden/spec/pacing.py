"""Constants that keep pacer pulses from being counted as beats.

Shapes are judged on the rise: the ECG's change over five frames, in µV. A pulse shows in it twice,
the second time five frames later and upside down, and a slow baseline hardly shows at all.
"""

from enum import IntFlag
from typing import NamedTuple

from .timing import frames

RISE_FRAMES = 5  # a null at 50 Hz
RISE_BITS = (RISE_FRAMES - 1).bit_length()  # more than a slope has
LEAST_PULSE_UV = 128  # a smaller one stays under the QRS floor
TALL_PULSE_UV = 384  # muscle noise has smaller spikes, which are blanked but are no sign of pacing


class Form(IntFlag):
    """What a pacer pulse may look like."""

    ABRUPT = 1  # from a flat line to its top in 8 ms, as through a front end's low-pass
    THIN = 2  # gone 8 ms either side of its top; it may ring, as after resampling


class Side(IntFlag):
    """Where a point of the rise lies, against a bound on either side of zero."""

    WITH = 1  # beyond it, the same way as the top
    AGAINST = 2  # beyond it, the other way
    WITHIN = 4


class Test(NamedTuple):
    frame: int  # counted from the top
    halvings: int  # the bound is the top's size, halved so often
    fails: Side
    forms: Form  # those that it rules out


_BOTH, _BEYOND = ~Form(0), ~Side.WITHIN
# In the order of their bounds, so that the hardware only ever halves.
TESTS = (
    Test(1, 0, Side.WITH, Form.ABRUPT),  # it is the top; a thin pulse may have two
    Test(7, 0, Side.AGAINST, _BOTH),  # it is no Q wave, with a taller R to come
    Test(10, 0, _BEYOND, _BOTH),
    Test(5, 1, Side.WITH | Side.WITHIN, _BOTH),  # it is half gone in 20 ms
    Test(8, 1, _BEYOND, Form.ABRUPT),  # no S wave follows
    Test(2, 2, Side.WITH, Form.THIN),
    Test(-6, 2, _BEYOND, _BOTH),  # it stands out from noise and mains
    Test(-2, 3, Side.WITH, Form.THIN),
    Test(-5, 4, Side.AGAINST, Form.THIN),  # a dip here is a Q wave, not ringing
    Test(-3, 4, _BEYOND, Form.ABRUPT),
    Test(-2, 4, Side.WITH, Form.ABRUPT),
)
LOOK_AHEAD = 11  # no test is later. The network's weights were fitted with this delay.
# The rise is blanked from 12 ms before a pulse's top until its second showing has passed.
BLANK_BEFORE, BLANK_FRAMES = 3, 15
RINGING_FRAMES = 31  # a filter rings this long after a pulse that clips
PACER_DELAY = LOOK_AHEAD + BLANK_BEFORE

# A count of tall pulses leaks one in two seconds. A patient is paced from full until empty.
PACED_PULSES = 6
PACED_LEAK_FRAMES = frames(2.048)
