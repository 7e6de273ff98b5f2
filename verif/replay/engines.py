"""A top run over whole signals, as Verilog or as the golden model, with results in one shape."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...golden.beats.intake import Samples
from ...golden.series import tick_flags
from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Flags, Ints
from ...golden.spec.settings import Settings
from ...golden.tops.controls import Controls
from ...golden.tops.core import core
from ...golden.tops.monitor import monitor
from .columns import Columns, columns, to_codes, to_units
from .compiled import Simulation
from .convert import Module, convert

CHUNK_FRAMES = 1 << 15
GOLDEN: dict[str, Callable[..., Any]] = {"core": core, "monitor": monitor}


class Outputs(NamedTuple):
    ticks: Columns  # a row a tick, in physical units
    events: dict[str, Columns]  # for each group with a `found` port, a row each time, with `frame`
    cycles: Ints | None = None  # how many frames took each number of clock cycles


@dataclass(frozen=True)
class Inputs:
    samples: Mapping[str, Samples]  # by port group
    settings: Settings
    selection: Mapping[str, int] = field(default_factory=dict)
    controls: Controls | None = None  # for `monitor`

    @property
    def frames(self) -> int:
        return len(next(iter(self.samples.values())).value)


def run_top(top: str, inputs: Inputs, engine: str) -> Outputs:
    if engine == "rtl":
        return run_verilog(convert(top, inputs.settings.word_lengths), inputs)
    if engine == "golden":
        return _run_golden(top, inputs)
    raise VitalvoteError(f"the engine must be rtl or golden, not {engine!r}")


def _run_golden(top: str, inputs: Inputs) -> Outputs:
    given = {**inputs.samples, **inputs.selection, "settings": inputs.settings}
    groups = GOLDEN[top](
        **given, **{"controls": inputs.controls} if inputs.controls else {}
    )._asdict()
    ticks = columns(**{name: rows for name, rows in groups.items() if isinstance(rows, list)})
    frames = columns(**{name: rows for name, rows in groups.items() if not isinstance(rows, list)})
    events = _events(frames, 0)
    return Outputs(ticks | _states(frames, events, tick_flags(inputs.frames)), events)


def run_verilog(module: Module, inputs: Inputs) -> Outputs:
    simulation, samples = Simulation(module), columns(**inputs.samples)
    fixed, words = inputs.settings.ports() | dict(inputs.selection), inputs.settings.word_lengths
    if inputs.controls:
        for name, values in columns(**inputs.controls._asdict()).items():
            samples |= to_codes({name: values}, words) if values.any() else {name: values}
    ticks, events, cycles = [], [], np.zeros(1 << 14, np.int64)
    for first in range(0, inputs.frames, CHUNK_FRAMES):
        chunk = {name: values[first : first + CHUNK_FRAMES] for name, values in samples.items()}
        frames = simulation.run(chunk | fixed)
        cycles += np.bincount(frames.pop("cycles"), minlength=len(cycles))
        tick = frames.pop("tick") != 0
        events.append(_events(frames, first))
        ticks.append(_states(frames, events[-1], tick))
    joined = {
        name: to_units(_joined([chunk[name] for chunk in events]), words) for name in events[0]
    }
    return Outputs(to_units(_joined(ticks), words), joined, np.trim_zeros(cycles, "b"))


def _states(frames: Columns, events: dict[str, Columns], tick: Flags) -> Columns:
    """Every output that is no part of an event, as it stands on each tick."""
    prefixes, at = tuple(f"{group}_" for group in events), np.flatnonzero(tick)
    return {name: values[at] for name, values in frames.items() if not name.startswith(prefixes)}


def _events(frames: Columns, first: int) -> dict[str, Columns]:
    events = {}
    for group in (name.removesuffix("found") for name in frames if name.endswith("_found")):
        at = np.flatnonzero(frames[f"{group}found"])
        fields = {
            name.removeprefix(group): v[at] for name, v in frames.items() if name.startswith(group)
        }
        events[group.rstrip("_")] = fields | {"frame": first + at}
    return events


def _joined(chunks: list[Columns]) -> Columns:
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
