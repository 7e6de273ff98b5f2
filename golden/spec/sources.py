"""How a source is: the grades of its beats, and the states that they put it in.

Sizes are of a beat's energy, in sixteenths of an octave: twice the height is two octaves.
"""

from enum import IntEnum
from typing import NamedTuple

from .codes import Source
from .formats import OCTAVE
from .monitor import UNLIKENESS
from .timing import frames, ticks

LEADS = 1 << Source.ECG1 | 1 << Source.ECG2  # masks of sources
FINGERS = 1 << Source.PPG1 | 1 << Source.PPG2
LINE = 1 << Source.ABP
PULSES = FINGERS | LINE


class Grade(IntEnum):
    """Of a source's latest beat in a tick. Each includes those before it."""

    NONE = 0  # there was none, or none of any size
    STRAY = 1
    CREDIBLE = 2
    OWN = 3  # compressions and P waves would not give it
    USUAL = 4


class SourceState(IntEnum):
    ABSENT = 0
    UNREADABLE = 1
    QUIET = 2
    STILL = 3
    STRANGE = 4
    CHANGED = 5
    USUAL = 6
    STEADY = 7


MEANINGS = {
    SourceState.ABSENT: "the signal is missing, railed or exactly flat",
    SourceState.UNREADABLE: "it has noise or stray beats, and no credible ones",
    SourceState.QUIET: "it has no beats, and was not seen to stop",
    SourceState.STILL: "it stopped in the last 20 s, with no sign that its sensor was touched",
    SourceState.STRANGE: "it has credible beats, which may be compressions",
    SourceState.CHANGED: "it has the patient's own beats, but not the usual ones",
    SourceState.USUAL: "it has the usual beats",
    SourceState.STEADY: "every beat has been a usual one for 4 s",
}
_S = SourceState
SIGNS = {  # the states that the alarm logic tells apart
    "present": range(_S.UNREADABLE, len(_S)),
    "quiet": (_S.QUIET, _S.STILL),
    "still": (_S.STILL,),
    "beating": range(_S.STRANGE, len(_S)),
    "own": range(_S.CHANGED, len(_S)),
    "usual": (_S.USUAL, _S.STEADY),
    "steady": (_S.STEADY,),
}
RECENT_TICKS = ticks(3)  # for which a beat gives its source a state
STEADY_TICKS = ticks(4)  # reaches back from an alarm of the ECG's to when its cause began
STALE_TICKS = ticks(20)
MOST_STRAYS = 1  # a source that stops leaves a silence; one that is lost leaves noise


class Habit(NamedTuple):
    """What is remembered of a source's beats, each as a running median of logarithms."""

    size: int
    width: int
    unlikeness: int
    interval: int


# A beat is usual from 0.65 to 1.5 times the usual height, as some beat of each breath is;
# within 14% of the usual width and 19% of the usual interval; and no more than twice as unlike
# its template. In an irregular rhythm each of these is wider, until its beats come regularly.
MOST_OFF = Habit(size=20, width=6, unlikeness=OCTAVE, interval=4)
IRREGULAR_OFF = Habit(size=30, width=12, unlikeness=2 * OCTAVE, interval=12)
# A count rises by this weight with each beat that is off time, and falls by one with any other.
UNEVEN_WEIGHT, IRREGULAR, MOST_UNEVEN = 3, 16, 31
LEAST_UNLIKENESS = UNLIKENESS.code(1 / 24)  # r = 0.986: any clean beat may be this unlike
# The medians have more bits, and each beat moves them by these. So it takes some thirty beats to
# accept a change of twice the tolerance, by when any alarm that it goes with has been raised.
HABIT_FRAC = 3
HABIT_STEPS = Habit(size=4, width=1, unlikeness=4, interval=1)
LEARNING_BEATS = 3  # the last of which is the first habit
SETTLING_BEATS, SETTLING_SHIFT = 15, 2  # it may be odd, so the next move it a quarter of the way
FORGETTING_BEATS = 127  # stray ones in a row, after which the habit is learned afresh

# A beat is sound if it is paired, or has a familiar shape; a pulse must then come at 24 to 214 bpm.
# A count rises with each sound beat and falls with any other. From two, a sound beat is credible.
TRUSTED_SOUNDS, MOST_SOUNDS = 2, 3
SOUND_SHORTEST, SOUND_LONGEST = frames(0.28), frames(2.5)
SMALL = 72  # a fifth of the usual height
FADED = 152  # a 27th: a cold finger or a moved probe takes less than this from a pulse
JOLT = 40  # 2.4 times the usual height: no heart does that, but a pulled probe or a flush does
ODD_UNLIKENESS = UNLIKENESS.code(0.25)  # r = 0.92: a small wave this unlike the QRS is a P wave
CONDUCTED_LOGIT = -5  # of VT, under which a lead's beats are no compressions, however wide
WIDEST_QRS = 52  # compressions make wider waves than nearly any ventricle: 3.25 octaves
