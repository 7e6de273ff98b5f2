"""Masks of alarms, as their rows make them, and the reasons for a verdict."""

from enum import IntEnum
from functools import cache

from .alarm_rows import Alarm as Alarm
from .alarm_rows import Priority as Priority
from .alarm_rows import Trait
from .codes import SOURCE_NAMES
from .layout import in_order

ALARM_NAMES = in_order("number", ((int(x), name.lower()) for name, x in Alarm.__members__.items()))
ALARM_BITS = 6  # of a port that carries an alarm's number
MASK_BITS = 1 << ALARM_BITS  # of a mask on a top's ports, so that a new alarm changes no port
if len(Alarm) > MASK_BITS:
    raise ValueError(f"The ports and registers have room for {MASK_BITS} alarms.")
if list(Alarm) != sorted(Alarm):  # the hardware's tables are made by going through them
    raise ValueError("The alarms' rows must be in the order of their numbers.")


def span(first: Alarm, last: Alarm) -> int:
    """The mask of the alarms from `first` to `last`."""
    return (2 << last) - (1 << first)


def mask_of(names: str) -> int:
    """Of the alarms with these names, parted by spaces."""
    return sum(1 << Alarm[name] for name in set(names.upper().split()))


def having(trait: Trait) -> int:
    """The mask of the alarms with this trait."""
    return sum(1 << alarm for alarm in Alarm if trait in alarm.row.traits)


LETHAL = span(Alarm.ASYSTOLE, Alarm.VTACH)
ARREST = span(Alarm.ASYSTOLE, Alarm.VFIB)
MOOT_IN_ARREST, MOOT_IN_VTACH = having(Trait.MOOT_IN_ARREST), having(Trait.MOOT_IN_VTACH)
TECHNICAL = having(Trait.TECHNICAL)
HIGH, MEDIUM = (
    sum(1 << alarm for alarm in Alarm if alarm.row.priority == priority)
    for priority in (Priority.HIGH, Priority.MEDIUM)
)
UNSETTLING = (HIGH | MEDIUM) & ~having(Trait.CHRONIC)  # no signature is learned under these


@cache
def alarm_names(mask: int) -> str:
    return " ".join(name for bit, name in enumerate(ALARM_NAMES) if mask >> bit & 1)


class State(IntEnum):
    """What an entry in the log says of an alarm."""

    ENDED = 0
    KEPT = 1
    REJECTED = 2


class Reason(IntEnum):
    """Why an alarm stands, or from BEATS on, why it does not."""

    NO_EVIDENCE = 0
    NOT_THROUGHOUT = 1
    NOT_VIABLE = 2
    NOT_JUDGED = 3
    BEATS = 4
    NORMAL_BEATS = 5
    FASTER_BEATS = 6
    SLOWER_BEATS = 7
    STEADY = 8
    ARTEFACT = 9
    NO_RUN = 10
    RATE_WITHIN = 11
    PULSE_RULE = 12
    PULSE_RULE_ALONE = 13
    IN_TURN = 14


REASON_TEXTS = {
    Reason.NO_EVIDENCE: "no other signal shows it to be false",
    Reason.NOT_THROUGHOUT: "no other signal stayed normal for long enough to rule it out",
    Reason.NOT_VIABLE: "the ECG and the pulse are too poor to check each other",
    Reason.NOT_JUDGED: "no other signal can rule out this kind of alarm",
    Reason.BEATS: "clean beats go on in {}",
    Reason.NORMAL_BEATS: "unchanged normal beats go on in {}",
    Reason.FASTER_BEATS: "clean beats in {} are too fast for it",
    Reason.SLOWER_BEATS: "clean beats in {} are too slow for it",
    Reason.STEADY: "the beat in {} keeps its shape and rhythm",
    Reason.ARTEFACT: "the ECG's waves are artefact, and clean beats go on in {}",
    Reason.NO_RUN: "the ECG has no run of ventricular beats, and clean beats go on in {}",
    Reason.IN_TURN: "at every moment one signal or another showed it to be false, and last {}",
    Reason.RATE_WITHIN: "the confirmed rate, from {}, is within the limit",
    Reason.PULSE_RULE: "the pulse in {} meets the published rule",
    Reason.PULSE_RULE_ALONE: (
        "the pulse in {} meets the published rule; "
        "pulse quality stands in for SpO2 or perfusion index"
    ),
}

# A verdict is a Reason above the Source that bears witness.
WITNESS_BITS = 3
VERDICT_BITS = 4 + WITNESS_BITS
FIRST_REFUTING = Reason.BEATS << WITNESS_BITS

# The verdict that decides each alarm; one that is not here is never rejected.
CLAIMS = {alarm: alarm.row.claim for alarm in Alarm if alarm.row.claim}


def verdict_code(reason: Reason, witness: int = 0) -> int:
    return reason << WITNESS_BITS | int(witness)


def verdict_text(code: int, signals: dict[str, str]) -> str:
    """`signals` names the signal on each source's port."""
    reason, witness = divmod(code, 1 << WITNESS_BITS)
    port = SOURCE_NAMES[witness]
    return REASON_TEXTS[Reason(reason)].format(signals.get(port, port))
