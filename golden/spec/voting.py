"""Constants of the voter."""

from enum import IntEnum

from .beats import PULSE_DELAY
from .codes import Evidence
from .network import BEAT_DELAY
from .timing import frames, ticks

WINDOW = ticks(16)  # pairs of rates in the correlator

# One missed or ectopic beat moves a rate by up to 8 bpm for ten seconds, in one channel only. So r
# says something only when both rates have a standard deviation above this.
VARIATION_BPM = 5

TOLERANCE_SHIFT = 3  # two rates may also differ by an eighth of the lower one
GRACE_TICKS = ticks(3)  # how long channels that agreed may differ while a change reaches both

SETTLE_TICKS = ticks(2)  # a channel is good for this long before it serves alone
RECOVER_TICKS = ticks(5)  # all is well for this long before each step back up
START_TICKS = ticks(8)  # after reset, the lack of a rate is no alarm for this long

# A pulse is traced to its QRS by the delay between them, which is learned. A monitor's filters may
# hold a PPG back for longer than a beat, and search-back reports a pulse later still.
COMPLEXES = 8  # that are remembered
CANDIDATES = 3  # the latest complexes before a pulse, which are tried in turn for the delay
DELAY_SLACK = frames(0.064)  # a weak beat takes up to 50 ms longer to open the aortic valve
FOLLOW_SHIFT = 2  # the delay moves a quarter of the way to each new one
LONGEST = 1023  # frames, where a count of them stops
# The lock rises by one with each pulse that keeps the delay. At 200 bpm, two in five do by chance.
LOCK_MOST, LOCKED, MISS_WEIGHT = 6, 3, 2
# The two are paired after so many cycles of one complex each, until this many have had no pulse.
PAIRED_CYCLES, OUTSTANDING = 2, 4

# A cycle runs from one beat that has a pulse to the next. A beat may eject nothing if it comes a
# quarter early, or at over 140 bpm.
EARLY_SHIFT = 2
FAST_FRAMES = frames(0.428)
TWO_TO_ONE_FRAMES = frames(0.5)  # under 120 bpm, a regular heart does not lose every other pulse
EVEN_SHIFT = 3  # two intervals are even within an eighth
REGULAR_SHIFT = 4  # a cycle is as long as another within a sixteenth
USUAL_STEP = 4  # frames by which one cycle can move the usual one
REFRACTORY_FRAMES = frames(0.24)  # a pacer's spike or a P wave is closer than this to its QRS
ECHO_FRAMES, ECHO_SHIFT = frames(0.26), 3  # a T wave is within this and an eighth of the cycle
FRESH_CYCLES = 3  # for which a cycle with no extra complex says what the rhythm is now
FLUSHED_CYCLES = 12  # with no extra complex, after which the pulse's rate has caught up
DOUBLED, DOUBLED_MOST = 2, 4  # cycles that look like a doubled count, less those that do not

# The score rises by one with each cycle that shows a beat with no pulse.
DEFICIT_SCORE, SCORE_MOST, AGAINST_WEIGHT = 3, 8, 2
BACKING_SHIFT = 2  # a second lead bears a deficit out if the pulse is a quarter under its rate

# Another count rises with each pulse that has no complex, and falls with each whole cycle.
UNTRACED, UNTRACED_MOST, TRACED_WEIGHT = 8, 12, 2
# A third rises with each whole cycle whose extra complexes, if any, ejected nothing.
IN_STEP, STEPS_MOST, STUMBLE_WEIGHT = 4, 7, 2

PULSE_WAIT = BEAT_DELAY - PULSE_DELAY  # so that no pulse is reported before its QRS

# Two leads are compared by looking for each one's complexes among the other's peaks, beats or not.
# Noise has a peak this near about half the time, and within the narrower slack a third of it.
LEAD_SLACK = frames(0.096)  # the detectors may mark opposite ends of a wide complex
FAINT_LEAD_SLACK = frames(0.056)  # in a lead that is too small to have a rate
QUICK_FRAMES = frames(0.384)  # a P or T wave is this close to its QRS, and shows in both leads too
# A lead's score rises with each complex that shows in the other lead. Two that do not, out of
# three, cost it its standing; so do two that it misses itself. One that is suspect costs less.
# Against a lead that is too small to have a rate, each step is of one.
BORNE_OUT, BORNE_OUT_MOST = 12, 31
SEEN_WEIGHT, UNSEEN_WEIGHT, SUSPECT_WEIGHT = 2, 11, 6
UNEQUAL_CHECKS = 31  # of both leads, until a miscounted complex has left the rates
MISCOUNTING = Evidence.NO_RATE | Evidence.NOISY  # what a sound sensor may have against it


class Finding(IntEnum):
    """What a cycle says of a pulse deficit."""

    UNCLEAR = 0
    FOR = 1  # a beat ejected nothing
    AGAINST = 2  # the lead counted what is no beat, or the pulse's sensor lost one
