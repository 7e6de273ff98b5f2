"""Constants of the beat detectors and the rate counter.

Peak heights are base-2 logarithms of a detector's envelope, so a difference of one octave is a
factor of two in amplitude, whatever the sensor's gain.
"""

from dataclasses import dataclass, replace

from .formats import SAMPLE, Q, WordLengths
from .pacing import PACER_DELAY, RISE_FRAMES
from .timing import frames


@dataclass(frozen=True)
class Sensor:
    rail: int  # a sample this far from zero is at the converter's limit
    slope_bits: int  # the first difference saturates at this width
    blanked: bool = (
        False  # where that saturates. So if it goes on, the signal is as good as railed.
    )


# An ADS1292R at gain 6 clips at 403 mV. 8 mV a frame is ten times the steepest QRS, which leaves
# room for 6 mV of mains.
ECG = Sensor(rail=3 << 17, slope_bits=14, blanked=True)
# A pulse that spans half the range of a 22-bit converter keeps its shape.
PULSE = Sensor(rail=-SAMPLE.lowest * 63 // 64, slope_bits=18)

# A gap is declared after 200 ms without samples, or when more than a fifth of them are lost.
GAP_WEIGHT = 4
GAP_LIMIT = GAP_WEIGHT * frames(0.2)
FLAT_FRAMES = frames(1.5)

# Both filters divide by 32, which is about the gain of their moving sums.
FILTER_SHIFT = 5
QRS_WAVE_SHIFT, PULSE_WAVE_SHIFT = 4, 3  # from a smoothed slope to the WAVE format

# The band-pass peaks at 19 Hz, above electrode motion and T waves. The five-frame sum has a null
# at 50 Hz and the four-frame comb one at 62.5 Hz.
QRS_SUMS = (RISE_FRAMES, 6)
QRS_COMB = 4
QRS_WINDOW = frames(0.048)
# The envelope adds a quarter of the slope, which peaks at 10 Hz, so that a wide QRS is not lost.
QRS_SLOPE_SHIFT = FILTER_SHIFT + 2

# A rise over 100 ms has nulls at every multiple of 10 Hz: both mains and both lamp flickers.
PULSE_RISE = frames(0.1)
PULSE_WINDOW = frames(0.032)  # the steepest part of an upstroke

# A peak must be the highest for this long. It is under 200 ms, so that 300 bpm is not halved.
PEAK_HOLD = frames(0.188)
LOWEST_HEIGHT = 4  # smaller peaks are converter noise

# Frames from a beat to its report, beyond any that search-back adds: the filters' delay to the
# middle of the QRS or of the upstroke, and the hold.
QRS_DELAY = PACER_DELAY + 13 + PEAK_HOLD
PULSE_DELAY = 16 + PEAK_HOLD


def band_format(slope_bits: int, gain: int, words: WordLengths) -> Q:
    """The format that holds a filter's output for any input."""
    return Q(True, slope_bits + (gain - 1).bit_length() - FILTER_SHIFT, words.filter_frac)


def envelope_format(band: Q, window: int) -> Q:
    return Q(False, band.whole - 1 + (window - 1).bit_length(), band.frac)


def qrs_formats(words: WordLengths) -> tuple[Q, Q]:
    band = band_format(ECG.slope_bits, 2 * QRS_SUMS[0] * QRS_SUMS[1], words)
    return band, envelope_format(band, QRS_WINDOW)


def pulse_formats(words: WordLengths) -> tuple[Q, Q]:
    band = band_format(PULSE.slope_bits, PULSE_RISE, words)
    return band, envelope_format(band, PULSE_WINDOW)


@dataclass(frozen=True)
class Thresholds:
    """What makes a peak a beat. Heights, drops and margins are in octaves.

    `python -m vitalvote.scripts.fit_thresholds` shows how far they depend on the recordings.
    """

    start_floor: float  # the least height of a first beat
    floor: float  # and of one that follows others
    drop: float  # a beat is no further than this under the beat level
    echo_drop: float  # within ECHO_FRAMES of a beat, no further than this
    early_eighths: int  # before this many eighths of the usual interval, a beat is
    early_margin: float  # this far above the noise level, or else as high as the beat level;
    repeated_drop: float  # less this after another early peak, for the rate may have doubled
    search_eighths: int  # after this many eighths, search-back
    search_drop: float  # lowers the threshold by this much
    fall_per_frame: float  # how fast the beat level sinks when beats are lost
    noise_leak: float  # a clean, fast rhythm has no noise peaks, so each beat lowers their level
    usual_step: int  # frames by which the usual interval moves towards each new one
    # The noise level follows half as fast again. Once it swamps the beats, rhythm counts for more:
    # a peak on time need only reach the search-back threshold, and an early one must be taller.
    wary: bool
    doubles: bool = False  # a second peak that comes with every beat is not counted


QRS_THRESHOLDS = Thresholds(
    start_floor=7.375,  # just above a QRS of 0.15 mV and 70 ms
    floor=6.25,
    drop=1.875,
    echo_drop=0.75,
    early_eighths=7,
    early_margin=2.375,
    repeated_drop=0.4375,
    search_eighths=11,
    search_drop=0.5,
    fall_per_frame=1 / 256,
    noise_leak=1 / 32,
    usual_step=1,
    wary=True,
    doubles=True,
)
# Beside the network, which rules out P waves and test waves, a first beat may be lower.
OPINION_THRESHOLDS = replace(QRS_THRESHOLDS, start_floor=6.625)
# Pulses vary more from beat to beat, and between them the wave is smooth: its noise level is low.
PULSE_THRESHOLDS = Thresholds(
    start_floor=6.0,  # a pulse of about 300 counts
    floor=5.0,
    drop=1.5,
    echo_drop=1.5,  # no more than `drop`: `dicrotic_screen` has seen to second waves
    early_eighths=6,
    early_margin=5.0,
    repeated_drop=0.75,
    search_eighths=10,
    search_drop=1.5,
    fall_per_frame=2 / 256,
    noise_leak=1 / 16,
    usual_step=2,
    wary=False,
)

ECHO_FRAMES = frames(0.32)  # a T wave or a dicrotic wave comes within this long of its beat
# A tall T wave, or the QRS after an atrial pacer's spike, is a second peak this soon after a beat:
# if it is as high as the beats, within ALIKE_OCTAVES; and if not, at any rate over 40 bpm.
REFRACTORY_FRAMES, T_WAVE_FRAMES, ALIKE_OCTAVES = frames(0.24), frames(0.384), 0.375
# The next beat is further from it than the last was, by this much. So no even rhythm is halved.
REST_FRAMES = 16
# A count rises with each beat that has such a peak, and falls with each that has none. So a
# ventricular beat that lands on a T wave now and then is still counted.
HABITUAL, HABIT_MOST = 2, 3
LEVEL_SHIFT = 2  # each peak moves its level a quarter of the way; a searched-back beat an eighth
LEVEL_CLIP = 2.0  # a spike counts as no more than four times the beat level
FAINT_MARGIN = 1.5  # a beat this close to the noise level is faint; a beat level, swamped
SWAMPED_RISE = 0.375  # an early peak must then stand this far above the beat level
LOST_FRAMES = frames(2.0)  # after this long without a beat, the levels are learned again
FIRST_INTERVAL = frames(0.8)  # the usual interval, until beats have been seen
MEDIAN_STEP = 2  # frames by which a running median moves towards each new interval

INTERVAL_BITS = 10
SHORTEST_INTERVAL = 32  # keeps the rate under 512 bpm, whatever drives the counter
TIMEOUT_FRAMES = frames(3.6)  # the interval at 20 bpm, and a fifth more
# The rate is the mean over at most twelve intervals or about 12 seconds, as bedside monitors do.
MOST_INTERVALS = 12
WINDOW_FRAMES = 3072
# An interval is odd when it is a half longer or a quarter shorter than the running median, which
# sinus arrhythmia seldom is. Odd intervals on one side for about three seconds are a change of
# rate, and the older ones are dropped.
LONG_SHIFT, SHORT_SHIFT = 1, 2
STEP_FRAMES = 768

# Doubt rises with each break in the rhythm, or each faint beat, and falls by one with any other
# beat. A lone ectopic beat makes two breaks and stays under the limit.
BREAK_WEIGHT = 3
FAINT_WEIGHT = 1
DOUBT_LIMIT = 8
DOUBT_MOST = 12
