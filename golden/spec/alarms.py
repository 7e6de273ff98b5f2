"""Constants of alarm detection, validation and annunciation. docs/alarms.md gives the rules."""

from typing import NamedTuple

from .alarm_codes import having
from .alarm_rows import Trait
from .beats import INTERVAL_BITS
from .timing import FRAMES_PER_MINUTE, TICK_FRAMES, frames, ticks

LONGEST = (1 << INTERVAL_BITS) - 1  # where a count of frames between beats stops


def interval_at(bpm: int) -> int:
    """Frames from beat to beat."""
    return min(round(FRAMES_PER_MINUTE / max(bpm, 1)), LONGEST)


ASYSTOLE_S = (2, 4)  # the range of the limit


def pause_frames(asystole_s: int) -> int:
    return frames(min(max(asystole_s, ASYSTOLE_S[0]), ASYSTOLE_S[1]))


def asystole_ticks(asystole_s: int) -> int:
    return pause_frames(asystole_s) // TICK_FRAMES


# A beat stops speaking against asystole this long before that, so that a pause outlasts it.
FRESH_MARGIN_TICKS = ticks(1.5)


class VtTerms(NamedTuple):
    """The evidence for VT is the leads' mean logit, with these terms."""

    most_beats: float = 3  # each recent ventricular beat adds one, up to this
    sustained: float = 3  # for a run that has lasted
    steady_pulse: float = 1  # is taken away; little, since the atria can drive one through a VT
    possible: float = 2  # from here an alarm for it cannot be rejected,
    likely: float = 3.25  # and from here it is raised


VT_TERMS = VtTerms()
LIVE_LOGIT = -0.5  # of VT, from which a lead has a say though it has no credible beats
LIKELY_LOGIT = 1  # and from which `core`, which has the logit alone, raises it

TIMELY_SHIFT = 3  # on time: within an eighth of the last sound interval
ABNORMAL_SHIFT = 2  # an interval, or the rising part of it, has changed by a quarter
JUMP_FRAMES = frames(0.08)
MARGIN_SHIFT = 4  # a witness's interval must clear a limit's by a sixteenth

BRADY_INTERVALS = 4  # five beats
TACHY_INTERVALS = 16  # seventeen beats; a slower one takes away two
TACHY_MOST = 20
VTACH_BEATS = 5
RUN_BEATS = 3
UNHURRIED_INTERVALS = 2
BIGEMINY_BEATS = 6
IRREGULAR_OF, IRREGULAR_CHANGES = 16, 8  # of so many normal intervals, so many jump
REGULAR_CHANGES = 3  # small ones, before a missed beat; a salvo of early beats has fewer
MINUTE_TICKS = ticks(60)

NOISY_LEVEL = 3  # the network calls the lead unreadable, or in VF
CLEAN_LEVEL = 1
# Ventricular beats that are like no others may be the start of noise. A run of them is reported
# once a normal beat follows within this long, and they are counted only while the lead is clean.
RUN_PROOF_TICKS = ticks(3.5)
LEVEL_MARGIN = 2  # the second lead is chosen when the first is worse by this much
REGULAR_TICKS = ticks(2.5)  # a source is regular after this long with every beat on time
FIBRILLATION_TICKS, FIBRILLATION_MOST = ticks(2.5), ticks(4)
WARM_UP_TICKS = ticks(8)  # from reset, for the normal beat to be learned and a pulse to be found
HOOK_UP_TICKS = ticks(16)  # and for that pulse to become a witness, while electrodes are put on

# Fusion, as in Su et al. (2018).
FUSION_TICKS = ticks(14)  # over which the two signals must be clean, to show their rhythms alike
FEWEST_BEATS = 5
VIABLE_TICKS, VIABLE_MOST = ticks(5), 63
SPO2_FOR_FUSION, SPO2_FOR_REJECTION = 85, 90  # percent
PI_FOR_REJECTION, PI_FOR_MISSED_BEAT = 1.0, 0.7
PUBLISHED_PARTS, DEFAULT_PARTS = 5, 16  # two rates differ by more than this part of the lower

OF_RATE = having(Trait.OF_RATE)
FOREIGN_TICKS = ticks(10)  # added to a window: another monitor may alarm this long after an event
MOST_REFUTED = 127

# The annunciator counts slots of 100 ms. In a burst, each character is a slot and `#` sounds.
SLOT_FRAMES = frames(0.1)
SLOTS = 256
BURSTS = (  # by priority; each repeats at its length
    "." * SLOTS,
    "##".ljust(SLOTS, "."),
    "##..##..##".ljust(SLOTS // 2, "."),
    "#.#.#...#.#.......#.#.#...#.#".ljust(SLOTS // 4, "."),
)
RED_BIT, YELLOW_BIT = 1, 3  # of the slot's number: 2.5 and 0.625 Hz
