"""The numbers that appear on ports, and their names."""

from enum import IntEnum, IntFlag
from functools import cache


class Mode(IntEnum):
    """Degradation levels (Lakkamraju et al. 2021, Table 2). All zeros is the safe side."""

    SAFE = 0
    ONE_OF_ONE = 1
    ONE_OF_TWO = 2
    TWO_OF_TWO = 3


MODE_NAMES = ("safe", "1oo1", "1oo2", "2oo2")


class Severity(IntEnum):
    NONE = 0
    MINOR = 1
    MAJOR = 2
    CRITICAL = 3


class Source(IntEnum):
    """The inputs of `monitor`, each with a detector of its own. Two of them are voted."""

    ECG1 = 0
    ECG2 = 1
    PPG1 = 2
    PPG2 = 3
    ABP = 4


SOURCE_NAMES = tuple(source.name.lower() for source in Source)


class BeatKind(IntEnum):
    UNKNOWN = 0
    NORMAL = 1
    VENTRICULAR = 2


KIND_LETTERS = "QNV"


class Shape(IntEnum):
    """How a QRS complex compares with the template of the normal beat."""

    STRANGE = 0  # unlike it, for no known reason
    CHANGED = 1  # roughly like it
    ECTOPIC = 2  # not closely like it, and ventricular
    SAME = 3  # closely like it


class Evidence(IntFlag):
    """What the built-in test holds against a channel."""

    MISSING = 1  # the valid bit is low
    RAILED = 2  # the converter is at its limit
    FLAT = 4  # the value does not change
    NO_RATE = 8  # too few beats
    NOISY = 16  # the beats do not stand out from the noise, or their quality is poor
    ARITHMETIC = 32  # a known-answer test or a parity failed; it stands until the channels agree
    ERRATIC = 64  # scattered intervals, and a rate far from the last trusted one
    STRAYED = 128  # it left the last trusted rate while the other channel kept to it


SENSOR_OUT = Evidence.MISSING | Evidence.RAILED | Evidence.FLAT
OWN_EVIDENCE_BITS = 6  # the kinds that a channel finds without looking at the other
EVIDENCE_BITS = len(Evidence)

# The paper's negation codes run from SwAgF4001 to SwAgF4008; the port carries the number.
CODE_PREFIX = "SwAgF"
CODE_BASE = 4000

# For each case, the likely cause and the remedy, after the paper's Table 3.
_LAG = "only {} is past a limit: it runs ahead of the other, or has counted a few beats too many"
_RECURS = "see whether it recurs on {}, and if so mend that channel's counting"
_BROKEN = "unless the patient explains it, a fault in the hardware or the software"
_TEST = "check the patient, run the built-in test, and compare the two channels"
CODE_ADVICE = {
    1: ("the channels agree, within the limits", "none"),
    2: (_LAG.format("A"), _RECURS.format("A")),
    3: (_LAG.format("B"), _RECURS.format("B")),
    4: ("the channels agree that a limit is passed", "none"),
    5: ("the channels are out of step", "look for a steady difference between them"),
    6: (f"A is lost or past a limit: {_BROKEN}", _TEST),
    7: (f"B is lost or past a limit: {_BROKEN}", _TEST),
    8: (f"each is lost or past a limit: {_BROKEN}", _TEST),
}


@cache
def evidence_names(mask: int) -> str:
    return " ".join(str(kind.name).lower() for kind in Evidence if mask & kind)
