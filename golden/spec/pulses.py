"""Constants of what both pulse detectors know of a pulse wave: its polarity and its second wave."""

from .timing import frames

# Systole is the steepest part of a pulse. So each frame that is steeper than any lately votes for
# its own direction. The record halves every half second, so that each pulse can break it.
RECORD_FRAMES = 128
VOTING_SLOPE = 4  # a pulse of about 150 counts
RAMP_FRAMES = 32  # when a signal begins, its smoothed slope breaks the record until it has settled
# Votes for the present polarity count double, so a symmetric wave is not turned over and over.
# The first pulse or two can overturn a new polarity, and it takes about ten to overturn an old one.
INCUMBENT_WEIGHT = 2
FIRST_MAJORITY, MOST_MAJORITY = 16, 127

# Hiss, and what the smoothing leaves of hum or flicker, turn within a few frames at any gain.
# The smoothed slope of a pulse stays up for longer than this, even at 350 a minute.
UPSTROKE_FRAMES = frames(0.076)

# The dicrotic wave rises when the aortic valve shuts, at most this long after the main upstroke.
# A premature beat seldom has a pulse so soon.
DICROTIC_FRAMES = frames(0.44)
STRONG_FRAMES = frames(0.416)  # the same for a strong one, which could be a bigeminal pulse
# A cycle runs from one main wave to the next. Its span is seven eighths of it. A wave in the first
# half of the span is early; the weak pulse of an alternating pair comes at half the cycle or after.
SPAN_SHIFT = 3
FIRST_SPAN = 224  # at 60 bpm
SLOW_SPAN = 208  # under 63 bpm, a beat after that half has had time to fill, and cannot be tiny
LONGEST_CYCLE = 511

# The first detector's heights under the last main wave, in sixteenths of an octave.
HEIGHT_FRAC = 4
LESSER = 7  # under three quarters of it
FAINT = 21  # two fifths
TINY = 30  # about a quarter
# The beat picker rejects a wave of a third or less by itself, unless its levels are unsettled or
# the rate is slow. It is shown those, to learn the noise from, and the first taller one in a while,
# which is more likely a premature beat.
HARMLESS = 24
SETTLED_PULSES = 7  # since a silence, a sudden rise, a taller second wave, or one that it took

# In the second detector, a top's height is taken from a quarter of the trough before it, since the
# high-pass deepens the trough after a main wave.
TROUGH_SHIFT = 2
FADED_SHIFT = 3  # an upstroke that ends under an eighth of the usual swing was too small to count
FADED_SLOPE = 8  # and one of about 300 counts is more than noise

# A limb's motion makes a wave that is smooth and symmetric, and that changes from swing to swing.
# So a good pulse is clear if two of these hold: it is narrow; it is lopsided; it is all but the
# same as those before it. To be on time is no sign, since a runner's stride is as even.
PRISTINE = 1 / 16  # its unlikeness: r = 0.98
LOPSIDED = (3, 5)  # it rises for less than 3 frames to every 5 that it falls, or the reverse
WIDEST_PULSE = 6.0  # octaves: a damped line has 5.7, and a wave with nothing over 2 Hz has 6
LONGEST_PHASE = 511
# Clarity rises by one with each clear pulse, and falls by one with any other. The first pulse or
# two have no template to be like.
CLEAR, FIRST_CLARITY, MOST_CLARITY = 8, 10, 15
