"""The fuzzy sets and rules, and their form as a table of words."""

import re
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cached_property
from typing import Any, NamedTuple

from .errors import VitalvoteError
from .formats import Q
from .timing import ticks
from .vitals import MEASURE

INPUTS = (
    *("rate1", "rate2", "pulse"),  # bpm, less what a fever explains
    *("systolic", "diastolic", "sac"),  # mmHg
    "motion",  # hundredths of g
    "impedance",  # percent of the top of its normal range
    "spread",  # bpm between the leads
    *("noise1", "noise2"),  # quality levels
    "alarm",  # 1 while one of high priority is kept
    *("spo2", "respiration"),  # percent, and breaths a minute
    "apnoea",  # 1 while it lasts
)
ROWS = 12  # of four slots. Each has one input's sets; the further inputs share the fourth slots.
GRADES = ("low", "normal", "high")
STATUSES = ("patient", "system", "global")
CONCLUSIONS = (
    *(f"{status}_{side}" for status in STATUSES for side in ("abnormal", "normal")),
    *("hypotension", "hypertension", "endoleak", "moving", "loose"),
    *("informed", "aux1", "aux2", "aux3"),
)
# A truth value's address. The last is never concluded, so it ends the rules and pads short ones.
FIRST_CONCLUSION, NEVER = 4 * ROWS, 63
SET_SLOTS = {
    f"{name}_{grade}": 4 * row + column if row < ROWS else 4 * (3 * (row - ROWS) + column) + 3
    for row, name in enumerate(INPUTS)
    for column, grade in enumerate(GRADES)
}
SLOT_INPUTS = {slot: INPUTS.index(name.split("_")[0]) for name, slot in SET_SLOTS.items()}
ADDRESSES = SET_SLOTS | {name: FIRST_CONCLUSION + row for row, name in enumerate(CONCLUSIONS)}
SET_SLOTS |= {"status_abnormal": FIRST_CONCLUSION, "status_normal": FIRST_CONCLUSION + 1}

TRUTH = Q(False, 1, 10)
CORNER, SLOPE = Q(False, 10, MEASURE.frac), Q(False, 1, 16)  # a corner is stored with 1 added
TERMS, TERM_BITS = 3, 7
RULES_AT, TABLE_WORDS = 2 * (FIRST_CONCLUSION + 2), 160
WORD_BITS = CORNER.bits + SLOPE.bits
UNKNOWN_STATUS = 50  # where no rule fires
STATUS_MEANING = (
    "Patient status: 0 is an arrest or a VT with no pulse, 14 another alarm of high priority, "
    "32 to 49 an abnormal vital sign, and 86 all normal. Under 50, system status blames the "
    "equipment, and global status says that no source can be trusted."
)

FEVER_FROM, FEVER_BPM = 370, 109 / 128  # for each tenth of a degree: 8.5 bpm a degree
IMPEDANCE_TICKS = ticks(30)  # over which its normal range is learned
MOST_IMPEDANCE = 400  # percent
TOP = 511

# The paper gives no corners. An adult's cross a half at the limits of its Table II, and make 130
# bpm 0.3 normal and 0.8 tachycardia, as it does. A status that is wholly abnormal is its 14.
# A child's and a neonate's cross a half just outside the usual ranges for the age, and those of
# SpO2 and respiration at the preset's alarm limits.
_EDGES = {  # over which low ends, normal ends, and high begins if not there
    "adult": {
        "rate": ((40, 60), (100, 143), (90, 140)),
        "systolic": ((80, 100), (130, 150)),
        "diastolic": ((55, 65), (85, 95)),
        "spo2": ((86, 94), (TOP, TOP)),
        "respiration": ((6, 10), (26, 34)),
    },
    "child": {
        "rate": ((55, 75), (130, 173), (120, 170)),
        "systolic": ((65, 85), (120, 140)),
        "diastolic": ((30, 40), (78, 88)),
        "spo2": ((86, 94), (TOP, TOP)),
        "respiration": ((10, 14), (36, 44)),
    },
    "neonate": {
        "rate": ((85, 105), (170, 213), (160, 210)),
        "systolic": ((38, 52), (85, 105)),
        "diastolic": ((18, 26), (60, 70)),
        "spo2": ((81, 89), (TOP, TOP)),
        "respiration": ((20, 30), (62, 78)),
    },
}


def _graded(edges: dict[str, Any]) -> dict[str, tuple[float, ...]]:
    sets = {}
    for quantity, (low, normal, *high) in edges.items():
        for name in INPUTS[:3] if quantity == "rate" else [quantity]:
            sets[f"{name}_low"], sets[f"{name}_normal"] = (0, 0, *low), (*low, *normal)
            if normal[0] < TOP:
                sets[f"{name}_high"] = (*(high[0] if high else normal), TOP, TOP)
    return sets


_AT_ANY_AGE = {
    "sac_high": (50, 80, TOP, TOP),
    "motion_low": (0, 0, 10, 30),
    "motion_normal": (10, 30, TOP, TOP),
    "motion_high": (50, 80, TOP, TOP),
    "impedance_high": (150, 250, TOP, TOP),
    "spread_high": (10, 30, TOP, TOP),
    "noise1_high": (1.5, 3, TOP, TOP),
    "noise2_high": (1.5, 3, TOP, TOP),
    "alarm_high": (0, 1, TOP, TOP),
    "apnoea_high": (0, 1, TOP, TOP),
    "status_abnormal": (0, 0, 10, 40),
    "status_normal": (60, 90, 100, 100),
}
PRESET_SETS = {preset: _graded(edges) | _AT_ANY_AGE for preset, edges in _EDGES.items()}
DEFAULT_SETS = PRESET_SETS["adult"]
DEFAULT_RULES = (
    *(f"hypotension if {name}_low" for name in ("systolic", "diastolic")),
    *(f"hypertension if {name}_high" for name in ("systolic", "diastolic")),
    "endoleak if sac_high",
    "moving if motion_normal",
    "loose if impedance_high",
    *(
        f"patient_abnormal if {x}"
        for x in ("hypotension", "hypertension", "endoleak", "alarm_high")
    ),
    *(f"patient_abnormal if {x}" for x in ("apnoea_high", "spo2_low")),
    *(f"patient_abnormal if respiration_{grade}" for grade in ("low", "high")),
    # Leads that agree are believed. Where they do not, or there are none, the pulse decides.
    *(f"patient_abnormal if {x}_low and not spread_high" for x in INPUTS[:2]),
    *(f"patient_abnormal if {x}_high and not spread_high and not motion_high" for x in INPUTS[:2]),
    *(f"aux1 if {x}_normal and not spread_high" for x in INPUTS[:2]),
    "patient_abnormal if pulse_low and not aux1",
    "patient_abnormal if pulse_high and not aux1 and not motion_high",
    *(f"informed if {x}_{grade} and not spread_high" for x in INPUTS[:2] for grade in GRADES),
    *(f"informed if pulse_{grade}" for grade in GRADES),
    "informed if alarm_high",
    "patient_normal if informed and not patient_abnormal",
    # A lethal rhythm looks like noise, and is no fault of the equipment.
    *(f"system_abnormal if {x}_high and not alarm_high" for x in ("noise1", "noise2", "spread")),
    "system_abnormal if loose",
    "system_normal if not system_abnormal",
    "global_normal if informed",
    "global_abnormal if not informed",
)

Corners = tuple[float, float, float, float]


class Rule(NamedTuple):
    conclusion: int
    terms: tuple[tuple[int, bool], ...]  # an address, and whether it is negated


@dataclass(frozen=True)
class FuzzyTables:
    """`sets` adds to those of the `preset`, or replaces them by name. `rules` run in order."""

    sets: Any = ()
    rules: Any = DEFAULT_RULES
    preset: str = "adult"  # `Settings` puts its own here

    def __post_init__(self) -> None:
        try:
            sets = tuple((name, tuple(corners)) for name, corners in dict(self.sets).items())
            rules = tuple(self.rules)
        except (TypeError, ValueError):
            raise VitalvoteError(
                "fuzzy.sets must be a table of lists, and fuzzy.rules a list"
            ) from None
        object.__setattr__(self, "sets", sets)
        object.__setattr__(self, "rules", rules)
        self.words()

    @cached_property
    def corners(self) -> dict[int, Corners]:
        """By slot. An edge is at least 1 wide, so a steeper one leans outwards."""
        table = {}
        for name, corners in (PRESET_SETS[self.preset] | dict(self.sets)).items():
            if name not in SET_SLOTS:
                raise VitalvoteError(f"no fuzzy set {name!r}; the sets are {', '.join(SET_SLOTS)}")
            numbers = len(corners) == 4 and all(type(x) in (int, float) for x in corners)
            if not (numbers and 0 <= corners[0] <= corners[1] <= corners[2] <= corners[3] <= TOP):
                raise VitalvoteError(
                    f"fuzzy set {name} must be four corners, rising from 0 to {TOP}"
                )
            a, b, c, d = MEASURE.values(MEASURE.codes(corners)).tolist()
            table[SET_SLOTS[name]] = (min(a, b - 1), b, c, max(d, c + 1))
        return table

    @cached_property
    def parsed(self) -> list[Rule]:
        if len(self.rules) >= TABLE_WORDS - RULES_AT:
            raise VitalvoteError(f"there is room for {TABLE_WORDS - RULES_AT - 1} fuzzy rules")
        return list(map(_rule, self.rules))

    def words(self) -> list[int]:
        """Two edges for each set, as a foot and a slope; then the rules."""
        words = [0] * RULES_AT
        for slot, (a, b, c, d) in self.corners.items():
            for side, (foot, width) in enumerate(((a, b - a), (d, d - c))):
                words[2 * slot + side] = CORNER.code(foot + 1) << SLOPE.bits | SLOPE.code(1 / width)
        for conclusion, terms in [*self.parsed, *[Rule(NEVER, ())] * TABLE_WORDS]:
            word = conclusion - FIRST_CONCLUSION
            for address, negated in [*terms, *[(NEVER, True)] * TERMS][:TERMS]:
                word = word << TERM_BITS | address << 1 | negated
            words.append(word)
        return words[:TABLE_WORDS]


def _rule(text: Any) -> Rule:
    parts = re.fullmatch(r"(\w+) if (.+)", " ".join(str(text).split()))
    terms = parts[2].split(" and ") if parts else []
    if not parts or parts[1] not in CONCLUSIONS or len(terms) > TERMS:
        raise VitalvoteError(
            f"fuzzy rule {text!r} must read CONCLUSION if [not] NAME, with up to {TERMS} names "
            f"joined by and; the conclusions are {', '.join(CONCLUSIONS)}"
        )
    for name in (term.removeprefix("not ") for term in terms):
        if name not in ADDRESSES:
            raise VitalvoteError(f"fuzzy rule {text!r}: {name!r} is no input's set or conclusion")
    pairs = ((ADDRESSES[term.removeprefix("not ")], term.startswith("not ")) for term in terms)
    return Rule(ADDRESSES[parts[1]], tuple(pairs))


DEFAULT_TABLES = FuzzyTables()


class Finding(IntFlag):
    """The conclusions that follow the statuses', where they are over a half true."""

    HYPOTENSION = 1
    HYPERTENSION = 2
    ENDOLEAK = 4
    MOVING = 8
    LOOSE = 16


class Condition(IntFlag):
    """Table II. The first three are the validated alarms of the same definition."""

    ASYSTOLE = 1
    EXTREME_BRADYCARDIA = 2
    EXTREME_TACHYCARDIA = 4
    HYPOTENSION = 8
    HYPERTENSION = 16
    ENDOLEAK = 32


class Test(IntEnum):
    NONE = 0
    STIMULUS = 1
    SHORTED = 2
    IMPEDANCE = 3
    LINEARITY = 4
    LINK = 5


class Part(IntEnum):
    """What the fault tree has found. A part that fails a test has that test's number."""

    NONE = 0
    AMPLIFIER = 1
    FRONT_END = 2
    ELECTRODE = 3
    CONVERTER = 4
    LINK = 5
    TESTING = 6
    MOTION = 7  # temporary
    UNEXPLAINED = 8  # every test passed
    UNTESTED = 9  # some test got no answer


class Symptom(IntEnum):
    DISAGREES = 0
    REDUCED = 1
    NOISY = 2
    OUT_OF_SCALE = 3
    CORRUPTED = 4


FAULT_TREE = (  # the tests for each symptom, in order
    (Test.SHORTED, Test.IMPEDANCE),
    (Test.LINEARITY, Test.IMPEDANCE),
    (Test.IMPEDANCE, Test.SHORTED, Test.LINK),
    (Test.STIMULUS, Test.IMPEDANCE),
    (Test.LINK, Test.IMPEDANCE),
)
TROUBLE_TICKS, ANSWER_TICKS = ticks(2), ticks(10)  # before the first test; for each one's answer
