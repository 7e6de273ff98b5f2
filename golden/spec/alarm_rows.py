"""Each alarm, as one row. docs/extending.md says how to add one."""

from enum import Flag, IntEnum, auto
from typing import NamedTuple

from .timing import ticks


class Priority(IntEnum):
    NONE = 0
    LOW = 1
    MEDIUM = 2
    HIGH = 3


class Trait(Flag):
    NONE = 0
    TECHNICAL = auto()  # it is about the equipment
    FIXED = auto()  # it is always of high priority, and always sounds
    SILENT = auto()  # by default it is shown without a sound
    OF_RATE = auto()  # it is judged only while its condition holds, and not until it ends
    MOOT_IN_ARREST = auto()  # there it would describe compressions or noise, or say the same again
    MOOT_IN_VTACH = auto()
    RIDDEN = auto()  # while it is brief the voter still has a rate, so it is only logged
    ONSET_ONLY = auto()  # it sounds during its first wait, and is then only shown
    CHRONIC = auto()  # it may last for good, so a signature is learned under it


class Timing(NamedTuple):
    """In ticks."""

    onset: int  # a condition lasts this long before it is an alarm
    release: int  # and is gone for this long before the alarm ends
    window: int  # under the default rules, witnesses refute it throughout this long


class Waits(NamedTuple):
    """In ticks. An alarm of high priority has none."""

    first: int = 0  # from when it is kept until it sounds
    again: int = ticks(10)  # the same, when it comes back unanswered or outlasts a greater one
    gap: int = ticks(120)  # if it comes back within this, it is the same alarm


_EVENT, _RATE = Timing(1, ticks(4), ticks(4)), Timing(ticks(3), ticks(2), 1)
_AT_ONCE, _AFTER_3_S = Timing(1, ticks(2), 1), Timing(ticks(3), ticks(2), 1)


class Row(NamedTuple):
    priority: Priority  # by default. Diagnosis goes by this, whatever is set for the panel.
    seen: str  # what a nurse is told; it begins each reason in alarms.csv
    condition: str  # as docs/alarms.md gives it
    traits: Trait = Trait.NONE
    claim: str = ""  # the verdict that decides it; with none, it is never rejected
    timing: Timing = _EVENT
    waits: Waits = Waits()
    under: str = ""  # the greater alarms with the same cause, under which it does not sound


def _fault(first_s: float, again_s: float) -> Waits:
    return Waits(ticks(first_s), ticks(again_s), gap=ticks(30))


_LOW, _MEDIUM, _HIGH = Priority.LOW, Priority.MEDIUM, Priority.HIGH
_OF_RATE, _ECTOPY = Trait.OF_RATE | Trait.MOOT_IN_ARREST, Trait.MOOT_IN_ARREST | Trait.MOOT_IN_VTACH
_ARREST, _LETHAL = "asystole vfib no_pulse", "asystole vfib vtach"
_SHOWERS = Waits(gap=ticks(300))  # ectopic beats come in showers
_PRELUDE = Waits(first=ticks(2))  # tachycardia and vtach take a few beats more to be sure of


class Alarm(IntEnum):
    """An alarm's number is also its bit in a mask."""

    row: Row

    def __new__(cls, number: int, *row: Row) -> "Alarm":
        alarm = int.__new__(cls, number)
        alarm._value_, (alarm.row,) = number, row
        return alarm

    # fmt: off
    ASYSTOLE = 0, Row(
        _HIGH, "the ECG shows no heartbeat",
        "no QRS for 4 s; noise or P waves in one lead cannot hide a pause in the other",
        Trait.FIXED, "asystole", _EVENT._replace(release=ticks(2)))
    VFIB = 1, Row(
        _HIGH, "the ECG shows ventricular fibrillation or flutter",
        "2.5 s of [flutter or fibrillation](rhythms.md)", Trait.FIXED, "vfib")
    VTACH = 2, Row(
        _HIGH, "the ECG shows a fast run of ventricular beats",
        "a [run of 5 ventricular beats](rhythms.md) over 100 bpm",
        Trait.FIXED | Trait.MOOT_IN_ARREST, "vtach")
    BRADYCARDIA = 3, Row(
        _HIGH, "the heart is very slow",
        "5 beats under 40 bpm", _OF_RATE, "brady")
    TACHYCARDIA = 4, Row(
        _HIGH, "the heart is very fast",
        "17 beats over 140 bpm; a slower one sets the count back by two", _OF_RATE, "tachy")
    NO_PULSE = 5, Row(
        _HIGH, "the pulse has stopped, though its sensor is in place",
        "the [circulation](arrests.md#the-circulation) has stopped",
        Trait.FIXED | Trait.MOOT_IN_ARREST, timing=_AT_ONCE)
    HR_LOW = 6, Row(
        _MEDIUM, "the heart rate is at or under its low limit",
        "for 3 s the ECG's, the confirmed or a voted rate is at or under the low limit",
        _OF_RATE, "low", _RATE, under="bradycardia asystole")
    HR_HIGH = 7, Row(
        _MEDIUM, "the heart rate is at or over its high limit",
        "for 3 s one of those rates is at or over the high limit",
        _OF_RATE, "high", _RATE, _PRELUDE, under="tachycardia vtach vfib")
    PVC_RUN = 8, Row(
        _MEDIUM, "three or more ventricular beats came in a row",
        "3 or more ventricular beats in a row; if their shapes are strange, once a normal "
        "beat shows that it was not noise",
        _ECTOPY, "pvc", waits=_PRELUDE, under=_LETHAL)
    COUPLET = 9, Row(
        _LOW, "two ventricular beats came in a row",
        "2 in a row",
        _ECTOPY | Trait.SILENT, "pvc", waits=_SHOWERS, under=f"{_LETHAL} pvc_run")
    BIGEMINY = 10, Row(
        _LOW, "every other beat is ventricular",
        "normal and ventricular beats alternate three times",
        _ECTOPY | Trait.SILENT, "pvc", waits=_SHOWERS, under=f"{_LETHAL} pvc_run")
    PVC_RATE = 11, Row(
        _LOW, "there were too many ventricular beats in a minute",
        "over 10 in the last minute, counted while the lead is clean",
        _ECTOPY, "pvc_rate", Timing(1, ticks(10), ticks(30)), _SHOWERS,
        under=f"{_LETHAL} pvc_run")
    MISSED_BEAT = 12, Row(
        _LOW, "a beat of a regular rhythm did not come",
        "after four regular intervals, one of 1.75 times the last; not in `irregular` or "
        "`afib`", _ECTOPY | Trait.SILENT, "missed", waits=_SHOWERS, under=f"{_LETHAL} afib")
    IRREGULAR = 13, Row(
        _LOW, "the rhythm is irregular",
        "8 of 16 intervals differ from the last by over 80 ms and an eighth",
        _ECTOPY | Trait.SILENT, "irregular", Timing(1, ticks(10), ticks(10)), _SHOWERS,
        under=f"{_LETHAL} afib")
    NO_RATE = 14, Row(
        _MEDIUM, "no heart rate can be trusted: check the patient and the sensors",
        "the voter vouches for no rate", Trait.TECHNICAL, timing=_AT_ONCE,
        waits=_fault(2, 5),  # with the 8 s that the voter waits at power-up, within 10 s
        under=f"{_ARREST} vtach ecg_lost")
    ECG_LOST = 15, Row(
        _MEDIUM, "there is no ECG: check the leads",
        "for 2 s, every lead is missing, railed or flat", Trait.TECHNICAL | Trait.RIDDEN,
        timing=_AT_ONCE._replace(onset=ticks(2)), waits=_fault(5, 10))
    PULSE_LOST = 16, Row(
        _MEDIUM, "there is no usable pulse wave: check the probe or the line",
        "the [circulation](arrests.md#the-circulation) is unreadable: the sensor is out or noisy",
        Trait.TECHNICAL | Trait.RIDDEN | Trait.MOOT_IN_ARREST, timing=_AT_ONCE,
        waits=_fault(10, 10),  # a hand that moves is soon still
        under=f"{_ARREST} vtach")
    CHANNEL_FAULT = 17, Row(
        _LOW, "the heart rate is not confirmed by both channels: check the sensors",
        "for 5 s the voter has shown a rate with a fault", Trait.TECHNICAL | Trait.RIDDEN,
        # One disturbed beat keeps a channel out for about 4 s, while it finds two intervals again.
        timing=_AT_ONCE._replace(onset=ticks(5)), waits=_fault(20, 20),
        under=f"{_ARREST} vtach no_rate ecg_lost pulse_lost")
    VITAL_LOST = 18, Row(
        _LOW, "a vital sign that was measured has no value: check its sensor",
        "for 3 s another [vital sign](diagnosis.md#the-other-vital-signs) that was measured "
        "has no voted value", Trait.TECHNICAL, timing=_AFTER_3_S,
        waits=_fault(20, 20),  # a line is sampled or zeroed in less
        under=_ARREST)
    GLUCOSE_LOST = 19, Row(
        _MEDIUM, "there is no recent glucose value: check the sensors",
        "the last round of [glucose sensors](diagnosis.md#glucose-from-several-sensors) "
        "gave no value, or was 20 minutes ago", Trait.TECHNICAL)
    RESPIRATION = 20, Row(
        _MEDIUM, "the breathing rate is outside its limits",
        "for 6 s the rate of breathing is at or past a limit",
        timing=_RATE._replace(onset=ticks(6)),  # the rate moves only once a breath
        waits=Waits(ticks(15), ticks(15)),  # a sigh or speech moves it for a few breaths
        under="apnoea")
    PRESSURE = 21, Row(
        _MEDIUM, "the systolic pressure is outside its limits",
        "for 3 s the systolic pressure is at or past a limit", timing=_RATE,
        waits=Waits(first=ticks(5)),  # a flush moves it for a few beats
        under=f"{_ARREST} vtach")
    TEMPERATURE = 22, Row(
        _MEDIUM, "the temperature is outside its limits",
        "for 3 s the temperature is at or past a limit", timing=_RATE)
    SPO2 = 23, Row(
        _MEDIUM, "SpO2 is outside its limits",
        "for 3 s SpO2 is at or past a limit", timing=_RATE, under="desaturation")
    SIGNATURE = 24, Row(
        _LOW, "the beats or the pressure differ from this patient's usual ones",
        "the patient has left the [signature](diagnosis.md#the-patients-signature)",
        Trait.SILENT, waits=_SHOWERS,
        under=f"{_LETHAL} bradycardia tachycardia hr_low hr_high pressure")
    APNOEA = 25, Row(
        _HIGH, "the patient has stopped breathing",
        "no breath for 20 s, or another device counts none; `respiration` follows it",
        timing=_AT_ONCE)  # its condition has already waited
    DESATURATION = 26, Row(
        _HIGH, "SpO2 is dangerously low",
        "for 3 s either SpO2 is at or under 80%; `spo2` is raised with it", timing=_RATE)
    GLUCOSE_LOW = 27, Row(
        _MEDIUM, "glucose is low",
        "the last glucose value is at or under 3.9 mmol/L")
    GLUCOSE_HIGH = 28, Row(
        _MEDIUM, "glucose is high",
        "the last glucose value is at or over 13.9 mmol/L")
    REPLACE_SENSOR = 29, Row(
        _LOW, "a glucose sensor is worn out: replace it",
        "a glucose sensor is worn out", Trait.TECHNICAL, under="glucose_lost")
    AFIB = 30, Row(
        _MEDIUM, "the rhythm is that of atrial fibrillation",
        "the intervals are those of [atrial fibrillation](rhythms.md)",
        Trait.CHRONIC | Trait.ONSET_ONLY | Trait.MOOT_IN_ARREST, "irregular",
        Timing(1, ticks(2), ticks(10)),
        Waits(first=ticks(30), again=0, gap=ticks(60)))  # three bursts
    PAUSE = 31, Row(
        _MEDIUM, "the heart paused",
        "no QRS for 3 s, which is three quarters of the limit for asystole",
        _ECTOPY, "asystole", _EVENT._replace(release=ticks(15)),
        Waits(first=ticks(1.5), again=ticks(1.5)), under="asystole vfib bradycardia")
    LINE_OPEN = 32, Row(
        _HIGH, "the arterial line reads no pressure: it may be open and bleeding",
        "for 10 s a line that had a sound pressure reads under 5 mmHg",
        timing=_AT_ONCE._replace(onset=ticks(10)))  # zeroing takes less
    # fmt: on
