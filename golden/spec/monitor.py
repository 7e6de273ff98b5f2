"""Constants of what `monitor` adds: the second detectors, beat shapes, quality and pressure."""

from dataclasses import dataclass

from .beats import ECG, PEAK_HOLD, PULSE_DELAY, QRS_DELAY, band_format
from .formats import Q, WordLengths
from .pacing import PACER_DELAY, RISE_FRAMES
from .timing import frames

# `spike_filter` is a part for other designs; our detectors have `pacer_filter` in them.
# A spike rises and falls by more than this within 8 ms each, with a quiet 8 ms on both sides. A
# smaller one stays under the QRS floor.
SPIKE_UV = 128
SPIKE_QUIET_SHIFT = 2  # quiet is a quarter of the rise
SPIKE_DELAY = 6
SPIKE_FRAMES = 5  # that are replaced

# The apex detector looks for a point that stands above or below both of its neighbours at 48 ms.
APEX_SUMS = (RISE_FRAMES, 4)  # nulls at 50 and 62.5 Hz
APEX_REACH = frames(0.048)
APEX_DELAY = PACER_DELAY + APEX_REACH + 4 + PEAK_HOLD
# A paced QRS may lose its first side to the blanking, so for this long half of one side will do.
APEX_PACED = 63
# Its threshold stays a third under the beat level while a T wave may peak, then sinks fast to
# APEX_DROP. After a second it sinks on slowly.
APEX_FIRST_DROP, APEX_HOLD = 0.5625, frames(0.288)
APEX_ECHO = frames(0.384)  # until then it hangs from the last beat, if that was taller
APEX_DROP, APEX_FAST_FALL = 1.5, 1 / 64
APEX_WAIT, APEX_SLOW_FALL = 256, 1 / 256
# It is lower still for a steep wave, which is no P wave, so that a small QRS follows a tall one.
APEX_STEEP_DROP, APEX_STEEP_FROM = 0.5, frames(0.448)
APEX_LEVEL_SHIFT = 3
APEX_START_FLOOR = 6.5  # just above a QRS of 0.15 mV
APEX_FLOOR = 5.5
APEX_LONGEST = 4095  # where the count of frames since a beat stops

# The swing detector follows the wave's turning points, after a high-pass at 1.2 Hz.
SWING_LEAK_SHIFT = 5
SWING_TURN_SHIFTS = (2, 3, 4, 5)  # a turn is a quarter of the usual swing, halved every 256 frames
SWING_FLOOR = 64
SWING_UP_SHIFT, SWING_DOWN_SHIFT = 3, 2  # the usual swing follows a spike slowly
SWING_WAIT = 768  # frames without a pulse, after which the usual swing halves every 0.7 s
SWING_FADE_SHIFT = 8
SWING_DELAY = 24  # from the middle of the upstroke to the filtered wave's top


def apex_format(words: WordLengths) -> Q:
    return band_format(ECG.slope_bits, APEX_SUMS[0] * APEX_SUMS[1] * APEX_REACH, words)


@dataclass(frozen=True)
class Window:
    """Where a beat's shape lies in its detector's `wave`."""

    stride: int  # frames from point to point, and from one trial alignment to the next
    shifts: int  # trial alignments
    lag: int  # frames from the newest point of any alignment to the beat's report, if not late


POINTS = 32
# From 72 ms before the QRS to 176 ms after. The first detector's timing varies by 24 ms either
# way; the second's by more, as it may take the R wave or the S wave.
QRS_WINDOW = Window(stride=2, shifts=7, lag=QRS_DELAY - PACER_DELAY - 55)
APEX_WINDOW = Window(stride=2, shifts=13, lag=APEX_DELAY - PACER_DELAY - 60)
PULSE_WINDOW = Window(stride=3, shifts=3, lag=0)
HISTORY_FRAMES = 1024
TEMPLATE_SHIFT = 3  # a template moves an eighth of the way to each beat that it learns

# Unlikeness is −2·log2(r), where r is the normalised correlation of a beat with a template.
UNLIKENESS = Q(False, 2, 8)
WIDENING = Q(True, 2, 8)  # log2 of the squared ratio of a beat's width to the template's
SIZE = Q(False, 6, 4)  # log2 of a beat's energy
RATIO = Q(True, 4, 4)  # log2 of one energy over another
SAME_QRS = 0.125  # r = 0.96: the beat teaches the template
STRANGE_QRS = 0.75  # r = 0.77: unlike both the normal and the last other beat, so probably noise
SAME_PULSE = 0.375  # r = 0.88
PULSE_MISSES = 2  # bad pulses in a row, after which the template is taken afresh

PREMATURE = -0.25  # octaves: 16% earlier than the normal interval
FIRST_LOG_INTERVAL = 7.625
INTERVAL_SHIFT = 3

# Trust in the normal template grows by one with each timely beat that matches it. A timely beat
# that does not takes away two; one if it is wider; none if wider and strange. At zero the template
# is replaced.
TRUST_MOST = 127
TRUST_LEARNING = 4  # under this, beats are of unknown kind
TRUST_AFTER_GAP = 8  # the electrodes may have been moved
FAST_FRAMES = 128  # beats faster than 117 bpm cannot unseat a trusted template: they may be VT

# A beat is ventricular when this sum is positive. `python -m vitalvote.scripts.fit_classifier`
# fits the weights, in eighths, and cross-validates them.
WEIGHT_UNLIKENESS = 13  # times log2 of the unlikeness, taken from 1/64 to STRANGE_QRS
WEIGHT_WIDENING = 27  # times the widening, taken from −1 to 1
WEIGHT_EARLINESS = 32  # times the octaves by which the beat is early, up to a half
WEIGHT_AFTER_OTHER = -8  # if the beat before did not match either
WEIGHT_BIAS = 15
LEAST_UNLIKENESS = 1 / 64
MOST_EARLINESS = 0.5

# Quality looks at the last eight beats. As in Su et al. (2018), half of them bad is unreliable.
RECENT = 8
POOR = RECENT // 2
SWAMPED = 6  # with this many strange beats, a strange beat is of unknown kind
ECG_LEVELS = (0, 0, 1, 2, 3, 3, 4, 4, 4)  # by the number of strange beats
# Noise is often a little like the last noise, so a lead's rate is also doubted once POOR beats in a
# row are far from both templates. That count falls by two with any other beat.
UNFAMILIAR_QRS, UNFAMILIAR_MOST = 0.5, 6  # r = 0.84
RECOVERED = 1  # the level and the count from which a poor lead is believed again
REGULAR_SHIFT = 3  # a pulse is on time within an eighth of the usual interval
MOST_OFF_TIME = 1

PAIR_FRAMES = frames(0.1)  # complexes in two leads are the same beat if they are this close
PAIR_PATIENCE = 1023  # frames for which a complex waits, as search-back may report late

PRESSURE = Q(True, 10, 6)  # mmHg

# Frames from a beat to its report by each source, beyond `late`.
DELAYS = {
    "ecg1": QRS_DELAY,
    "ecg2": APEX_DELAY,
    "ppg1": PULSE_DELAY,
    "ppg2": SWING_DELAY,
    "abp": PULSE_DELAY,
}
