"""Constants of patient-specific monitoring (Alemzadeh et al. 2012), and of its artefact model."""

from enum import IntEnum

from .codes import Evidence
from .formats import Q
from .monitor import POINTS
from .timing import ticks

LONGEST_TRAINING_S = 7200
MEMBERS = ("hr", "pressure", "ecg")  # the three flags, from the lowest bit
QUANTITIES = ("hr_bpm", "systolic_mmhg", "rr_frames")
SIGMA_FLOORS = (3, 5, 5)  # a paced or sedated patient varies less than the measurement does
SIGMAS = 3
FEWEST_SAMPLES = 8  # a quantity with fewer in training is left out of the signature
LOCAL_TICKS = ticks(8)
ECG_FLAG_TICKS = ticks(1)
MATCH = 0.3046875  # an unlikeness; r = 0.9

# The signature as words. A mean of zero marks a quantity that was not learned.
MEAN, VARIANCE = Q(False, 10, 8), Q(False, 20, 8)
MEANS_AT, READY_AT, VARIANCES_AT = POINTS, POINTS + 3, POINTS + 4  # after the template's points
WORDS = VARIANCES_AT + len(QUANTITIES)

# Table III. The ECG's range is about its baseline, and the pressure is the systolic.
ABP_RANGE_MMHG, HR_RANGE_BPM, ECG_RANGE_UV = (50, 240), (15, 220), (-5000, 20000)
SENSOR_FAULTS = int(Evidence.MISSING | Evidence.RAILED | Evidence.FLAT | Evidence.NOISY)
BASELINE_SHIFT = 8  # a second


class Artefact(IntEnum):
    NONE = 0
    TRANSIENT = 1
    INTERMITTENT = 2
    PERMANENT = 3


PERMANENT_TICKS = ticks(30)
INTERMITTENT_SPELLS, FORGET_TICKS = 3, ticks(60)  # so many errors, with under a minute between
