"""The rules of Su et al. (2018), section 2.5, that rest on the pulse: what each needs, and when."""

from enum import IntFlag, auto
from typing import NamedTuple

from .alarms import ASYSTOLE_S
from .timing import ticks


class Shows(IntFlag):
    """What a window shows. A gate on SpO2 or perfusion applies where the value exists."""

    ROBUST = auto()  # median SpO2 over 90%, and median perfusion index over 1
    GOOD = auto()  # 80% of the pulses are
    REGULAR = auto()  # no pulse is overdue, and seven in eight are on time
    NORMAL = auto()  # no pulse is abnormal
    UNMATCHED = auto()  # there is no run of ventricular beats with every beat matched
    NOISY = auto()  # over half of the complexes have a quality level over 1
    SPURIOUS = auto()  # matching has excluded a complex
    EVEN = auto()  # under 40% of the pulse intervals differ from the last by over 80 ms
    UNBROKEN = auto()  # every pulse is good and on time, at a perfusion over 0.7 or SpO2 over 90%


class Rule(NamedTuple):
    window_s: int | None  # with none, it is the limit for asystole
    needs: Shows


_CIRCULATING = Shows.ROBUST | Shows.GOOD | Shows.REGULAR
_SPURIOUS = Shows.NOISY | Shows.SPURIOUS | Shows.REGULAR

# By claim. A lethal alarm's window reaches back to the start of its event; any other's is as long
# as its definition.
RULES = {
    "asystole": Rule(None, _CIRCULATING),
    "vfib": Rule(4, _CIRCULATING | Shows.NORMAL),
    "vtach": Rule(4, _CIRCULATING | Shows.NORMAL | Shows.UNMATCHED),
    "pvc": Rule(6, _SPURIOUS),  # the six beats of bigeminy
    "pvc_rate": Rule(60, _SPURIOUS),
    "missed": Rule(4, Shows.UNBROKEN),
    "irregular": Rule(16, Shows.REGULAR | Shows.EVEN),  # sixteen intervals
}
_PAUSES_S = range(ASYSTOLE_S[0], ASYSTOLE_S[1] + 1)
WINDOWS_S = sorted({*_PAUSES_S, *(rule.window_s for rule in RULES.values() if rule.window_s)})
FEWEST_PULSES = 2  # in a window that is good or regular

MOST_UNMATCHED = 3  # in a tick, where the count stops
MATCHED_STALE_TICKS = ticks(2.5)  # with no matched beat, after which their rate is forgotten
MATCHED_SHORTEST = 30  # frames; a shorter cycle counts as this, so that its rate fits the word
