"""The measures of an ECG that are weighed for ventricular tachycardia and fibrillation."""

from typing import Any, NamedTuple

from .alarms import RATIO_ZERO
from .formats import OCTAVE
from .monitor import UNLIKENESS
from .timing import ticks

SHAPE_BEATS, TIMING_BEATS = 5, 4  # the shortest run, and its intervals
UNLIKENESS_RANGE = UNLIKENESS.code(1 / 64), UNLIKENESS.code(2) - 1
MOST_WIDTH, MOST_GROWTH, MOST_SIZE_STEP = 4 * OCTAVE - 1, 4 * OCTAVE - 1, 3 * OCTAVE
LONGEST_INTERVAL = 255  # frames
MOST_RUN, OLDEST_TICKS = 8, ticks(5)
QUICK_SHIFT = 3  # a beat is quick within an eighth of the limit's interval
CUSTOM_FRAC = 2  # so the usual unlikeness moves an octave in sixteen beats
FIRST_CUSTOM = 8

# A beat keeps a pattern if it is not the normal one, and is like the beat before last within these:
# twice the energy, 14% of the width and 14% of the interval. One that does not takes away two.
PATTERN_SIZE, PATTERN_WIDTH, PATTERN_INTERVAL = OCTAVE, 6, 3
# A rapid pattern of four in each lead is a run whatever the score, if its beats are mostly
# ventricular and well unlike the normal one (r under 0.94). That finds slow and alternating runs.
SUSTAINED_PATTERN, SUSTAINED_PVCS, SUSTAINED_UNLIKENESS = 4, (2, 3), 14 * SHAPE_BEATS
# So are eight like beats that are an eighth over the limit and as wide as most ventricular ones,
# unless the patient's other beats were nearly as wide. That finds a run with no normal beat before.
LIKE_BEATS = 4  # of five
WIDE, WIDER, FIRST_WIDTH = 29, 12, OCTAVE // 2


class Run(NamedTuple):
    """One lead's latest beats. Each field is one value, or an array of them."""

    # Sums over the last five beats, in quarters of an octave,
    unlikeness: Any = 0  # from the normal beat
    novelty: Any = 0  # from both that and the last odd beat
    growth: Any = 0  # size over the normal beat's, plus four octaves
    resizing: Any = 0  # the same, either way
    # in eighths,
    widening: Any = 0  # plus one octave
    width: Any = 0
    # and in beats.
    same: Any = 0
    repeated: Any = 0
    ventricular: Any = 0
    # Sums over the last four intervals, and the changes from beat to beat across them.
    timing: Any = 0  # over the usual interval, plus one octave
    size_steps: Any = 0
    width_steps: Any = 0
    interval_steps: Any = 0
    pace: Any = 0  # their rate over the limit, plus two octaves
    custom: Any = 0  # how unlike the normal beat this lead's beats usually are
    odd_run: Any = 0  # quick beats in a row, that are not the same as the normal one
    quick_run: Any = 0
    pattern: Any = 0
    since_same: Any = 0  # ticks
    since_normal: Any = 0
    since_beat: Any = 0
    rapid: Any = False  # the four intervals are over the limit
    wide: Any = False  # they are well over it, and the beats are wider than the others were


class Spectrum(NamedTuple):
    """Ratios of a wave's mean magnitudes, in sixteenths of an octave over a sixteenth."""

    slowness: Any = 0  # voltage to slope
    smoothness: Any = 0  # slope to curvature
    peakedness: Any = 0  # the slope's peaks to its mean
    drift: Any = 0  # voltage above 0.5 Hz to that above 2 Hz
    hiss: Any = 0  # what is above 25 Hz to the slope


# Fibrillation has no quiet baseline, no normal beats, and no like ones at under twice the limit.
FIBRILLATION_SLOWNESS = RATIO_ZERO + 21  # its waves are over 2.5 Hz, and compressions under
FIBRILLATION_PEAKS, FLUTTER_PACE = RATIO_ZERO + 3 * OCTAVE // 2, 3 * OCTAVE

MEASURE_BITS = 8
MEASURES = (*Run._fields[:-2], *Spectrum._fields, "level")
SIGNS = ("steady_pulse", "weak_pulse")
SCORE_BITS = 22
LOGIT = 512  # the score of odds of e to 1
# Waves of 3 to 12 Hz that never pause in any lead are fibrillation on odds of one to seven, for
# our few examples of it do not show every kind.
CEASELESS_PEAKS, CEASELESS_DRIFT = RATIO_ZERO + OCTAVE, RATIO_ZERO + OCTAVE // 2
CEASELESS_SMOOTHNESS, CEASELESS_SCORE = RATIO_ZERO - 7, -2 * LOGIT
BIAS_TERM = 64  # so that the bias fits a weight


class Table(NamedTuple):
    """Each list of weights has two for each measure, one for each sign, and the bias."""

    vtach: tuple[int, ...]
    vfib: tuple[int, ...]  # its score is zero at the threshold
    possible: int  # the score under which ventricular tachycardia may be rejected
    likely: int  # and that from which it is raised
