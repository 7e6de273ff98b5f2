"""The alarms, their priorities, and the reasons for a verdict."""

from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np

from .codes import SOURCE_NAMES


class Alarm(IntEnum):
    """An alarm's number is also its bit in a mask."""

    ASYSTOLE = 0
    VFIB = 1
    VTACH = 2
    BRADYCARDIA = 3
    TACHYCARDIA = 4
    NO_PULSE = 5
    HR_LOW = 6
    HR_HIGH = 7
    PVC_RUN = 8
    COUPLET = 9
    BIGEMINY = 10
    PVC_RATE = 11
    MISSED_BEAT = 12
    IRREGULAR = 13
    NO_RATE = 14
    ECG_LOST = 15
    PULSE_LOST = 16
    CHANNEL_FAULT = 17
    VITAL_LOST = 18
    GLUCOSE_LOST = 19
    RESPIRATION = 20
    PRESSURE = 21
    TEMPERATURE = 22
    SPO2 = 23
    SIGNATURE = 24
    APNOEA = 25
    DESATURATION = 26
    GLUCOSE_LOW = 27
    GLUCOSE_HIGH = 28
    REPLACE_SENSOR = 29
    AFIB = 30


ALARM_NAMES = tuple(alarm.name.lower() for alarm in Alarm)
ALARM_BITS = 5  # of a port that carries an alarm's number
# A mask leaves `monitor` on two ports: the first alarms on one, and the rest on a `more_` port.
FIRST_ALARMS, MORE_ALARMS = 25, 7


class Priority(IntEnum):
    NONE = 0
    LOW = 1
    MEDIUM = 2
    HIGH = 3


def span(first: Alarm, last: Alarm) -> int:
    """The mask of the alarms from `first` to `last`."""
    return (2 << last) - (1 << first)


def mask_of(names: str) -> int:
    """Of the alarms with these names, parted by spaces."""
    return sum(1 << Alarm[name] for name in set(names.upper().split()))


LETHAL = span(Alarm.ASYSTOLE, Alarm.VTACH)
ARREST = span(Alarm.ASYSTOLE, Alarm.VFIB)
# In an arrest these would describe compressions or noise, or say the same again.
MOOT_IN_ARREST = span(Alarm.VTACH, Alarm.IRREGULAR) | mask_of("pulse_lost afib")
MOOT_IN_VTACH = span(Alarm.PVC_RUN, Alarm.IRREGULAR)
TECHNICAL = span(Alarm.NO_RATE, Alarm.GLUCOSE_LOST) | 1 << Alarm.REPLACE_SENSOR
# The default priorities. Diagnosis goes by these, whatever is set for the panel.
HIGH = span(Alarm.ASYSTOLE, Alarm.NO_PULSE) | span(Alarm.APNOEA, Alarm.DESATURATION)
MEDIUM = span(Alarm.HR_LOW, Alarm.PVC_RUN) | span(Alarm.NO_RATE, Alarm.PULSE_LOST)
MEDIUM |= span(Alarm.GLUCOSE_LOST, Alarm.SPO2) | span(Alarm.GLUCOSE_LOW, Alarm.GLUCOSE_HIGH)
UNSETTLING = HIGH | MEDIUM  # no signature is learned under these; afib may last for good
MEDIUM |= 1 << Alarm.AFIB


def whole_mask(first: Any, more: Any) -> Any:
    """From its two ports, as numbers or as arrays."""
    return first + more * np.int64(1 << FIRST_ALARMS)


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
    Reason.NO_EVIDENCE: "no witness refutes it",
    Reason.NOT_THROUGHOUT: "no witness refutes it for the whole of its window",
    Reason.NOT_VIABLE: "the ECG and the pulse are not fit for fusion",
    Reason.NOT_JUDGED: "this alarm is never rejected",
    Reason.BEATS: "clean beats go on in {}",
    Reason.NORMAL_BEATS: "unchanged normal beats go on in {}",
    Reason.FASTER_BEATS: "clean beats in {} are too fast for it",
    Reason.SLOWER_BEATS: "clean beats in {} are too slow for it",
    Reason.STEADY: "the beat in {} keeps its shape and rhythm",
    Reason.ARTEFACT: "the ECG's waves are artefact, and clean beats go on in {}",
    Reason.NO_RUN: "the ECG has no run of ventricular beats, and clean beats go on in {}",
    Reason.IN_TURN: "at every moment some source refutes it, though not always the same one",
    Reason.RATE_WITHIN: "the confirmed rate, from {}, is within the limit",
    Reason.PULSE_RULE: "the pulse in {} meets the published rule",
    Reason.PULSE_RULE_ALONE: (
        "the pulse in {} meets the published rule; "
        "pulse quality stands in for SpO2 or perfusion index"
    ),
}

# A ruling is a Reason above the Source that bears witness.
WITNESS_BITS = 3
RULING_BITS = 4 + WITNESS_BITS
FIRST_REFUTING = Reason.BEATS << WITNESS_BITS

# The ruling that decides each alarm; one that is not here is never rejected.
CLAIMS = {
    Alarm.ASYSTOLE: "asystole",
    Alarm.VFIB: "vfib",
    Alarm.VTACH: "vtach",
    Alarm.BRADYCARDIA: "brady",
    Alarm.TACHYCARDIA: "tachy",
    Alarm.HR_LOW: "low",
    Alarm.HR_HIGH: "high",
    **dict.fromkeys((Alarm.PVC_RUN, Alarm.COUPLET, Alarm.BIGEMINY, Alarm.PVC_RATE), "pvc"),
    Alarm.MISSED_BEAT: "missed",
    **dict.fromkeys((Alarm.IRREGULAR, Alarm.AFIB), "irregular"),
}


def ruling(reason: Reason, witness: int = 0) -> int:
    return reason << WITNESS_BITS | int(witness)


def ruling_text(code: int, signals: dict[str, str]) -> str:
    """`signals` names the signal on each source's port."""
    reason, witness = divmod(code, 1 << WITNESS_BITS)
    port = SOURCE_NAMES[witness]
    return REASON_TEXTS[Reason(reason)].format(signals.get(port, port))
