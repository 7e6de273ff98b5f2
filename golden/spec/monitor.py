"""Constants of what `monitor` adds: the second detectors, beat shapes, quality and pressure."""

from dataclasses import dataclass

from .beats import PULSE_DELAY, QRS_DELAY
from .formats import Q
from .network import BEAT_DELAY
from .pacing import PACER_DELAY
from .timing import frames

# `spike_filter` is a part for other designs; our detectors have `pacer_filter` in them.
# A spike rises and falls by more than this within 8 ms each, with a quiet 8 ms on both sides. A
# smaller one stays under the QRS floor.
SPIKE_UV = 128
SPIKE_QUIET_SHIFT = 2  # quiet is a quarter of the rise
SPIKE_DELAY = 6
SPIKE_FRAMES = 5  # that are replaced

# The second opinion is held back until it is as late as the network.
OPINION_WAIT = BEAT_DELAY - QRS_DELAY
DOUBTED_LOGIT = -3  # under this, the network sees no beat where the second opinion does

# The swing detector follows the wave's turning points, after a high-pass at 1.2 Hz.
SWING_LEAK_SHIFT = 5
# A turn is a quarter of the usual swing. That is halved every 256 frames, three times.
SWING_TURN_SHIFT, SWING_TURNS = 2, 4
SWING_FLOOR = 64
SWING_UP_SHIFT, SWING_DOWN_SHIFT = 3, 2  # the usual swing follows a spike slowly
SWING_WAIT = 768  # frames without a pulse, after which the usual swing halves every 0.7 s
SWING_FADE_SHIFT = 8
SWING_DELAY = 24  # from the middle of the upstroke to the filtered wave's top


@dataclass(frozen=True)
class Window:
    """Where a beat's shape lies in its detector's `wave`."""

    stride: int  # frames from point to point, and from one trial alignment to the next
    shifts: int  # trial alignments
    lag: int  # frames from the newest point of any alignment to the beat's report, if not late


POINTS = 32
# From 72 ms before the QRS to 176 ms after. The network's timing varies by 32 ms either way.
QRS_WINDOW = Window(stride=2, shifts=9, lag=BEAT_DELAY - PACER_DELAY - 59)
PULSE_WINDOW = Window(stride=3, shifts=3, lag=0)
HISTORY_FRAMES = 1024
TEMPLATE_SHIFT = 3  # a template moves an eighth of the way to each beat that it learns

# Unlikeness is −2·log2(r), where r is the normalised correlation of a beat with a template.
UNLIKENESS = Q(False, 2, 8)
SIZE = Q(False, 6, 4)  # log2 of a beat's energy
RATIO = Q(True, 4, 4)  # log2 of one energy over another
SAME_QRS = 0.125  # r = 0.96: the beat teaches the template
STRANGE_QRS = 0.75  # r = 0.77: unless it is ventricular, it is probably noise
SAME_PULSE = 0.375  # r = 0.88
PULSE_MISSES = 2  # bad pulses in a row, after which the template is taken afresh

# A beat is ventricular from this sum of the leads' logits: if it is the same as the template; if it
# is not; and if it is not and follows a ventricular one.
# A slow one with no trusted template is so from zero.
SAME_LOGIT, OTHER_LOGIT, RUN_LOGIT = 2, -1, -2
# Trust in the template of a lead rises with each normal beat that matches it, and falls with each
# that does not. At zero, such a beat takes its place.
TRUST_MOST = 15
# The network forgets the normal beat in 16 s. So after this many fast ventricular beats, each
# is ventricular until one is like the template, or slower than the limit by over an eighth.
SUSTAINED_BEATS, SLACK_SHIFT = 8, 3

# Quality looks at the last eight beats. As in Su et al. (2018), half of them bad is unreliable.
RECENT = 8
POOR = RECENT // 2
# An ECG's level is how many of these its logit of being unreadable has reached.
LEVEL_LOGITS = (-3, -1.5, 0, 2)
WORST_LEVEL = len(LEVEL_LOGITS)
REGULAR_SHIFT = 3  # a pulse is on time within an eighth of the usual interval
MOST_OFF_TIME = 1
SETTLING_SHIFT = 3  # the settled interval moves so slowly that a few false pulses leave it

PAIR_FRAMES = frames(0.1)  # complexes in two leads are the same beat if they are this close
PAIR_PATIENCE = 1023  # frames for which a complex waits, as search-back may report late

PRESSURE = Q(True, 10, 6)  # mmHg

# Frames from a beat to its report by each source, beyond `late`.
DELAYS = {
    "ecg1": BEAT_DELAY,
    "ecg2": BEAT_DELAY,
    "ppg1": PULSE_DELAY,
    "ppg2": SWING_DELAY,
    "abp": PULSE_DELAY,
}
