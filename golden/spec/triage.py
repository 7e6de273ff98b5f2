"""Which alarms are worth hearing, and when. docs/annunciation.md gives the rules."""

from collections.abc import Mapping
from dataclasses import field, make_dataclass
from typing import Any, NamedTuple

from .alarm_codes import ALARM_NAMES, HIGH, LETHAL, MEDIUM, Alarm, Priority, mask_of
from .timing import ticks

# These are always of high priority, and always sound.
FIXED = LETHAL | 1 << Alarm.NO_PULSE


class Ranks(NamedTuple):
    """Masks of alarms. One that is neither high nor medium is low; one that is both is high."""

    high: int = HIGH
    medium: int = MEDIUM
    silent: int = mask_of("couplet bigeminy missed_beat irregular signature")

    def guarded(self) -> "Ranks":
        """As the hardware takes them, whatever it is given."""
        return Ranks(self.high | FIXED, self.medium, self.silent & ~FIXED)

    def priority(self, mask: int) -> Priority:
        """The highest among some alarms."""
        return Priority(3 if mask & self.high else 2 if mask & self.medium else mask != 0)


def _table(name: str, kind: type, values: list[Any]) -> Any:
    fields = [(key, kind, field(default=x)) for key, x in zip(ALARM_NAMES, values, strict=True)]
    return make_dataclass(name, fields, frozen=True, namespace={"__module__": __name__})


# The two tables of the settings, with a field for each alarm.
Priorities = _table("Priorities", str, [Ranks().priority(1 << n).name.lower() for n in Alarm])
Audible = _table("Audible", bool, [not Ranks().silent >> n & 1 for n in Alarm])
Priorities.__module__ = Audible.__module__ = __name__  # so that settings can be pickled
PRIORITY_NAMES = ("low", "medium", "high")

# A lesser alarm, and the greater ones with the same cause under which it does not sound.
_ARREST, _LETHAL = "asystole vfib no_pulse", "asystole vfib vtach"
_GREATER = {
    "hr_low": "bradycardia asystole",
    "hr_high": "tachycardia vtach vfib",
    "pvc_run": _LETHAL,
    **dict.fromkeys(("couplet", "bigeminy", "pvc_rate"), f"{_LETHAL} pvc_run"),
    **dict.fromkeys(("missed_beat", "irregular"), f"{_LETHAL} afib"),
    "no_rate": f"{_ARREST} vtach ecg_lost",
    "pulse_lost": f"{_ARREST} vtach",
    "channel_fault": f"{_ARREST} vtach no_rate ecg_lost pulse_lost",
    "vital_lost": _ARREST,
    "respiration": "apnoea",
    "pressure": f"{_ARREST} vtach",
    "spo2": "desaturation",
    "signature": f"{_LETHAL} bradycardia tachycardia hr_low hr_high pressure",
    "replace_sensor": "glucose_lost",
}
GREATER = tuple(mask_of(_GREATER.get(name, "")) for name in ALARM_NAMES)

# While these are brief the voter still has a rate, so they are only logged.
RIDDEN = mask_of("ecg_lost pulse_lost channel_fault")
ONSET_ONLY = Alarm.AFIB  # it sounds during its wait, and not after


class Waits(NamedTuple):
    """In ticks. An alarm of high priority has none."""

    first: int = 0  # from when it is kept until it sounds
    again: int = ticks(10)  # the same, when it comes back unanswered or outlasts a greater one
    gap: int = ticks(120)  # if it comes back within this, it is the same alarm


def _fault(first_s: float, again_s: float) -> Waits:
    return Waits(ticks(first_s), ticks(again_s), gap=ticks(30))


_ECTOPY = ("couplet", "bigeminy", "pvc_rate", "missed_beat", "irregular", "signature")
_WAITS: Mapping[str, Waits] = {
    # Tachycardia and vtach take a few beats more to be sure of, and then speak for these.
    **dict.fromkeys(("hr_high", "pvc_run"), Waits(first=ticks(2))),
    **dict.fromkeys(_ECTOPY, Waits(gap=ticks(300))),  # they come in showers
    "no_rate": _fault(2, 5),  # with the 8 s that the voter waits at power-up, within 10 s
    "ecg_lost": _fault(5, 10),
    "pulse_lost": _fault(10, 10),  # a hand that moves is soon still
    "channel_fault": _fault(20, 20),
    "vital_lost": _fault(20, 20),  # a line is sampled or zeroed in less
    "respiration": Waits(ticks(15), ticks(15)),  # a sigh or speech moves the rate for a few breaths
    "pressure": Waits(first=ticks(5)),  # and a flush moves this for a few beats
    "afib": Waits(first=ticks(30), again=0, gap=ticks(60)),  # three bursts
}
WAITS = tuple(_WAITS.get(name, Waits()) for name in ALARM_NAMES)
# So long after the last new sound, a patient's alarm of medium priority that comes back is heard
# at once, even if nobody has answered it.
LULL_TICKS = ticks(300)
