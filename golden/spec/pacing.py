"""Constants that keep pacer pulses and P waves from being counted as beats.

Shapes are judged on the rise: the ECG's change over five frames, in µV. A pulse shows in it twice,
the second time five frames later and upside down, and a slow baseline hardly shows at all.
"""

from dataclasses import dataclass
from enum import IntFlag
from typing import NamedTuple

from .timing import frames

RISE_FRAMES = 5  # a null at 50 Hz
RISE_BITS = (RISE_FRAMES - 1).bit_length()  # more than a slope has
LEAST_PULSE_UV = 128  # a smaller one stays under the QRS floor
LEAST_STEEP_UV = 96  # a QRS of 0.15 mV rises this much in 20 ms
TALL_PULSE_UV = 384  # muscle noise has smaller spikes, which are blanked but are no sign of pacing


class Form(IntFlag):
    """What a wave may be. The first two are pacer pulses; the third may be a narrow QRS."""

    ABRUPT = 1  # from a flat line to its top in 8 ms, as through a front end's low-pass
    THIN = 2  # gone 8 ms either side of its top; it may ring, as after resampling
    NARROW = 4  # about 30 ms at its base, as through a tape recorder or a steep filter
    STEEP = 8  # it turns within 20 ms, as a QRS does and a P wave does not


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


_ALL, _PULSES, _BEYOND = ~Form(0), ~Form.STEEP, ~Side.WITHIN
# In the order of their bounds, so that the hardware only ever halves.
TESTS = (
    Test(1, 0, Side.WITH, ~Form.THIN),  # it is the top; a thin pulse may have two
    Test(-1, 0, Side.WITH, Form.STEEP),
    Test(-3, 0, Side.WITH, Form.STEEP),
    Test(-4, 0, Side.WITH, Form.STEEP),  # and no ripple on a slower wave
    Test(7, 0, Side.AGAINST, _PULSES),  # it is no Q wave, with a taller R to come
    Test(10, 0, _BEYOND, _PULSES),
    Test(5, 1, Side.WITH | Side.WITHIN, _ALL),  # it is half gone in 20 ms
    Test(6, 1, Side.WITH | Side.WITHIN, Form.STEEP),
    Test(-8, 1, _BEYOND, Form.STEEP),
    Test(8, 1, _BEYOND, Form.ABRUPT),  # no S wave follows
    Test(2, 2, Side.WITH, Form.THIN),
    Test(-6, 2, _BEYOND, _PULSES),  # it stands out from noise and mains
    Test(-3, 2, _BEYOND, Form.NARROW),
    Test(11, 2, _BEYOND, Form.NARROW),
    Test(-2, 3, Side.WITH, Form.THIN),
    Test(-5, 3, _BEYOND, Form.NARROW),
    Test(-5, 4, Side.AGAINST, Form.THIN),  # a dip here is a Q wave, not ringing
    Test(-3, 4, _BEYOND, Form.ABRUPT),
    Test(-2, 4, Side.WITH, Form.ABRUPT),
)
LOOK_AHEAD = max(test.frame for test in TESTS)
# The rise is blanked from 12 ms before a pulse's top until its second showing has passed.
BLANK_BEFORE, BLANK_FRAMES = 3, 15
RINGING_FRAMES = 31  # a filter rings this long after a pulse that clips, or after a narrow wave
PACER_DELAY = LOOK_AHEAD + BLANK_BEFORE

# A count of tall pulses leaks one in two seconds. A patient is paced from full until empty.
PACED_PULSES = 6
PACED_LEAK_FRAMES = frames(2.048)

# A QRS has a T wave after it, and VT and VF never rest, but a P wave alone leaves a flat line. A
# count goes up in each frame in which the smoothed slope is about 1 mV/s or more, else down.
# A steep wave sets it so high that it is not still again before that wave's peak is judged.
STIR_MOST = 64
STIR_STEEP = 80
STILL_UNDER = 16


@dataclass(frozen=True)
class PWaves:
    """The floor for a wave with a flat line after it, in octaves of a detector's height."""

    moving: int  # the least `wave` that is not flat
    sweep: int  # the sum of `wave` over a stroke of 0.17 mV
    lowest: float  # where it starts: too low to bar anything
    drop: float  # how far it keeps under the patient's QRS


# The first detector's height favours sharp waves, so a P wave is far under a QRS, and a QRS of half
# the size stays over the floor. To the second, a P wave may be most of a small QRS.
QRS_P_WAVES = PWaves(moving=8, sweep=320, lowest=6.5, drop=1.25)
APEX_P_WAVES = PWaves(moving=5, sweep=208, lowest=5.75, drop=0.5)
FLOOR_OCTAVES = 2  # it rises no further than this, to just above a sharp P wave of 0.3 mV
# While it is within this of the lowest, the patient's QRS is small or not yet known. A first beat
# may then be lower if it is steep or sweeps far, which a meter's test wave of 0.15 mV does not.
LOW_VOLTAGE_OCTAVES, LOW_VOLTAGE_DROP = 0.25, 0.75
LOW_VOLTAGE_WAIT = frames(1.024)  # after the leads go on, so that a P wave does not come first
# It is learned from the first BROAD_MOST beats after the leads go on. After those it moves so
# slowly that a minute of artefact or of VF does not replace it.
FIRST_STEP, LATER_STEP = 1 / 16, 1 / 256

# Each beat adds one to a count, or takes this much off if it was narrow with nothing after it.
# While the count is high, such waves are not this patient's QRS, and a run of them is barred.
NARROW_COST = 16
BROAD_FROM, BROAD_MOST = 32, 63
LONE_RUN = 3  # a run is one that was taken for a beat, or this many that were not
