"""A recording as it was read, and what kind each of its signals is."""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.inputs import Kind as Kind
from .naming import Identity, identify, is_filtered, kind_named, without_device
from .series import Series, stretch

LONGEST_S = 7 * 24 * 3600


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
    alias: str = ""  # what the file says that it is, where its name is only a channel's
    stride: float = 1  # rows from one value to the next, in a column that is mostly empty
    exact: bool = False  # the values are a port's own, a frame each

    @property
    def usual_name(self) -> str:
        return self.alias or without_device(self.name)

    @property
    def named_kind(self) -> Kind | None:
        return kind_named(self.usual_name)

    @cached_property
    def identity(self) -> Identity:
        if self.declared:
            return Identity(self.declared)
        return identify(self.usual_name, self.unit, self.values, self.fs, self.stride)

    @property
    def kind(self) -> Kind:
        return self.identity.kind


class Board(NamedTuple):
    """What a capture has besides its signals."""

    top: str
    sent: Mapping[str, Any]  # each field of its packets
    marks: Mapping[str, Series]  # the pacer's marker and the buttons, by port


@dataclass(frozen=True)
class Recording:
    name: str
    signals: tuple[Signal, ...]
    start: datetime | None = None
    board: Board | None = None

    def of_kind(self, kind: Kind) -> list[Signal]:
        """A guess counts only if none is named as that kind, and so does a filtered copy."""
        signals = [signal for signal in self.signals if signal.kind == kind]
        named = [signal for signal in signals if signal.declared or signal.named_kind] or signals
        return [signal for signal in named if not is_filtered(signal.name)] or named

    @property
    def seconds(self) -> float:
        return max(len(signal.values) / signal.fs for signal in self.signals)

    def until(self, time_s: float) -> "Recording":
        """The samples from before that time."""
        ends = (math.ceil(time_s * signal.fs - 1e-6) for signal in self.signals)
        cut = (
            replace(s, values=stretch(s.values, 0, end))
            for s, end in zip(self.signals, ends, strict=True)
        )
        return replace(self, signals=tuple(cut))

    def find(self, wanted: str) -> Signal:
        """A signal by its name, in any letter case. `NAME=ecg` also says what kind it is."""
        name, _, kind = wanted.rpartition("=")
        if kind.lower() not in (Kind.ECG, Kind.PPG, Kind.ABP) or not name:
            name, kind = wanted, ""
        if not (signal := self.named(name)):
            raise VitalvoteError(f"{self.name} has no signal {name!r}; it has {self.names}")
        return replace(signal, declared=Kind(kind.lower())) if kind else signal

    def named(self, name: str) -> Signal | None:
        """Failing its whole name, `ECG` also finds `ECG_Raw` and `SNUADC/ECG`."""
        wanted = tidy_name(name).lower()
        ranked = sorted(self.signals, key=lambda signal: signal.name != name)
        whole = [s for s in ranked if s.name.lower() == wanted]
        short = [s for s in ranked if s.usual_name.lower() in (wanted, f"{wanted}_raw")]
        return next(iter(whole + short), None)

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
