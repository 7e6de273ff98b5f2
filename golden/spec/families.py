"""Constants of `beat_sorter`, which gathers beats into families by their shape in both leads.

Oddness, widths, sizes and intervals are logarithms, in sixteenths of an octave. Oddness is that of
1 + 64 × unlikeness: 0 for a perfect match, and ODDEST for none.
"""

from typing import Any, NamedTuple

from .formats import OCTAVE
from .monitor import APEX_WINDOW, UNLIKENESS
from .timing import frames

FAMILIES = 6
# A comparison takes a frame. There is one for each family, one to align the nearest again, and two
# for the P wave. A frame in which a lead reports a beat has no time for any.
SORT_FRAMES = FAMILIES + 3 + 2 + 1

LEAST_UNLIKENESS = UNLIKENESS.code(1 / 64)
ODDEST = 8 * OCTAVE
FINE_BITS = 4  # running means have these extra bits, and follow a sixteenth of each difference;
INTERVAL_PULL = 2  # the usual interval twice that,
LEARNING_PULL = 8  # and all but the noise a half, until a first family is normal

# A lead's noise is how odd its beats usually are, from the nearest family. A beat belongs to a
# family if each lead is within a margin of its noise, but always at r = 0.95 and never at 0.89.
NOISE_STEP = 2 * OCTAVE  # one beat counts as no further from the noise than this
KIN_MARGIN = 24
KIN_LIMITS = (56, 72)
CLEAR_MARGIN = 20  # this far inside, a timely beat of the last normal family needs no search
RUN_FAVOUR = 2 * OCTAVE  # keeps a run of odd beats in one family
# The second lead is left out if it is noisier than this and than the first, or has no complex. A
# timely beat that it alone finds new is noise, and pulls its mean a quarter of the way.
NOISE_PULL = 4
NOISY = 4 * OCTAVE
LEAST_SIZE = 8 * OCTAVE  # a QRS of about 15 µV

# A QRS with two humps may be timed at either. So both leads are aligned over 48 ms either way, and
# shapes are taken from further back than in the first pass: about 110 ms before to 140 ms after.
SHIFTS = APEX_WINDOW.shifts
QRS_BACK = frames(0.016)
# The P wave is sought in a window that ends about 130 ms before the QRS. A wide QRS is timed later
# in its course, so for a beat that is not yet normal the search is repeated further back.
P_WAVE_BACK = (frames(0.28), frames(0.344))
SAME_P_WAVE = 92  # r = 0.74
HIDDEN_P_WAVES = 80  # if normal beats' are this odd on average, there are none to go by

EARLY = -3  # 12% before the usual interval; a beat that is not earlier is timely
STEADY = 1  # within 5% or so of the last interval

# A family is normal from this much credit. It earns one for each beat that follows one of its own,
# at under 117 bpm, and is shown to be conducted: by the usual P wave, by being narrower, or,
# in a patient with no P waves to go by, by being no wider.
NORMAL_CREDIT = 4
MOST_CREDIT = 16
# P waves can keep step with a ventricular rhythm for a while. So a wide family that has only them
# to show loses credit for each beat without one, until it has had so many.
PROBATION_BEATS = 64
ECTOPIC_COST = 2  # for breaking into another normal family's run, early or wider
# Widths are sums over the two leads.
WIDER = 8  # by a tenth
NARROWER = -12
MUCH_WIDER = 13
WIDE = 68  # as in a bundle-branch block
CREDIT_BEATS = 16  # the family unused for longest makes room, but each credit is worth so many
LONGEST_IDLE = 1000

# A family's stay counts its beats in runs at under 117 bpm, less any normal beats since. A wide
# rhythm with no P wave that lasts may be ventricular, or a block whose P waves cannot be seen: its
# ventricular beats become unknown.
LASTING_STAY = 96
LONGEST_STAY = 128
PACED_STAY = 32  # outlasts the 13 s for which `paced` lingers, so this rhythm is the paced one
# After an outage the electrodes may have been moved, so for a while any new, timely run is normal.
GRACE_BEATS = 16
NEW_STAY = 8

MOST_UNLIKENESS = 4 * OCTAVE
MOST_WIDTH = 4 * OCTAVE
MOST_TILT = 2 * OCTAVE
MOST_EARLINESS = OCTAVE // 2
NO_P_WAVE, MOST_P_WAVE = 104, 2 * OCTAVE


class Features(NamedTuple):
    """Of one beat. A flag is zero or an octave, and the first three are sums over the leads."""

    unlikeness: Any  # its oddness from the nearest normal family, over the lead's noise
    widening: Any  # over normal beats
    width: Any  # over WIDE; zero in a normal family, as the patient's own beats may be wide
    tilt: Any  # how much more it has grown in one lead than in the other: a change of axis
    earliness: Any
    steady: Any  # flag
    p_wave: Any  # how like the usual P wave the wave before it is, if it is timely
    credit: Any  # of its family, up to NORMAL_CREDIT: an octave for each
    after_normal: Any  # flag
    new: Any  # flag: it is of no family, as noise seldom is
    bias: Any = OCTAVE


# A beat is ventricular when the weighted sum is positive. The weights are in eighths, from
# `python -m vitalvote.scripts.fit_classifier`.
# Ventricular beats come in runs: after one, RUN_WEIGHT is added for a beat with no P wave whose
# family is not normal.
RUN_WEIGHT = 8
WEIGHTS = Features(
    unlikeness=4,
    widening=2,
    width=5,
    tilt=6,
    earliness=10,
    steady=-7,
    p_wave=-8,
    credit=-12,
    after_normal=7,
    new=-4,
    bias=-21,
)
