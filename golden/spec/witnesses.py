"""When a source is still the witness that it was, and when it bears an alarm out.

Sizes are of a beat's energy, in sixteenths of an octave: twice the height is two octaves.
"""

from typing import NamedTuple

from .codes import Source
from .formats import OCTAVE
from .monitor import UNLIKENESS
from .timing import ticks

LEADS = 1 << Source.ECG1 | 1 << Source.ECG2  # masks of sources
FINGERS = 1 << Source.PPG1 | 1 << Source.PPG2
LINE = 1 << Source.ABP
PULSES = FINGERS | LINE


class Habit(NamedTuple):
    """What is remembered of a source's beats, each as a running median of logarithms."""

    size: int
    width: int
    unlikeness: int
    interval: int


# A beat is unchanged from 0.65 to 1.5 times the usual height, as some beat of each breath is;
# within 14% of the usual width and 19% of the usual interval; and no more than twice as unlike
# its template.
MOST_UNDER = Habit(size=20, width=6, unlikeness=16 * OCTAVE, interval=4)
MOST_OVER = Habit(size=20, width=6, unlikeness=OCTAVE, interval=4)
LEAST_UNLIKENESS = UNLIKENESS.code(1 / 24)  # r = 0.986: any clean beat may be this unlike
# The medians have more bits, and each beat moves them by these. So it takes some thirty beats to
# accept a change of twice the tolerance, by when any alarm that it goes with has been raised.
HABIT_FRAC = 3
HABIT_STEPS = Habit(size=4, width=1, unlikeness=4, interval=1)
LEARNING_BEATS = 3  # the last of which is the first habit
SETTLING_BEATS, SETTLING_SHIFT = 15, 2  # it may be odd, so the next move it a quarter of the way
MISSES = 3  # changed beats in a row make a changed wave; an ectopic beat and its pause make two
# A pulse must be unchanged throughout the first seconds of a silent ECG, and after that only now
# and then: it has shown that it did not stop with the ECG.
LULL_TICKS, FAMILIAR_TICKS = ticks(8), ticks(6)
UNBROKEN_TICKS = ticks(4)  # reaches back from a silence or fibrillation to when it began

SMALL = 72  # a fifth of the usual height
FADED = 152  # a 27th: a cold finger or a moved probe takes less than this from a pulse
JOLT = 40  # 2.4 times the usual height: no heart does that, but a pulled probe or a flush does
ODD_UNLIKENESS = UNLIKENESS.code(0.25)  # r = 0.92: a small wave this unlike the QRS is a P wave
WIDEST_QRS = 52  # compressions make wider waves than any ventricle: 3.25 octaves
IN_STEP = 2  # a pulse follows the QRS if their intervals are within 9%

# A source that stops leaves a silence after no more than one stray beat; a lost one leaves noise.
# It speaks for an event from the third second of its silence, and no longer after the twentieth.
SILENT_TICKS, STALE_TICKS, MOST_STRAYS, HANDLED = ticks(3), ticks(20), 1, 3
STRAY_EARLY, STRAY_UNLIKENESS = OCTAVE // 2, UNLIKENESS.code(0.75)  # 30% early, or r under 0.77
PAUSE_TICKS = ticks(1.5)  # from when a beat no longer speaks against asystole, to asystole

# The least systolic pressure that is a circulation: five eighths of the low limit, within these.
LIFE_EIGHTHS, LIFE_MMHG = 5, (25, 50)
LIFELESS_TICKS, COLLAPSE_TICKS = ticks(1), ticks(2)
OPEN_MMHG = 5  # under this a line is open to the air; the blood of a stopped heart presses more
FLUSH_MMHG, FLUSH_TICKS = 250, ticks(8)

# A cuff is inflated from this pressure. One cycle takes under a minute, so a longer one is a fault.
CUFF_MMHG, CUFF_TICKS = 30, ticks(60)
