"""A recording as it was read, and what kind each of its signals is."""

import math
import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.inputs import Kind as Kind
from .series import Series, head
from .units import MICROVOLTS, plain

LONGEST_S = 7 * 24 * 3600
HIGHEST_HZ = 50_000
SLOWEST_WAVE_HZ = 4  # a slower RESP is a monitor's count of breaths


@dataclass(frozen=True)
class Signal:
    name: str
    values: Series  # NaN where a sample is missing
    fs: float
    unit: str = ""  # empty for the usual one: mV for an ECG, mmHg for a pressure
    declared: Kind | None = None
    foreign: bool = False  # it is a user's, so its unit is checked against its values
    gain: float = 1  # ADC counts to the unit, if the file holds counts
    uncalibrated: bool = False  # the file gives no gain, so `gain` is assumed

    @property
    def named_kind(self) -> Kind | None:
        for kind in reversed(Kind):
            if re.fullmatch(f"(?:{kind.row.pattern})(#\\d+)?", self.name.upper()):
                return Kind.RESP_RATE if kind == Kind.RESP and self.fs < SLOWEST_WAVE_HZ else kind
        return None

    @property
    def kind(self) -> Kind:
        by_unit = Kind.ECG if plain(self.unit) in MICROVOLTS else Kind.OTHER
        return self.declared or self.named_kind or by_unit


@dataclass(frozen=True)
class Recording:
    name: str
    signals: tuple[Signal, ...]

    def of_kind(self, kind: Kind) -> list[Signal]:
        """An unknown signal in volts counts as an ECG only if none is named as one."""
        signals = [signal for signal in self.signals if signal.kind == kind]
        return [signal for signal in signals if signal.declared or signal.named_kind] or signals

    @property
    def seconds(self) -> float:
        return max(len(signal.values) / signal.fs for signal in self.signals)

    def until(self, time_s: float) -> "Recording":
        """The samples from before that time."""
        ends = (math.ceil(time_s * signal.fs - 1e-6) for signal in self.signals)
        cut = (
            replace(s, values=head(s.values, end))
            for s, end in zip(self.signals, ends, strict=True)
        )
        return replace(self, signals=tuple(cut))

    def find(self, wanted: str) -> Signal:
        """A signal by its name, in any letter case. `NAME=ecg` also says what kind it is."""
        name, _, kind = wanted.rpartition("=")
        if kind.lower() not in (Kind.ECG, Kind.PPG, Kind.ABP) or not name:
            name, kind = wanted, ""
        for signal in sorted(self.signals, key=lambda signal: signal.name != name):
            if signal.name.lower() == tidy_name(name).lower():
                return replace(signal, declared=Kind(kind.lower())) if kind else signal
        raise VitalvoteError(f"{self.name} has no signal {name!r}; it has {self.names}")

    @property
    def names(self) -> str:
        return ", ".join(signal.name for signal in self.signals)


def tidy_name(name: str) -> str:
    """Some databases end each name with a comma. No control character reaches a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in name).split()).strip(" ,")


def check_length(source: Path | str, seconds: float) -> None:
    if seconds > LONGEST_S:
        raise VitalvoteError(f"{source} lasts {seconds / 86400:.3g} days; the limit is a week")


def notice(text: str) -> None:
    """Say what was assumed about a file."""
    print(f"vitalvote: {text}", file=sys.stderr)


def distinct_names(names: list[str]) -> list[str]:
    """A repeated name gets a number: ECG, ECG#2."""
    counts = [names[: index + 1].count(name) for index, name in enumerate(names)]
    return [name + f"#{count}" * (count > 1) for name, count in zip(names, counts, strict=True)]
