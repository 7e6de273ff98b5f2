"""The priority of each alarm, and whether it sounds, as they can be set."""

from dataclasses import field, make_dataclass
from typing import Any, NamedTuple

from .alarm_codes import ALARM_NAMES, HIGH, MEDIUM, Alarm, Priority, having
from .alarm_rows import Trait

FIXED = having(Trait.FIXED)


class Ranks(NamedTuple):
    """Masks of alarms. One that is neither high nor medium is low; one that is both is high."""

    high: int = HIGH
    medium: int = MEDIUM
    silent: int = having(Trait.SILENT)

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
